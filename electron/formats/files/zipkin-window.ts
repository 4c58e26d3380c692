import type { Batch } from '../../otlp/model';
import { groupSpans } from '../placed-spans';
import type { ZipkinSpan } from '../zipkin/read';
import { pairSharedSpans } from '../zipkin/shared-spans';

/** The halves of a shared Zipkin span are paired when they lie within about this much of an import. */
const WINDOW_BYTES = 16 * 1024 * 1024;

/** Holds Zipkin spans back for pairing, also from one file to the next. */
export class ZipkinWindow {
  private spans: ZipkinSpan[] = [];
  /** Read since spans were last released. */
  bytes = 0;

  add(span: ZipkinSpan): void {
    this.spans.push(span);
  }

  /** Keeps the traces that may go on in the next piece, unless that would keep most of the spans. */
  advance(bytes: number): Batch[] {
    if ((this.bytes += bytes) <= WINDOW_BYTES) return [];
    this.bytes = 0;
    const all = this.spans;
    const recent = new Set(all.slice(Math.floor(all.length * 0.8)).map(({ span }) => span.traceId));
    const kept = all.filter(({ span }) => recent.has(span.traceId));
    if (kept.length > all.length / 2) return [this.finish()];
    this.spans = kept;
    return [paired(all.filter(({ span }) => !recent.has(span.traceId)))];
  }

  finish(): Batch {
    return paired(this.spans.splice(0));
  }
}

function paired(spans: ZipkinSpan[]): Batch {
  pairSharedSpans(spans);
  return groupSpans(spans);
}
