/** The kinds of call that the shop makes, each with the spans and attributes of its semantic conventions. */
import type { Operation, Step } from './operation';
import { SERVICES } from './services';
import type { Service } from './services';

const NETWORK_MS = 0.6;

export interface Route {
  service: Service;
  method: 'GET' | 'POST';
  route: string;
  /** Default: the route. */
  path?: string;
}

/** Answers with a status code; none means 200. */
export type Handler = (server: Operation) => number | void;

export function serveHttp(server: Operation, { method, route, path = route }: Route, handle: Handler): number {
  const status = handle(server.work(0.8)) ?? 200;
  const dimensions = {
    'http.request.method': method,
    'http.route': route,
    'http.response.status_code': BigInt(status),
    'url.scheme': 'http',
  };
  server.work(0.5).set({ ...dimensions, 'url.path': path, 'network.protocol.version': '1.1' });
  if (status >= 500 && !server.hasFailed) server.fail(String(status));
  server.measure('http.server.request.duration', server.seconds, dimensions);
  return status;
}

function httpClient(caller: Operation, method: string, template: string, url: URL, exchange: Handler): number {
  let status = 200;
  caller.child('client', `${method} ${template}`, (client) => {
    status = exchange(client.work(NETWORK_MS)) ?? 200;
    client.work(NETWORK_MS).set({
      'http.request.method': method,
      'http.response.status_code': BigInt(status),
      'url.full': url.href,
      'url.template': template,
      'server.address': url.hostname,
      'server.port': BigInt(url.port || 443),
    });
    if (status >= 400) client.fail(String(status));
  });
  return status;
}

export function callHttp(caller: Operation, target: Route, handle: Handler): number {
  const { service, method, route, path = route } = target;
  return httpClient(caller, method, route, new URL(`http://${service}:${SERVICES[service].port}${path}`), (client) => {
    let status = 200;
    client.child('server', `${method} ${route}`, (server) => (status = serveHttp(server, target, handle)), service);
    return status;
  });
}

/** A request to someone else's API, of which only the client's side is seen. */
export function callOutside(caller: Operation, address: string, medianMs: number, status = 200): void {
  const url = new URL(address);
  httpClient(caller, 'POST', url.pathname, url, (client) => {
    client.work(medianMs);
    return status;
  });
}

/** Calls the catalog over gRPC, and tells whether that succeeded. */
export function callCatalog(caller: Operation, method: string, handle: Step): boolean {
  const name = `shop.Catalog/${method}`;
  const call = caller.child('client', name, (client) => {
    const server = client.work(NETWORK_MS).child('server', name, (span) => handle(span.work(0.4)), 'catalog');
    const code = server.hasFailed ? 'UNAVAILABLE' : 'OK';
    const dimensions = { 'rpc.system.name': 'grpc', 'rpc.method': name, 'rpc.status_code': code };
    server.set(dimensions).measure('rpc.server.call.duration', server.seconds, dimensions);
    client.work(NETWORK_MS);
    client.set({ ...dimensions, 'server.address': 'catalog', 'server.port': BigInt(SERVICES.catalog.port) });
    if (server.hasFailed) client.fail(code, server.span.statusMessage);
  });
  return !call.hasFailed;
}

const DATABASE_PORTS = { postgresql: 5432n, redis: 6379n };

function callDatabase(client: Operation, system: keyof typeof DATABASE_PORTS, verb: string, text: string): void {
  const dimensions = { 'db.system.name': system, 'db.operation.name': verb };
  client.set({ ...dimensions, 'db.query.text': text, 'server.address': system, 'server.port': DATABASE_PORTS[system] });
  client.measure('db.client.operation.duration', client.seconds, dimensions);
}

function firstWord(text: string): string {
  return text.slice(0, text.indexOf(' '));
}

/** `cost` is the median in milliseconds, or a step that acts the query out. */
export function sql(caller: Operation, table: string, text: string, cost: number | Step): Operation {
  const summary = `${firstWord(text)} ${table}`;
  return caller.child('client', summary, (client) => {
    if (typeof cost === 'number') client.work(cost, 0.4);
    else cost(client);
    client.set({ 'db.namespace': caller.service, 'db.collection.name': table, 'db.query.summary': summary });
    callDatabase(client, 'postgresql', firstWord(text), text);
  });
}

export function redis(caller: Operation, command: string): void {
  const verb = firstWord(command);
  caller.child('client', verb, (client) => callDatabase(client.work(0.7), 'redis', verb, command));
}

/** Sends a message, which `consumer` processes a little later in a trace of its own. */
export function publish(caller: Operation, topic: string, consumer: Service, process: Step): void {
  const message = {
    'messaging.system': 'kafka',
    'messaging.destination.name': topic,
    'messaging.message.id': caller.random.hex(8),
  };
  const action = (name: string): Record<string, string> => ({
    ...message,
    'messaging.operation.name': name,
    'messaging.operation.type': name,
  });
  const producer = caller.child('producer', `send ${topic}`, (span) => span.set(action('send')).work(6));
  const delayMs = caller.random.around(120, 0.6);
  const processing = producer.followedBy(consumer, `process ${topic}`, delayMs);
  processing.set({ ...action('process'), 'messaging.consumer.group.name': consumer });
  processing.measure('shop.queue.delay', delayMs / 1000, { 'messaging.destination.name': topic });
  process(processing);
}
