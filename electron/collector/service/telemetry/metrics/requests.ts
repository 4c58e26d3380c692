/** HTTP and RPC metrics, from what the servers and clients publish of each request. */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ValueType, type Attributes, type Meter } from '@opentelemetry/api';
import { GRPC_CALLS, type FinishedCall } from '../../../component/net/grpc/calls';
import type { Setting } from '../../../config/telemetry/setting';
import { durationHistogram } from './durations';

interface Served {
  request: IncomingMessage;
  response: ServerResponse;
}

interface Sent {
  request: { method: string; origin: string | URL };
  response?: { statusCode: number };
  error?: { code?: string };
}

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
}

function listen<Message>({ parts }: Setting, channel: string, listener: (message: Message) => void): void {
  const onMessage = (message: unknown): void => listener(message as Message);
  subscribe(channel, onMessage);
  parts.defer(() => unsubscribe(channel, onMessage));
}

function measureServers(meter: Meter, setting: Setting): void {
  const record = durationHistogram(meter, 'http.server.request.duration', 'Time to answer a request.');
  const sizes = meter.createHistogram('http.server.request.body.size', {
    unit: 'By',
    description: 'The declared size of a request.',
    valueType: ValueType.INT,
  });
  listen<Served>(setting, 'http.server.request.start', ({ request, response }) => {
    // The UI's own server is no part of the collector.
    const endpoint = setting.collector.endpoints.find(({ port }) => port === request.socket.localPort);
    if (!endpoint) return;
    const startedAt = performance.now();
    response.once('finish', () => {
      // A sender could make up any number of paths, so only the known ones are named.
      const route = /^\/v1\/(?:traces|metrics|logs)$/.exec(request.url ?? '')?.[0];
      const attributes: Attributes = {
        'http.request.method': request.method,
        'http.response.status_code': response.statusCode,
        ...(route && { 'http.route': route }),
        'server.port': endpoint.port,
        'url.scheme': 'encrypted' in request.socket ? 'https' : 'http',
      };
      record(startedAt, attributes);
      const size = request.headers['content-length'];
      if (size) sizes.record(Number(size), attributes);
    });
  });
}

function measureClients(meter: Meter, setting: Setting): void {
  const record = durationHistogram(meter, 'http.client.request.duration', 'Time until a server answered.');
  const starts = new WeakMap<object, number>();
  const finish = ({ request, response, error }: Sent): void => {
    const startedAt = starts.get(request);
    if (startedAt === undefined) return;
    starts.delete(request);
    const { hostname, port, protocol } = new URL(request.origin);
    record(startedAt, {
      'http.request.method': request.method,
      ...(response
        ? { 'http.response.status_code': response.statusCode }
        : { 'error.type': String(error?.code ?? '_OTHER') }),
      'server.address': hostname,
      'server.port': Number(port || (protocol === 'https:' ? 443 : 80)),
      'url.scheme': protocol.slice(0, -1),
    });
  };
  listen<Sent>(setting, 'undici:request:create', ({ request }) => starts.set(request, performance.now()));
  listen(setting, 'undici:request:headers', finish);
  listen(setting, 'undici:request:error', finish);
}
