import { countItems } from '../../../otlp/batch';
import { cloneBatch } from '../../../otlp/clone';
import { RetryableError } from '../../../otlp/errors';
import type { Batch } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import type { ProcessorContext } from '../contract';
import { localOnly } from './deliveries';

const CAPACITY_ITEMS = 32_768;
const MAX_PAUSE_MS = 30_000;
/** The Collector's own default for how long an export is retried. */
const GIVE_UP_AFTER_MS = 300_000;
const SHUTDOWN_GRACE_MS = 3000;
/** An exporter with no queue may take many seconds to refuse. */
const STALL_MS = 1000;

interface Parcel {
  batch: Batch;
  deliveredTo: Set<string>;
  /** The attempt that went ahead to the local exporters: true if it left nobody out. */
  ahead?: Promise<boolean>;
}

/**
 * Sends on, in order, what a processor has already acknowledged. The sender will not repeat it, so a retryable refusal
 * is retried here, and new data is slowed or refused while the backlog is large. Only exporters that send over the
 * network wait for one another: the viewer and other local ones get the backlog ahead of its turn.
 */
export class Outbox {
  private readonly queue: Parcel[] = [];
  private isStalled = false;
  private lastAhead: Promise<unknown> = Promise.resolve();
  private items = 0;
  private refusal: RetryableError | undefined;
  private closeBy = Infinity;
  private endPause: (() => void) | undefined;
  private readonly waiters: (() => void)[] = [];

  constructor(private readonly context: Pick<ProcessorContext, 'emit' | 'logger'>) {}

  get heldItems(): number {
    return this.items;
  }

  /** Why no more can be taken in: the backlog is full and not moving. */
  get overflow(): RetryableError | undefined {
    if (!this.refusal || this.items < CAPACITY_ITEMS) return undefined;
    return new RetryableError(
      `${this.items} items wait to be sent: ${this.refusal.message}`,
      this.refusal.retryAfterMs,
    );
  }

  /** Call before taking data in. */
  admit(): void {
    const { overflow } = this;
    if (overflow) throw overflow;
  }

  /** Passes a batch to the local exporters alone. True if there are no others on its way. */
  async sendLocally(batch: Batch, deliveredTo: Set<string>): Promise<boolean> {
    try {
      await this.context.emit({ ...cloneBatch(batch), deliveredTo: localOnly(deliveredTo) });
      return true;
    } catch {
      return false;
    }
  }

  /** Queued batches may share resources and scopes, as only copies are passed on. */
  send(batch: Batch, deliveredTo = new Set<string>()): void {
    const parcel = { batch, deliveredTo };
    this.items += countItems(batch);
    if (this.queue.push(parcel) === 1) void this.run();
    else if (this.isStalled) this.sendAhead(parcel);
  }

  /** Await after taking data in, to hold the sender to the pace of what follows. */
  async room(): Promise<void> {
    while (this.items >= CAPACITY_ITEMS && !this.refusal) await this.nextAttempt();
  }

  /** Sends all that is taken now. What is refused stays queued, and is tried again later. */
  async flush(): Promise<void> {
    this.endPause?.();
    while (this.queue.length > 0) {
      await this.nextAttempt();
      if (this.refusal) return;
    }
  }

  /** Gives what is queued a last chance, and logs what is lost. */
  async close(): Promise<void> {
    this.closeBy = Date.now() + SHUTDOWN_GRACE_MS;
    this.endPause?.();
    while (this.queue.length > 0) await this.nextAttempt();
  }

  private nextAttempt(): Promise<void> {
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  private async run(): Promise<void> {
    for (let parcel = this.queue[0]; parcel; parcel = this.queue[0]) {
      if (!parcel.ahead || !(await parcel.ahead)) await this.deliver(parcel);
      this.queue.shift();
      this.items -= countItems(parcel.batch);
      this.isStalled &&= this.queue.length > 0;
      this.refusal = undefined;
      this.reportAttempt();
    }
  }

  /** If nobody took the first in line, there is nobody to go ahead to. */
  private stall({ deliveredTo }: Parcel): void {
    if (this.isStalled || deliveredTo.size === 0) return;
    this.isStalled = true;
    for (const parcel of this.queue.slice(1)) this.sendAhead(parcel);
  }

  private sendAhead(parcel: Parcel): void {
    this.lastAhead = parcel.ahead = this.lastAhead.then(() => this.sendLocally(parcel.batch, parcel.deliveredTo));
  }

  private async deliver(parcel: Parcel): Promise<void> {
    const { batch, deliveredTo } = parcel;
    const giveUpAt = Date.now() + GIVE_UP_AFTER_MS;
    for (;;) {
      const slow = setTimeout(() => this.stall(parcel), STALL_MS);
      try {
        // Later processors change what they are given, and a retry needs the batch as it was.
        return await this.context.emit({ ...cloneBatch(batch), deliveredTo }).finally(() => clearTimeout(slow));
      } catch (error) {
        const timeLeft = Math.min(giveUpAt, this.closeBy) - Date.now();
        if (!(error instanceof RetryableError) || timeLeft <= 0) {
          return this.context.logger.error(`Dropped ${countItems(batch)} item(s): ${messageOf(error)}`);
        }
        if (!this.refusal) this.context.logger.warn(`Holding ${this.items} item(s) for a retry: ${error.message}`);
        this.refusal = error;
        this.stall(parcel);
        this.reportAttempt();
        await this.pause(Math.min(error.retryAfterMs, MAX_PAUSE_MS, timeLeft));
      }
    }
  }

  private reportAttempt(): void {
    for (const wake of this.waiters.splice(0)) wake();
  }

  private pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.endPause = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
