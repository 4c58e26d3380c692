import { RetryableError } from '../../../otlp/errors';
import type { Batch, Signal } from '../../../otlp/model';
import { decodeProtobuf } from '../../../otlp/protobuf/codec';
import { messageOf } from '../../../shared/errors';
import { allBranches } from '../batches/fan-out';
import type { ComponentContext, Delivery } from '../contract';
import { openStorage } from '../storage';
import { Capacity } from './capacity';
import type { QueueConfig } from './config';
import { encodeParts, inMemory, partitionOf, sizeOf, StoredEntries, type Entry } from './entries';
import { ExportStats } from './export-stats';
import type { Progress, RetrySender } from './retry-sender';

/** SDKs give up on a request after this long, and a reload waits for whoever is held here. */
const MAX_SENDER_WAIT_MS = 10_000;

/** One signal's sending queue, with its consumers. */
export class SendingQueue {
  private waiting: Entry[] = [];
  private readonly consumers = new Set<Promise<void>>();
  private readonly capacity: Capacity;
  private readonly exportStats: ExportStats;
  private stored: StoredEntries | undefined;
  private batchTimer: NodeJS.Timeout | undefined;
  private isClosing = false;

  constructor(
    private readonly signal: Signal,
    private readonly config: QueueConfig,
    private readonly retrySender: RetrySender,
    private readonly context: ComponentContext,
  ) {
    this.capacity = new Capacity(config);
    this.exportStats = new ExportStats(signal, context.logger);
  }

  get delivery(): Delivery {
    const { sent, failed, lastError } = this.exportStats;
    const { held } = this.capacity;
    const { enabled, sizer, queue_size } = this.config;
    const [queueSize, queueCapacity] = enabled ? [held[sizer], queue_size] : [0, 0];
    return { queued: held.items, sent, failed, lastError, queueSize, queueCapacity };
  }

  mayRefuse(items: number): boolean {
    return this.config.wait_for_result || this.exportStats.lastError !== undefined || this.capacity.isFillingUp(items);
  }

  async start(): Promise<void> {
    if (!this.config.storage) return;
    this.stored = new StoredEntries(await openStorage(this.context, this.config.storage, `${this.signal}-queue`));
    const entries = await this.stored.recover();
    this.capacity.add(entries);
    this.enqueue(entries);
  }

  async offer(batch: Batch): Promise<void> {
    const parts = encodeParts(batch, this.config.batch);
    await this.capacity.reserve(parts, Date.now() + MAX_SENDER_WAIT_MS);
    const entries = await (this.stored?.add(parts) ?? Promise.resolve(parts.map(inMemory))).catch((error: unknown) => {
      this.capacity.release(parts);
      throw new RetryableError(`the sending queue can't be written: ${messageOf(error)}`);
    });
    const partition = JSON.stringify(partitionOf(batch.client, this.config.batch));
    for (const entry of entries) Object.assign(entry, { client: batch.client, partition });
    const results = this.config.wait_for_result ? entries.map(resultOf) : [];
    this.enqueue(entries);
    await allBranches(results);
  }

  /** Sends what is in memory. What is in storage stays there for the next start. */
  async drain(): Promise<void> {
    this.isClosing = true;
    this.dispatch();
    while (this.consumers.size > 0) await Promise.all(this.consumers);
    this.exportStats.logDrops();
  }

  private enqueue(entries: Entry[]): void {
    for (const entry of entries) this.waiting.push(entry);
    this.dispatch();
  }

  private dispatch(): void {
    clearTimeout(this.batchTimer);
    while (this.consumers.size < this.config.num_consumers && !(this.isClosing && this.stored)) {
      const entries = this.takeRequest();
      if (entries.length === 0) return;
      const consumer: Promise<void> = this.consume(entries).finally(() => {
        this.consumers.delete(consumer);
        this.capacity.release(entries);
        this.dispatch();
      });
      this.consumers.add(consumer);
    }
  }

