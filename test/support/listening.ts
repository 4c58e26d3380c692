/** Runs a push receiver by itself on real sockets, and keeps what it passes on and reports. */
import { createSocket } from 'node:dgram';
import { onTestFinished } from 'vitest';
import { Endpoint } from '../../electron/collector/component/endpoints/endpoint';
import { createReceiver } from './scraping';

export const ANY_PORT = { endpoint: '127.0.0.1:0' };

export async function startListener(type: string, config) {
  const created = await createReceiver(type, config);
  const endpoints: Endpoint[] = [];
  created.context.listen = async (spec) => {
    endpoints.unshift(new Endpoint(type, spec));
    await endpoints[0]!.open();
  };
  onTestFinished(async () => {
    for (const endpoint of endpoints) endpoint.close();
    await created.receiver.shutdown?.();
  });
  await created.receiver.start?.();
  return { ...created, endpoint: endpoints[0]!, port: endpoints[0]!.port };
}

/** In order, and from one port. */
export async function sendDatagrams(port: number, ...datagrams: (string | Uint8Array)[]) {
  const socket = createSocket('udp4');
  for (const datagram of datagrams) await new Promise((resolve) => socket.send(datagram, port, '127.0.0.1', resolve));
  socket.close();
}
