import type { Socket as UdpSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import type { AddressInfo, Server, Socket } from 'node:net';
import { codeOf, messageOf } from '../../../shared/errors';
import type { Address } from '../schema/schemas';
import { listenUdp, type UdpHandler } from './udp';

interface TcpHandler {
  onConnection: (socket: Socket) => void;
}

type Handler = TcpHandler | UdpHandler;
type Listener = Server | UdpSocket;

export type EndpointSpec = Handler & {
  protocol: string;
  /** The host `localhost` means both loopbacks, since clients resolve it to either. */
  address: Address;
  /** How the user picks another port: a flag or a config key. */
  setting: string;
  tls?: boolean;
};

export interface EndpointFailure {
  message: string;
  suggestedPort?: number;
}

const NO_IPV6: unknown[] = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];
const FREE_PORT_ATTEMPTS = 10;

/** A port that hands its TCP connections or UDP datagrams to a component, and can move without that component noticing. */
export class Endpoint {
  port: number;
  failure: EndpointFailure | undefined;
  private servers: Listener[] = [];

  constructor(
    readonly component: string,
    readonly spec: EndpointSpec,
  ) {
    this.port = spec.address.port;
  }

  get id(): string {
    return `${this.component}/${this.spec.protocol}`;
  }

  /** Records a failure rather than throwing it, so that the app can open and offer another port. */
  async open(): Promise<void> {
    try {
      await this.moveTo(this.port);
    } catch (error) {
      const isTaken = error instanceof Error && codeOf(error.cause) === 'EADDRINUSE';
      this.failure = { message: messageOf(error), suggestedPort: isTaken ? await this.findFreePort() : undefined };
    }
  }

  /** On failure the endpoint stays as it was. Open connections are kept either way. */
  async moveTo(port: number): Promise<void> {
    const { address, setting, protocol } = this.spec;
    const servers = await bind(address.host, port, this.spec).catch((cause: unknown) => {
      const problem = codeOf(cause) === 'EADDRINUSE' ? 'is already in use' : `can't be opened (${messageOf(cause)})`;
      const subject = `Port ${port} (${this.component}, ${protocol})`;
      throw new Error(`${subject} ${problem}. Choose another with ${setting}.`, { cause });
    });
    this.close();
    this.servers = servers;
    this.port = portOf(servers[0]);
    this.failure = undefined;
  }

  /** Stops accepting. The component ends the connections that it was handed. */
  close(): void {
    for (const server of this.servers.splice(0)) server.close();
  }

  private async findFreePort(): Promise<number | undefined> {
    const idle: Handler =
      'onDatagram' in this.spec ? { onDatagram: () => undefined } : { onConnection: (socket) => socket.destroy() };
    // Steps of ten keep 4317 and 4318 recognisable, and apart.
    for (let port = this.port + 10; port <= Math.min(this.port + 200, 65535); port += 10) {
      const servers = await bind(this.spec.address.host, port, idle).catch(() => []);
      await Promise.all(servers.map(closed));
      if (servers.length > 0) return port;
    }
    return undefined;
  }
}

function portOf(server: Listener): number {
  return (server.address() as AddressInfo).port;
}

async function closed(server: Listener): Promise<void> {
  await once(server.close(), 'close');
}

type Servers = [Listener, ...Listener[]];

async function bind(host: string, port: number, handler: Handler): Promise<Servers> {
  const listen = async (ip: string, on: number): Promise<Listener> => {
    if ('onDatagram' in handler) return listenUdp(ip, on, handler);
    const server = createServer({ noDelay: true }, handler.onConnection).listen({ host: ip || undefined, port: on });
    await once(server, 'listening');
    // A failed accept, as when file descriptors run out, costs one connection and must not end the process.
    return server.on('error', () => undefined);
  };
  if (host !== 'localhost') return [await listen(host, port)];

  for (let attempt = 1; ; attempt++) {
    const v4 = await listen('127.0.0.1', port);
    try {
      return [v4, await listen('::1', portOf(v4))];
    } catch (error) {
      if (NO_IPV6.includes(codeOf(error))) return [v4];
      await closed(v4);
      // A port that is free on one loopback may be taken on the other.
      if (port !== 0 || attempt === FREE_PORT_ATTEMPTS) throw error;
    }
  }
}
