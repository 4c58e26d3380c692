/** HTTP and RPC metrics, from what the servers and clients publish of each request. */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ValueType, type Attributes, type Histogram, type Meter, type UpDownCounter } from '@opentelemetry/api';
import { GRPC_CALLS, type FinishedCall } from '../../../component/net/grpc/calls';
import { GRPC_MESSAGES, HTTP_BODIES, type GrpcMessage, type HttpBody } from '../../../component/net/message-sizes';
import type { Setting } from '../../../config/telemetry/setting';
import { durationHistogram } from './durations';

interface Served {
  request: IncomingMessage;
  response: ServerResponse;
}

interface Sent {
  request: { method: string; origin: string | URL; body: unknown };
  response?: { statusCode: number };
  error?: { code?: string };
}

const sizeHistogram = (meter: Meter, name: string, description: string): Histogram =>
  meter.createHistogram(name, { unit: 'By', description, valueType: ValueType.INT });

const activeRequests = (meter: Meter, side: 'server' | 'client'): UpDownCounter =>
  meter.createUpDownCounter(`http.${side}.active_requests`, {
    unit: '{request}',
    description: 'Requests that have yet to be answered.',
    valueType: ValueType.INT,
  });

export function measureRequests(meter: Meter, setting: Setting): void {
  measureServers(meter, setting);
  measureClients(meter, setting);
  measureCalls(meter, setting);
}

function measureCalls(meter: Meter, setting: Setting): void {
  const record = {
    server: durationHistogram(meter, 'rpc.server.call.duration', 'Time to answer a call.'),
    client: durationHistogram(meter, 'rpc.client.call.duration', 'Time until a call ended.'),
  };
  listen<FinishedCall>(setting, GRPC_CALLS, ({ side, path, status, startedAt }) =>
    record[side](startedAt, {
      'rpc.system.name': 'grpc',
      'rpc.method': path.slice(1),
      'rpc.response.status_code': status,
    }),
  );
  const sizesOf = (side: GrpcMessage['side']): Record<GrpcMessage['direction'], Histogram> => ({
    request: sizeHistogram(meter, `rpc.${side}.request.size`, 'The size of a request, uncompressed.'),
    response: sizeHistogram(meter, `rpc.${side}.response.size`, 'The size of a response, uncompressed.'),
  });
  const sizes = { server: sizesOf('server'), client: sizesOf('client') };
  listen<GrpcMessage>(setting, GRPC_MESSAGES, ({ side, path, direction, bytes }) =>
    sizes[side][direction].record(bytes, { 'rpc.system.name': 'grpc', 'rpc.method': path.slice(1) }),
  );
}

function listen<Message>({ parts }: Setting, channel: string, listener: (message: Message) => void): void {
  const onMessage = (message: unknown): void => listener(message as Message);
  subscribe(channel, onMessage);
  parts.defer(() => unsubscribe(channel, onMessage));
}

function measureServers(meter: Meter, setting: Setting): void {
  const record = durationHistogram(meter, 'http.server.request.duration', 'Time to answer a request.');
  const requestSizes = sizeHistogram(meter, 'http.server.request.body.size', 'The size of a request.');
  const responseSizes = sizeHistogram(meter, 'http.server.response.body.size', 'The size of a response.');
  const active = activeRequests(meter, 'server');
  const bodies = new WeakMap<IncomingMessage, Record<HttpBody['direction'], number>>();
  listen<HttpBody>(setting, HTTP_BODIES, ({ request, direction, bytes }) => {
    const sizes = bodies.get(request);
    if (sizes) sizes[direction] = bytes;
  });
  listen<Served>(setting, 'http.server.request.start', ({ request, response }) => {
    // The UI's own server is no part of the collector.
    const endpoint = setting.collector.endpoints.find(({ port }) => port === request.socket.localPort);
    if (!endpoint) return;
    const startedAt = performance.now();
    // A request that is refused unread has only the size that it declares.
    const sizes = { request: Number(request.headers['content-length'] ?? 0), response: 0 };
    bodies.set(request, sizes);
    const known: Attributes = {
      'http.request.method': request.method,
      'server.port': endpoint.port,
      'url.scheme': 'encrypted' in request.socket ? 'https' : 'http',
    };
    active.add(1, known);
    response.once('close', () => active.add(-1, known));
    response.once('finish', () => {
      // A sender could make up any number of paths, so only the known ones are named.
      const route = /^\/v1\/(?:traces|metrics|logs)$/.exec(request.url ?? '')?.[0];
      const attributes = {
        ...known,
        'http.response.status_code': response.statusCode,
        ...(route && { 'http.route': route }),
      };
      record(startedAt, attributes);
      requestSizes.record(sizes.request, attributes);
      responseSizes.record(sizes.response, attributes);
    });
  });
}

function measureClients(meter: Meter, setting: Setting): void {
  const record = durationHistogram(meter, 'http.client.request.duration', 'Time until a server answered.');
  const sizes = sizeHistogram(meter, 'http.client.request.body.size', 'The size of a request.');
  const active = activeRequests(meter, 'client');
  const underWay = new WeakMap<object, { startedAt: number; known: Attributes; bytes?: number }>();
  listen<Sent>(setting, 'undici:request:create', ({ request }) => {
    const { hostname, port, protocol } = new URL(request.origin);
    const known = {
      'http.request.method': request.method,
      'server.address': hostname,
      'server.port': Number(port || (protocol === 'https:' ? 443 : 80)),
      'url.scheme': protocol.slice(0, -1),
    };
    const bytes = request.body instanceof Uint8Array ? request.body.length : undefined;
    underWay.set(request, { startedAt: performance.now(), known, bytes });
    active.add(1, known);
  });
  const finish = ({ request, response, error }: Sent): void => {
    const begun = underWay.get(request);
    if (!begun) return;
    underWay.delete(request);
    const outcome = response
      ? { 'http.response.status_code': response.statusCode }
      : { 'error.type': String(error?.code ?? '_OTHER') };
    const attributes = { ...begun.known, ...outcome };
    active.add(-1, begun.known);
    record(begun.startedAt, attributes);
    if (begun.bytes !== undefined) sizes.record(begun.bytes, attributes);
  };
  listen(setting, 'undici:request:headers', finish);
  listen(setting, 'undici:request:error', finish);
}
