import { OTLP_DEFAULT_PORTS } from '../../otlp/ports';
import { isLoopback, plainHost } from '../component/endpoints/addresses';
import { address } from '../component/schema/schemas';
import type { Address } from '../component/schema/schemas';
import { typeOf } from './document';
import type { PipelineConfig } from './model';
import { ConfigError } from './problems';
import type { ConfigProblem } from './problems';
import { merge } from './resolve/merge';
import { entriesOf, nested, nodeAt, toPlain } from './tree';
import type { ConfigNode } from './tree';

export interface ReceiverFlags {
  grpcPort?: number;
  httpPort?: number;
  /** One, or several to listen on at once. */
  host?: string | string[];
}

const NO_RECEIVER = 'there is no OTLP receiver';

export const hostsOf = ({ host = [] }: ReceiverFlags): string[] => [host].flat();

/** Lets `--host`, `--grpc-port` and `--http-port` override the protocols that the main OTLP receiver has. */
export function applyReceiverFlags(config: ConfigNode, flags: ReceiverFlags): ConfigNode {
  const { grpcPort, httpPort } = flags;
  const [host] = hostsOf(flags);
  const wrong = hostsOf(flags).find((each) => !address.safeParse(joinHostPort(each, 0)).success);
  if (wrong !== undefined) {
    throw new ConfigError([{ path: [], message: `--host takes a host name or an IP address, not "${wrong}"` }]);
  }
  const receiver = mainOtlpReceiver(config);
  if (receiver === undefined) return config;
  let root = config;
  for (const [name, port] of [
    ['grpc', grpcPort],
    ['http', httpPort],
  ] as const) {
    const path = ['receivers', receiver, 'protocols', name];
    const section = nodeAt(config, path);
    if (!section || (port === undefined && host === undefined)) continue;
    if (section.value !== null && !(section.value instanceof Map)) continue;
    const written = addressIn(nodeAt(section, ['endpoint'])?.value, OTLP_DEFAULT_PORTS[name]);
    const value = joinHostPort(host ?? written.host, port ?? written.port);
    root = merge(root, nested([...path, 'endpoint'], { value, origin: section.origin }));
  }
  return root;
}

/** Gives the main OTLP receiver the hosts that its endpoints have no room for. A rehearsal keeps to loopback. */
export function addMoreHosts(
  pipelines: PipelineConfig[],
  config: ConfigNode,
  flags: ReceiverFlags,
  rehearse: boolean,
): void {
  const others = hostsOf(flags).slice(1).map(plainHost);
  const main = mainOtlpReceiver(config);
  const receiver = pipelines.flatMap(({ receivers }) => receivers).find(({ id }) => id === main);
  if (!receiver || others.length === 0) return;
  receiver.moreHosts = others.map((host) => (rehearse && !isLoopback(host) ? 'localhost' : host));
  receiver.fingerprint += JSON.stringify(receiver.moreHosts);
}

/** A flag with nothing to override. Port 0 asks for no port in particular, so none is missed. */
export function ignoredReceiverFlags(config: ConfigNode, { grpcPort, httpPort, host }: ReceiverFlags): ConfigProblem[] {
  const receiver = mainOtlpReceiver(config);
  const lacks = (name: string): boolean =>
    receiver === undefined || !nodeAt(config, ['receivers', receiver, 'protocols', name]);
  const messages = Object.entries({ grpc: grpcPort, http: httpPort })
    .filter(([name, port]) => port && lacks(name))
    .map(
      ([name]) =>
        `--${name}-port is ignored: ${receiver ? `the receiver ${receiver} has no ${name} protocol` : NO_RECEIVER}`,
    );
  if (host !== undefined && receiver === undefined) messages.push(`--host is ignored: ${NO_RECEIVER}`);
  return messages.map((message) => ({ path: [], message }));
}

/** `otlp`, or else the first of that type. One that a pipeline lists comes before one that none does. */
export function mainOtlpReceiver(config: ConfigNode): string | undefined {
  const listed = [...entriesOf(nodeAt(config, ['service', 'pipelines'])).values()].flatMap((pipeline) => {
    const receivers = nodeAt(pipeline, ['receivers']);
    return receivers ? toPlain(receivers) : [];
  });
  const declared = [...entriesOf(nodeAt(config, ['receivers'])).keys()].filter((id) => typeOf(id) === 'otlp');
  const used = declared.filter((id) => listed.includes(id));
  const candidates = used.length > 0 ? used : declared;
  return candidates.includes('otlp') ? 'otlp' : candidates[0];
}

/** As much of an endpoint as can be made out, as in `${env:POD_IP}:4317`. */
export function addressIn(endpoint: unknown, defaultPort: number): Address {
  const port = typeof endpoint === 'string' ? /:(\d+)$/.exec(endpoint)?.[1] : undefined;
  return address.safeParse(endpoint).data ?? { host: 'localhost', port: Number(port ?? defaultPort) };
}

export function joinHostPort(host: string, port: number): string {
  return host.includes(':') && !host.startsWith('[') ? `[${host}]:${port}` : `${host}:${port}`;
}
