import { BlockList } from 'node:net';
import type { Socket } from 'node:net';
import pLimit from 'p-limit';
import { bind, type Handler, type Listener, type Objection } from './bind';
import { networksOf, type Bridge } from './bridges';

/** An endpoint's port on the container bridges. They come and go, so each is opened by itself and may fail alone. */
export class BridgeListeners {
  /** What went wrong, by address. */
  failures = new Map<string, unknown>();
  private readonly open = new Map<string, { port: number; listeners: Listener[] }>();
  private readonly sockets = new Set<Socket>();
  private readonly inTurn = pLimit(1);
  private senders = new BlockList();
  private isClosed = false;

  constructor(
    private readonly handler: Handler,
    private readonly objection?: Objection,
  ) {}

  get addresses(): string[] {
    return [...this.open.keys()];
  }

  /** Listens on `addresses` and no others, for senders on any of the bridges. What failed before is tried again. */
  update(addresses: string[], port: number, bridges: Bridge[]): Promise<void> {
    return this.inTurn(async () => {
      this.senders = networksOf(bridges);
      for (const [address, opened] of this.open) {
        if (!addresses.includes(address) || opened.port !== port) this.stop(address);
      }
      // A gRPC sender would otherwise go on for days over the connection that it has.
      for (const socket of this.sockets) if (!addresses.includes(socket.localAddress ?? '')) socket.destroy();
      const failures = new Map<string, unknown>();
      for (const address of addresses.filter((each) => !this.open.has(each))) {
        try {
          this.open.set(address, await bind([address], port, this.screened(), this.objection));
        } catch (error) {
          failures.set(address, error);
        }
      }
      this.failures = failures;
      if (this.isClosed) this.close();
    });
  }

  close(): void {
    this.isClosed = true;
    for (const address of this.addresses) this.stop(address);
  }

  private stop(address: string): void {
    for (const listener of this.open.get(address)?.listeners ?? []) listener.close();
    this.open.delete(address);
  }

  /** Linux takes a packet for a bridge's address from any interface, so a neighbour with a route to it would get in. */
  private screened(): Handler {
    const { handler } = this;
    if ('onDatagram' in handler) {
      return {
        ...handler,
        onDatagram: (bytes, sender) => {
          if (this.senders.check(sender.address)) handler.onDatagram(bytes, sender);
        },
      };
    }
    return {
      onConnection: (socket) => {
        if (!this.senders.check(socket.remoteAddress ?? '')) return void socket.destroy();
        this.sockets.add(socket.on('close', () => this.sockets.delete(socket)));
        handler.onConnection(socket);
      },
    };
  }
}
