/** Servers for an exporter to send to, which answer as the test tells them. They close when the test ends. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';

type Answer = { status?: number; headers?: Record<string, string>; body?: string | Uint8Array } | undefined | void;

export async function httpBackend(answer: (request, index: number) => Answer | Promise<Answer> = () => undefined) {
  const requests: any[] = [];
  const server = createServer(async (incoming, response) => {
    const request = { url: incoming.url, headers: incoming.headers, body: await buffer(incoming), at: Date.now() };
    const { status = 200, headers, body } = (await answer(request, requests.push(request) - 1)) ?? {};
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, requests, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const OTLP_TRACES = '/opentelemetry.proto.collector.trace.v1.TraceService/Export';

/** An answer is the response's bytes, or a gRPC error. */
export async function grpcBackend(
  answer: (index: number, request) => any = () => Buffer.alloc(0),
  host = '127.0.0.1',
  paths = [OTLP_TRACES],
) {
  const requests: any[] = [];
  const server = new Server();
  const handler = (call, respond) => {
    const request = { path: call.getPath(), headers: call.metadata.getMap(), body: call.request, at: Date.now() };
    const result = answer(requests.push(request) - 1, request);
    return result instanceof Uint8Array ? respond(null, Buffer.from(result)) : respond(result);
  };
  const same = (bytes) => bytes;
  for (const path of paths) server.register(path, handler, same, same, 'unary');
  const port = await new Promise((resolve) =>
    server.bindAsync(`${host}:0`, ServerCredentials.createInsecure(), (_error, bound) => resolve(bound)),
  );
  onTestFinished(() => server.forceShutdown());
  return { requests, endpoint: `${host}:${port}` };
}
