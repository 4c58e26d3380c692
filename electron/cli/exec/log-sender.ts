import { setTimeout as delay } from 'node:timers/promises';
import { CAPTURE_SCOPE } from '../../formats/console-output/scope';
import { toAttributes } from '../../otlp/attributes';
import { newResource, newScope } from '../../otlp/create';
import type { LogRecord } from '../../otlp/model';
import { encodeProtobuf } from '../../otlp/protobuf/codec';
import { messageOf } from '../../shared/errors';
import { groupBy } from '../../shared/group-by';

const FULL_AT = 2_000_000;
const RECORD_OVERHEAD = 200;
/** From being read to being sent: time for the other output's earlier lines, and for the SDK's record, to go first. */
const SETTLE_MS = 350;
const TICK_MS = 25;
const TIMEOUT_MS = 15_000;
const RETRY_MS = 500;
const BUSY_STATUSES = [429, 503];

export type ResourceAttributes = Record<string, string>;

interface Loss {
  count: number;
  cause: string;
}

interface Queued {
  record: LogRecord;
  /** What its resource has in place of the command's. */
  own?: ResourceAttributes;
  size: number;
  /** On the clock of `performance`, which is never set back. */
  dueAt: number;
}

/** Posts log records to an OTLP receiver in the order that they were read, a request at a time. */
export class LogSender {
  private queue: Queued[] = [];
  private isFlushing = false;
  private queuedSize = 0;
  private sending: Promise<void> | undefined;
  private loss: Loss | undefined;

  constructor(
    private readonly origin: string,
    private readonly resource: ResourceAttributes,
  ) {}

  add(record: LogRecord, size: number, own?: ResourceAttributes): void {
    const age = Math.max(Date.now() - Number(record.observedTime / 1_000_000n), 0);
    this.queue.push({ record, own, size: size + RECORD_OVERHEAD, dueAt: performance.now() + SETTLE_MS - age });
    this.queuedSize += size + RECORD_OVERHEAD;
    this.sending ??= this.sendQueue();
  }

  async whenRoom(): Promise<void> {
    while (this.queuedSize >= FULL_AT) await this.sending;
  }

  /** Resolves when nothing is left to send, to what could not be delivered. */
  async flush(): Promise<Loss | undefined> {
    this.isFlushing = true;
    while (this.sending) await this.sending;
    return this.loss;
  }

  private take(dueBy = Infinity): Queued[] {
    // The two clocks round differently, so all that was read before the last one due goes with it.
    const times = this.queue.filter(({ dueAt }) => dueAt <= dueBy).map(({ record }) => record.observedTime);
    const last = times.reduce((a, b) => (a > b ? a : b), 0n);
    const due = this.queue.filter(({ record }) => record.observedTime <= last);
    this.queue = this.queue.filter(({ record }) => record.observedTime > last);
    for (const { size } of due) this.queuedSize -= size;
    return due.sort((a, b) => Number(a.record.observedTime - b.record.observedTime));
  }

  private async sendQueue(): Promise<void> {
    const isUrgent = (): boolean => this.isFlushing || this.queuedSize >= FULL_AT;
    await delay(isUrgent() ? 0 : TICK_MS);
    const records = this.take(isUrgent() ? Infinity : performance.now());
    try {
      if (records.length > 0) await this.post(records);
    } catch (error) {
      // The queue goes too, so that a receiver that is gone does not hold the command up.
      const count = (this.loss?.count ?? 0) + records.length + this.take().length;
      this.loss = { count, cause: messageOf(error) };
    }
    this.sending = this.queue.length > 0 ? this.sendQueue() : undefined;
  }

  private async post(queued: Queued[]): Promise<void> {
    const url = `${this.origin}/v1/logs`;
    const resources = [...groupBy(queued, ({ own }) => own)].map(([own, group]) => ({
      resource: { ...newResource(), attributes: toAttributes({ ...this.resource, ...own }) },
      schemaUrl: '',
      scopes: [
        { scope: { ...newScope(), name: CAPTURE_SCOPE }, schemaUrl: '', items: group.map(({ record }) => record) },
      ],
    }));
    const body = encodeProtobuf({ signal: 'logs', resources });
    const headers = { 'content-type': 'application/x-protobuf', 'user-agent': 'spanlight-exec' };
    const request = { method: 'POST', headers, body, signal: AbortSignal.timeout(TIMEOUT_MS) };
    for (;;) {
      const response = await fetch(url, request).catch((cause: unknown) => {
        throw new Error(`${url} did not take them.`, { cause });
      });
      await response.arrayBuffer();
      if (response.ok) return;
      if (!BUSY_STATUSES.includes(response.status)) throw new Error(`${url} answered with status ${response.status}.`);
      await delay(RETRY_MS);
    }
  }
}
