import type { EndpointView } from '../../../electron/features/pipeline/contract';
import { call } from '../../api/client';

const ANY_HOST = ['', '0.0.0.0', '::'];
const PROTOCOL_NAMES = new Map([
  ['grpc', 'gRPC'],
  ['http', 'HTTP'],
]);

const joined = (host: string, port: number): string => (host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`);

/** What a program on this machine connects to. */
export const endpointAddress = ({ host, port }: EndpointView): string =>
  joined(ANY_HOST.includes(host) ? 'localhost' : host, port);

export const listenedAddresses = ({ host, otherHosts = [], port }: EndpointView): string[] =>
  [host, ...otherHosts].map((each) => joined(each, port));

export const isOnEveryInterface = ({ host, otherHosts = [] }: EndpointView): boolean =>
  [host, ...otherHosts].some((each) => ANY_HOST.includes(each));

export const endpointUrl = (endpoint: EndpointView): string =>
  `${endpoint.tls ? 'https' : 'http'}://${endpointAddress(endpoint)}`;

export const isOtlp = ({ component }: EndpointView): boolean => component.split('/')[0] === 'otlp';

export function protocolName(endpoint: EndpointView): string {
  return (endpoint.component === 'otlp' && PROTOCOL_NAMES.get(endpoint.protocol)) || endpoint.id;
}

export const moveEndpoint = (id: string, port: number): Promise<EndpointView> =>
  call('PUT /api/endpoints/{id}', { params: { id }, body: { port } });
