import type { Socket } from 'node:net';
import { z } from 'zod';
import { DecodeError } from '../../otlp/errors';
import { InFlight } from '../../shared/in-flight';
import type { Lifecycle, ReceiverContext } from '../component/contract';
import { Refused } from '../component/net/refused';
import type { Address } from '../component/schema/schemas';
import { reportLoss } from './intake';

const MAX_LINE_LENGTH = 65_535;
const MAX_WAITING_DATAGRAMS = 2000;
const QUOTED_LENGTH = 120;

/** The endpoint's host decides between IPv4 and IPv6. */
export const lineTransport = z
  .enum(['udp', 'udp4', 'udp6', 'tcp', 'tcp4', 'tcp6'])
  .transform((name) => (name.startsWith('udp') ? 'udp' : 'tcp'));

export interface LineSender {
  address: string;
  port: number;
}

interface LineService {
  endpoint: Address;
  transport: 'udp' | 'tcp';
  idleTimeoutMs?: number;
  /** A TCP sender is not read from until this settles. */
  receive(lines: string[], sender: LineSender): Promise<void>;
}

/** Reads each line that is not blank. One for which `read` throws DecodeError is reported, and the rest go on. */
export function readLines<T>(context: ReceiverContext, lines: string[], from: string, read: (line: string) => T): T[] {
  return lines.flatMap((line) => {
    try {
      if (line.length > MAX_LINE_LENGTH) throw new DecodeError(`a line is over ${MAX_LINE_LENGTH} characters`);
      return line.trim() === '' ? [] : [read(line.trim())];
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      context.reportRefusal({
        cause: error.message,
        fix: `The line was ${JSON.stringify(line.slice(0, QUOTED_LENGTH))}.`,
        from,
      });
      return [];
    }
  });
}

/** Serves a protocol of text lines that has no answers, over UDP or TCP. */
export class LineServer implements Lifecycle {
  private readonly work = new InFlight();
  private readonly sockets = new Set<Socket>();
  private waiting = 0;

  constructor(
    private readonly context: ReceiverContext,
    private readonly service: LineService,
  ) {}

  async start(): Promise<void> {
    const port = { protocol: this.service.transport, address: this.service.endpoint, setting: 'endpoint' };
    await this.context.listen(
      port.protocol === 'udp'
        ? { ...port, onDatagram: (bytes, sender) => this.takeDatagram(bytes, sender) }
        : { ...port, onConnection: (socket) => void this.work.track(this.serve(socket)) },
    );
  }

  async shutdown(): Promise<void> {
    for (const socket of this.sockets) socket.destroy();
    await this.work.settled();
  }

  private takeDatagram(bytes: Buffer, sender: LineSender): void {
    if (this.waiting >= MAX_WAITING_DATAGRAMS) {
      const refused = new Refused('unavailable', 'datagrams arrive faster than they are stored', 'Send over TCP.');
      return reportLoss(this.context, refused, sender.address);
    }
    this.waiting++;
    void this.work.track(this.receive(bytes.toString().split('\n'), sender).finally(() => this.waiting--));
  }

  private async serve(socket: Socket): Promise<void> {
    const sender = { address: socket.remoteAddress ?? '', port: socket.remotePort ?? 0 };
    this.sockets.add(socket.setTimeout(this.service.idleTimeoutMs ?? 0, () => socket.end()));
    let unfinished = '';
    try {
      for await (const chunk of socket.setEncoding('utf8') as AsyncIterable<string>) {
        const lines = (unfinished + chunk).split('\n');
        // Enough of an overlong line is kept for it to be refused when it ends.
        unfinished = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH + 1);
        await this.receive(lines, sender);
      }
      await this.receive([unfinished], sender);
    } catch {
      // The connection broke, so its last line may be cut short.
    } finally {
      this.sockets.delete(socket);
    }
  }

  private receive(lines: string[], sender: LineSender): Promise<void> {
    return this.service
      .receive(lines, sender)
      .catch((error: unknown) => reportLoss(this.context, error, sender.address));
  }
}