  /** The entries for one request: none while a batch is still filling. */
  private takeRequest(): Entry[] {
    const { batch } = this.config;
    const [oldest] = this.waiting;
    if (!batch || !oldest) return this.waiting.splice(0, 1);
    const alike = this.waiting.filter(({ partition }) => partition === oldest.partition);
    const take = (count: number): Entry[] => {
      const taken = new Set(alike.slice(0, count));
      this.waiting = this.waiting.filter((entry) => !taken.has(entry));
      return [...taken];
    };
    let size = 0;
    for (const [index, entry] of alike.entries()) {
      size += entry[batch.sizer];
      if (index > 0 && size > (batch.max_size || Infinity)) return take(index);
      if (size >= batch.min_size) return take(index + 1);
    }
    const dueInMs = oldest.queuedAt + batch.flush_timeout - Date.now();
    // Nothing more can join a batch whose requests fill the queue.
    const isFull = this.config.sizer === 'requests' && this.waiting.length >= this.config.queue_size;
    if (dueInMs <= 0 || isFull || this.isClosing) return take(alike.length);
    this.batchTimer = setTimeout(() => this.dispatch(), dueInMs);
    return [];
  }

  private async consume(entries: Entry[]): Promise<void> {
    const { readable, protobuf } = await this.read(entries);
    const progress: Progress = { sent: 0, dropped: new Map() };
    try {
      if (readable.length > 0) await this.send(readable, protobuf, progress);
      for (const entry of entries) entry.settle?.();
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      if (this.isClosing && this.stored && error instanceof RetryableError) return;
      if (this.config.wait_for_result) this.exportStats.warn('Handing a failure back to the sender', error.message);
      else {
        const rest = sizeOf(readable, 'items') - progress.sent - droppedIn(progress);
        this.record(progress);
        this.exportStats.drop(rest, error.message);
      }
      for (const entry of entries) entry.settle?.(error);
    }
    await Promise.all(entries.map(async (entry) => entry.remove?.())).catch((error: unknown) =>
      this.exportStats.warn('A request stays in storage, and will be sent again at the next start', messageOf(error)),
    );
  }

  private async read(entries: Entry[]): Promise<{ readable: Entry[]; protobuf: Uint8Array }> {
    const readable: Entry[] = [];
    const bodies: Uint8Array[] = [];
    for (const entry of entries) {
      const body = await entry.read().catch(() => undefined);
      if (body) {
        readable.push(entry);
        bodies.push(body);
      } else this.exportStats.drop(entry.items, 'a request in storage is missing or damaged');
    }
    return { readable, protobuf: bodies.length === 1 && bodies[0] ? bodies[0] : Buffer.concat(bodies) };
  }

  private async send(entries: Entry[], protobuf: Uint8Array, progress: Progress): Promise<void> {
    const { signal, exportStats, config } = this;
    const dueAt = (entries[0]?.queuedAt ?? 0) + (config.batch?.flush_timeout ?? 0);
    const notAfter = config.wait_for_result ? dueAt + MAX_SENDER_WAIT_MS : Infinity;
    if (Date.now() > notAfter) throw new RetryableError('the sending queue is not moving');
    const client = entries[0]?.client;
    const outgoing = {
      signal,
      protobuf,
      progress,
      client: entries.length === 1 ? client : { address: '', metadata: new Map(partitionOf(client, config.batch)) },
      batch: (): Batch => decodeProtobuf(signal, protobuf),
    };
    const partial = await this.retrySender.deliver(outgoing, notAfter, (error) =>
      exportStats.warn('Will retry', error.message),
    );
    const items = sizeOf(entries, 'items');
    const rejected = Math.max(Math.min(partial?.rejected ?? 0, items), 0);
    this.record({ ...progress, sent: items - rejected - droppedIn(progress) });
    if (rejected > 0)
      exportStats.drop(rejected, `the server rejected them: ${partial?.message || 'it gave no reason'}`);
    else if (partial?.message) exportStats.warn('The server warns', partial.message);
  }

  private record({ sent, dropped }: Progress): void {
    this.exportStats.succeed(sent);
    for (const [cause, items] of dropped) this.exportStats.drop(items, cause);
  }
}

const droppedIn = ({ dropped }: Progress): number => [...dropped.values()].reduce((sum, items) => sum + items, 0);

function resultOf(entry: Entry): Promise<void> {
  return new Promise((resolve, reject) => (entry.settle = (error) => (error ? reject(error) : resolve())));
}
