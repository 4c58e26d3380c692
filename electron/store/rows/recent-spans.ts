import type { Span } from '../../otlp/model';

const TABLE_SIZE = 1 << 20;
const SPANS_PER_TABLE = TABLE_SIZE / 2;

function mix(hash: number, text: string, prime: number): number {
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), prime) ^ (hash >>> 15);
  return hash;
}

/**
 * Remembers the ids of the last half million spans or more, in 8 MB. A hit only says that a span may be a repeat, and
 * is then checked against the stored rows; so new spans, the common case, cost no query.
 */
export class RecentSpans {
  private current = new Int32Array(TABLE_SIZE);
  private previous = new Int32Array(TABLE_SIZE);
  private count = 0;

  /** Adds the span. True when it may have been added before. */
  add(span: Span, sourceId: number): boolean {
    const start = mix(sourceId, span.spanId, 0x01000193);
    const tag = mix(start, span.traceId, 0x5bd1e995) || 1;
    const home = start ^ Math.imul(tag, 0x9e3779b1) ^ (tag >>> 12);
    const slot = probe(this.current, home, tag);
    if (this.current[slot] === tag) return true;
    this.current[slot] = tag;
    const wasSeen = this.previous[probe(this.previous, home, tag)] === tag;
    if (++this.count === SPANS_PER_TABLE) {
      [this.current, this.previous] = [this.previous.fill(0), this.current];
      this.count = 0;
    }
    return wasSeen;
  }
}

/** The slot that holds the tag, or the free one where it belongs. */
function probe(table: Int32Array, home: number, tag: number): number {
  let slot = home & (TABLE_SIZE - 1);
  while (table[slot] !== 0 && table[slot] !== tag) slot = (slot + 1) & (TABLE_SIZE - 1);
  return slot;
}
