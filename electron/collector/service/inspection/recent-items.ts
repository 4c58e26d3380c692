import { countItems } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import { TokenBucket } from '../../../shared/token-bucket';
import { forEachRecord, recordsIn, Tag } from './records';
import { changesBetween, takeSnapshot } from './snapshot';
import type { FieldChange, Snapshot } from './snapshot';
import type { StageObserver } from './stage-observer';

const KEPT_PER_OUTCOME = 50;
const MAX_FOLLOWED = 5000;

export type Outcome = 'dropped' | 'changed' | 'unchanged';

export interface InspectedItem {
  outcome: Outcome;
  before: Snapshot;
  changes: FieldChange[];
  /** The rule or policy that decided. */
  reason?: string;
  atMs: number;
}

interface Followed {
  before: Snapshot;
  reason?: string;
}

/** Follows a sample of the items through one processor, and remembers the latest of each outcome, in memory only. */
export class RecentItems implements StageObserver {
  private readonly tokenBucket = new TokenBucket(100, 2000);
  private readonly tag = new Tag<number>();
  private readonly followed = new Map<number, Followed>();
  private nextNumber = 0;
  private readonly byOutcome: Record<Outcome, InspectedItem[]> = { dropped: [], changed: [], unchanged: [] };

  /** Newest first. */
  list(): InspectedItem[] {
    return Object.values(this.byOutcome)
      .flat()
      .reverse()
      .sort((a, b) => b.atMs - a.atMs);
  }

  clear(): void {
    this.followed.clear();
    for (const latest of Object.values(this.byOutcome)) latest.length = 0;
  }

  entered(batch: Batch): (() => void) | undefined {
    const first = this.nextNumber;
    const end = first + this.tokenBucket.take(countItems(batch));
    if (end === first) return undefined;
    forEachRecord(batch, (record) => {
      if (this.nextNumber === end) return;
      this.followed.delete(this.nextNumber - MAX_FOLLOWED);
      this.followed.set(this.nextNumber, { before: takeSnapshot(record) });
      this.tag.set(record.item, this.nextNumber++);
    });
    return () => {
      for (let number = first; number < end; number++) this.settle(number, undefined);
    };
  }

  explained(item: object, reason: string, isKept: boolean): void {
    if (this.followed.size === 0) return;
    for (const record of recordsIn(item)) {
      const number = this.tag.get(record) ?? -1;
      const followed = this.followed.get(number);
      if (followed) followed.reason = reason;
      if (!isKept) this.settle(number, undefined);
    }
  }

  left(batch: Batch): void {
    if (this.followed.size === 0) return;
    forEachRecord(batch, (record) => {
      const number = this.tag.get(record.item) ?? -1;
      if (this.followed.has(number)) this.settle(number, takeSnapshot(record));
    });
  }

  private settle(number: number, after: Snapshot | undefined): void {
    const followed = this.followed.get(number);
    if (!followed) return;
    this.followed.delete(number);
    const changes = after ? changesBetween(followed.before, after) : [];
    const outcome = !after ? 'dropped' : changes.length > 0 ? 'changed' : 'unchanged';
    const latest = this.byOutcome[outcome];
    if (latest.push({ ...followed, outcome, changes, atMs: Date.now() }) > KEPT_PER_OUTCOME) latest.shift();
  }
}
