import type { Socket as UdpSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer, isIP } from 'node:net';
import type { AddressInfo, Server, Socket } from 'node:net';
import { codeOf } from '../../../shared/errors';
import { covers, LOOPBACKS, plainHost } from './addresses';
import { isQuietlyTaken } from './taken-port';
import { listenUdp, type UdpHandler } from './udp';

interface TcpHandler {
  onConnection: (socket: Socket) => void;
}

export type Handler = TcpHandler | UdpHandler;
export type Listener = Server | UdpSocket;

/** Says why a TCP port must not be opened on an address, if there is a reason. */
export type Objection = (ip: string, port: number) => string | undefined;

const NO_IPV6: unknown[] = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];
const FREE_PORT_ATTEMPTS = 10;

export async function closed(listener: Listener): Promise<void> {
  await once(listener.close(), 'close');
}

/** The addresses to bind, without those that another of them covers: the system would call their port taken. */
async function addressesFor(hosts: string[]): Promise<string[]> {
  const resolve = async (host: string): Promise<string[]> => {
    if (host === 'localhost') return LOOPBACKS;
    return [host === '' || isIP(host) ? host : (await lookup(host)).address];
  };
  const ips = [...new Set((await Promise.all(hosts.map(plainHost).map(resolve))).flat())];
  const widest = ips.find((ip) => ip === '' || ip === '::');
  return widest === undefined ? ips.filter((ip) => !ips.some((other) => other !== ip && covers(other, ip))) : [widest];
}

async function listen(ip: string, port: number, handler: Handler, objection?: Objection): Promise<Listener> {
  const isUdp = 'onDatagram' in handler;
  const reason = isUdp ? undefined : objection?.(ip, port);
  if (reason !== undefined) throw new Error(reason);
  if (await isQuietlyTaken(isUdp ? 'udp' : 'tcp', ip, port)) {
    throw Object.assign(new Error('another program has the port'), { code: 'EADDRINUSE' });
  }
  if (isUdp) return listenUdp(ip, port, handler);
  const server = createServer({ noDelay: true }, handler.onConnection).listen({ host: ip || undefined, port });
  await once(server, 'listening');
  // A failed accept, as when file descriptors run out, costs one connection and must not end the process.
  return server.on('error', () => undefined);
}

/** Opens one port on all the hosts, or on none. Port 0 asks for one that is free on all. */
export async function bind(
  hosts: string[],
  wanted: number,
  handler: Handler,
  objection?: Objection,
): Promise<{ listeners: Listener[]; port: number }> {
  const ips = await addressesFor(hosts);
  // `localhost` does without IPv6 on a machine that has none.
  const isOptional = (ip: string): boolean => ip === '::1' && hosts.map(plainHost).includes('localhost');
  for (let attempt = 1; ; attempt++) {
    const listeners: Listener[] = [];
    let port = wanted;
    try {
      for (const ip of ips) {
        const listener = await listen(ip, port, handler, objection).catch((error: unknown) => {
          if (!isOptional(ip) || !NO_IPV6.includes(codeOf(error))) throw error;
        });
        if (!listener) continue;
        listeners.push(listener);
        ({ port } = listener.address() as AddressInfo);
      }
      return { listeners, port };
    } catch (error) {
      await Promise.all(listeners.map(closed));
      // A port that is free on one address may be taken on the next.
      if (wanted !== 0 || codeOf(error) !== 'EADDRINUSE' || attempt === FREE_PORT_ATTEMPTS) throw error;
    }
  }
}
