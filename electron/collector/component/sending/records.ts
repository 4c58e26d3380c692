/** Sending for a service that limits the size of a request, and that can take some of its records and refuse others. */
import type { Mapping, VendorRecord } from '../../../formats/vendor-records/mapping';
import { RetryableError } from '../../../otlp/errors';
import type { Signal } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import { groupBy } from '../../../shared/group-by';
import type { Outgoing, Progress, Transport } from './retry-sender';

/** Causes often quote a value, and so can be as many as the items. */
const MAX_CAUSES = 10;

/** The records that a service did not take. `unread` ones are sent again at once, so another must have an Error. */
export type Failures<R> = Map<R, Error | 'unread'>;

/** The records of one request, which are of one group. */
export type Request<R> = [R, ...R[]];

export interface Limits {
  records: number;
  bytes: number;
}

export interface RecordSender<R extends VendorRecord> {
  /** Called once for a batch, however many attempts it takes. */
  map(outgoing: Outgoing): Mapping<R>;
  /** Of one request. A record above `bytes` goes alone. */
  limits(signal: Signal): Limits;
  /** Throws if none was taken. A RetryableError, thrown or returned, keeps the records for the next attempt. */
  post(records: Request<R>, outgoing: Outgoing, abort: AbortSignal): Promise<Failures<R> | undefined>;
}

/** The records that are still to be sent. An item counts as sent once all of its records are. */
class Backlog<R extends VendorRecord> {
  readonly pending: Set<R>;
  private readonly recordsLeft = new Map<object, number>();

  constructor(
    { records, dropped }: Mapping<R>,
    private readonly progress: Progress,
  ) {
    this.pending = new Set(records);
    for (const item of records.flatMap(({ sources }) => sources)) {
      this.recordsLeft.set(item, (this.recordsLeft.get(item) ?? 0) + 1);
    }
    for (const [item, cause] of dropped) this.drop(item, cause);
  }

  /** With a cause, the record is dropped. */
  settle(record: R, cause?: string): void {
    this.pending.delete(record);
    for (const item of record.sources) {
      const left = this.recordsLeft.get(item);
      if (!left) continue;
      this.recordsLeft.set(item, left - 1);
      if (cause !== undefined) this.drop(item, cause);
      else if (left === 1) this.progress.sent++;
    }
  }

  private drop(item: object, cause: string): void {
    const { dropped } = this.progress;
    const key = dropped.size < MAX_CAUSES || dropped.has(cause) ? cause : 'more causes than can be listed';
    dropped.set(key, (dropped.get(key) ?? 0) + 1);
    this.recordsLeft.delete(item);
  }
}

function packed<R extends VendorRecord>(records: Iterable<R>, limits: Limits): Request<R>[] {
  const requests: Request<R>[] = [];
  for (const group of groupBy(records, (record) => record.group).values()) {
    let request: Request<R> | undefined;
    let bytes = 0;
    for (const record of group) {
      bytes += record.bytes;
      if (request && request.length < limits.records && bytes <= limits.bytes) request.push(record);
      else {
        requests.push((request = [record]));
        bytes = record.bytes;
      }
    }
  }
  return requests;
}

/** A transport's `send`. A retry carries only the records that no attempt has settled. */
export function sendRecords<R extends VendorRecord>(sender: RecordSender<R>): Transport['send'] {
  const backlogs = new WeakMap<Outgoing, Backlog<R>>();
  return async (outgoing, abort) => {
    const backlog = backlogs.get(outgoing) ?? new Backlog(sender.map(outgoing), outgoing.progress);
    backlogs.set(outgoing, backlog);
    let refusal: Error | undefined;
    let setback: RetryableError | undefined;
    const limits = sender.limits(outgoing.signal);
    const requests = packed(backlog.pending, limits);
    for (let request = requests.shift(); request; request = requests.shift()) {
      const records = request;
      const failures = await sender.post(records, outgoing, abort).catch((error: unknown): Failures<R> => {
        if (error instanceof RetryableError) throw error;
        const cause = (refusal = new Error(messageOf(error), { cause: error }));
        return new Map(records.map((record) => [record, cause]));
      });
      abort.throwIfAborted();
      const unread: R[] = [];
      for (const record of records) {
        const failure = failures?.get(record);
        if (failure === 'unread') unread.push(record);
        else if (failure instanceof RetryableError) setback = failure;
        else backlog.settle(record, failure?.message);
      }
      requests.unshift(...packed(unread, limits));
    }
    if (setback) throw setback;
    // A sender that waits for the result hears of it when the service took nothing.
    if (refusal && outgoing.progress.sent === 0) throw refusal;
  };
}
