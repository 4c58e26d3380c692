import QuickLRU from 'quick-lru';
import { forEachItem } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import type { StageObserver } from './stage-observer';

const REMEMBERED_TRACES = 10_000;

export interface TraceCounts {
  spansIn: number;
  spansOut: number;
  spansDropped: number;
  /** The rule or policy that dropped spans, or else the one that kept them. */
  reason?: string;
}

/** How many spans of each recent trace went into and came out of a processor or pipeline, to show where it went. */
export class TraceJourneys implements StageObserver {
  private readonly countsByTrace = new QuickLRU<string, TraceCounts>({ maxSize: REMEMBERED_TRACES });

  find(traceId: string): TraceCounts | undefined {
    return this.countsByTrace.get(traceId);
  }

  clear(): void {
    this.countsByTrace.clear();
  }

  entered(batch: Batch): undefined {
    this.forEachSpan(batch, (counts) => counts.spansIn++);
  }

  left(batch: Batch): void {
    this.forEachSpan(batch, (counts) => counts.spansOut++);
  }

  explained(item: object, reason: string, isKept: boolean): void {
    const counts = 'parentSpanId' in item && 'traceId' in item ? this.find(String(item.traceId)) : undefined;
    if (!counts) return;
    if (!isKept) counts.spansDropped++;
    if (!isKept || counts.spansDropped === 0) counts.reason = reason;
  }

  private forEachSpan(batch: Batch, count: (counts: TraceCounts) => void): void {
    if (batch.signal !== 'traces') return;
    let lastId = '';
    let counts: TraceCounts | undefined;
    forEachItem(batch.resources, ({ traceId }) => {
      // The spans of a trace tend to come together.
      if (traceId !== lastId) counts = this.countsByTrace.get((lastId = traceId));
      if (!counts)
        this.countsByTrace.set(traceId, (counts = { spansIn: 0, spansOut: 0, spansDropped: 0, reason: undefined }));
      count(counts);
    });
  }
}
