import QuickLRU from 'quick-lru';
import { forEachItem } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import type { StageObserver } from './stage-observer';

const REMEMBERED_TRACES = 10_000;

export interface Passage {
  spansIn: number;
  spansOut: number;
  spansDropped: number;
  /** The rule or policy that dropped spans, or else the one that kept them. */
  reason?: string;
}

/** How many spans of each recent trace went into and came out of one step. It answers "where did my trace go?". */
export class TraceLedger implements StageObserver {
  private readonly passages = new QuickLRU<string, Passage>({ maxSize: REMEMBERED_TRACES });

  find(traceId: string): Passage | undefined {
    return this.passages.get(traceId);
  }

  clear(): void {
    this.passages.clear();
  }

  entered(batch: Batch): undefined {
    this.forEachSpan(batch, (passage) => passage.spansIn++);
  }

  left(batch: Batch): void {
    this.forEachSpan(batch, (passage) => passage.spansOut++);
  }

  explained(item: object, reason: string, isKept: boolean): void {
    const passage = 'parentSpanId' in item && 'traceId' in item ? this.find(String(item.traceId)) : undefined;
    if (!passage) return;
    if (!isKept) passage.spansDropped++;
    if (!isKept || passage.spansDropped === 0) passage.reason = reason;
  }

  private forEachSpan(batch: Batch, count: (passage: Passage) => void): void {
    if (batch.signal !== 'traces') return;
    let lastId = '';
    let passage: Passage | undefined;
    forEachItem(batch.resources, ({ traceId }) => {
      // The spans of a trace tend to come together.
      if (traceId !== lastId) passage = this.passages.get((lastId = traceId));
      if (!passage)
        this.passages.set(traceId, (passage = { spansIn: 0, spansOut: 0, spansDropped: 0, reason: undefined }));
      count(passage);
    });
  }
}
