import type { EndpointView } from '../../electron/features/pipeline/contract';
import { call } from '../api/client';

const ANY_HOST = ['', '0.0.0.0', '::'];
const PROTOCOL_NAMES = new Map([
  ['grpc', 'gRPC'],
  ['http', 'HTTP'],
]);

/** What a program on this machine connects to. */
export function endpointAddress({ host, port }: EndpointView): string {
  if (ANY_HOST.includes(host)) return `localhost:${port}`;
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export const endpointUrl = (endpoint: EndpointView): string =>
  `${endpoint.tls ? 'https' : 'http'}://${endpointAddress(endpoint)}`;

export const isOtlp = ({ component }: EndpointView): boolean => component.split('/')[0] === 'otlp';

export function protocolName(endpoint: EndpointView): string {
  return (endpoint.component === 'otlp' && PROTOCOL_NAMES.get(endpoint.protocol)) || endpoint.id;
}

export const moveEndpoint = (id: string, port: number): Promise<EndpointView> =>
  call('PUT /api/endpoints/{id}', { params: { id }, body: { port } });

export const setDemoRunning = (running: boolean): Promise<void> => call('PUT /api/demo', { body: { running } });
