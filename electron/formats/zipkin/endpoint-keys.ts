export interface EndpointKeys {
  address: string[];
  port: string;
}

/** The attributes for an endpoint's parts: the Collector's current name, and then the older one. */
export const PEER_SERVICE_KEYS = ['service.peer.name', 'peer.service'];
export const LOCAL_KEYS: EndpointKeys = { address: ['network.local.address', 'net.host.ip'], port: 'net.host.port' };
export const REMOTE_KEYS: EndpointKeys = { address: ['network.peer.address', 'net.peer.ip'], port: 'net.peer.port' };
