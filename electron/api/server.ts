import { createServer } from 'node:http';
import type { Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Endpoint } from '../collector/component/endpoints/endpoint';
import type { App } from './app';

export interface ApiServer {
  endpoint: Endpoint;
  close(): void;
}

/** Serves the app on both loopbacks, and never on another interface. A failure to listen is left on the endpoint. */
export async function serveApp(app: App, port: number): Promise<ApiServer> {
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => void listener(request, response));
  const sockets = new Set<Socket>();
  const endpoint = new Endpoint('UI', {
    protocol: 'http',
    address: { host: 'localhost', port },
    setting: '--ui-port',
    onConnection(socket) {
      sockets.add(socket.on('close', () => sockets.delete(socket)));
      server.emit('connection', socket);
    },
  });
  await endpoint.open();
  return {
    endpoint,
    close() {
      endpoint.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
