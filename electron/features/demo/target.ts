import { isIPv6 } from 'node:net';
import type { EndpointView } from '../pipeline/contract';

const LOOPBACK_FOR: Record<string, string> = {
  '': '127.0.0.1',
  '0.0.0.0': '127.0.0.1',
  localhost: '127.0.0.1',
  '::': '::1',
};

/** How this machine reaches a receiver that listens on the host. */
export function originOf(listenHost: string, port: number): string {
  const host = LOOPBACK_FOR[listenHost] ?? listenHost;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** Where `exec` sends to, without TLS if it can. A gRPC port will do, since each OTLP port accepts both protocols. */
export function otlpHttpOrigin(endpoints: EndpointView[]): string {
  const listening = endpoints.filter(({ component, failure }) => /^otlp(\/|$)/.test(component) && !failure);
  const http = listening.filter(({ protocol }) => protocol === 'http');
  // A gRPC port is no way around the TLS of its receiver's HTTP port.
  const usable = [...http, ...listening.filter((each) => !http.some(({ component }) => component === each.component))];
  const endpoint = usable.find(({ tls }) => !tls) ?? usable[0];
  if (!endpoint) throw new Error('This needs an otlp receiver, and none is listening.');
  if (!endpoint.tls) return originOf(endpoint.host, endpoint.port);
  // A certificate is likelier to name `localhost` than its address.
  if (endpoint.host in LOOPBACK_FOR) return `https://localhost:${endpoint.port}`;
  return originOf(endpoint.host, endpoint.port).replace('http:', 'https:');
}

export function demoOrigin(endpoints: EndpointView[]): string {
  const origin = otlpHttpOrigin(endpoints);
  if (origin.startsWith('http:')) return origin;
  throw new Error(`The demo can't send to ${origin}, which has TLS. Add an otlp receiver without TLS.`);
}
