/** Histograms with explicit bounds. */
import type { HistogramPoint } from '../../../otlp/model';

export interface ExplicitBuckets {
  kind: 'explicit';
  /** Finite and ascending. There is one count more than there are bounds. */
  bounds: number[];
  counts: number[];
}

/** Buckets that contradict their bounds say nothing of where observations lie: only the count is kept. */
export function explicitBuckets({ explicitBounds, bucketCounts, count }: HistogramPoint): ExplicitBuckets {
  const isSound =
    bucketCounts.length === explicitBounds.length + 1 &&
    explicitBounds.every((bound, index) => index === 0 || bound > (explicitBounds[index - 1] ?? NaN));
  if (!isSound) return { kind: 'explicit', bounds: [], counts: [Number(count)] };
  const buckets: ExplicitBuckets = { kind: 'explicit', bounds: explicitBounds, counts: bucketCounts.map(Number) };
  return withBounds(buckets, explicitBounds.filter(Number.isFinite));
}

/** `a + weight × b`, on the bounds that both have: splitting a bucket would invent where its observations lie. */
export function addExplicit(a: ExplicitBuckets, b: ExplicitBuckets, weight: number): ExplicitBuckets {
  const bounds = sharedBounds(a.bounds, b.bounds);
  const added = withBounds(b, bounds).counts;
  const counts = withBounds(a, bounds).counts.map((count, index) => count + weight * (added[index] ?? 0));
  return { kind: 'explicit', bounds, counts };
}

function sharedBounds(a: number[], b: number[]): number[] {
  if (a.length === b.length && a.every((bound, index) => bound === b[index])) return a;
  const others = new Set(b);
  return a.filter((bound) => others.has(bound));
}

/** `bounds` is a subset of the buckets' own. */
function withBounds(buckets: ExplicitBuckets, bounds: number[]): ExplicitBuckets {
  if (bounds.length === buckets.bounds.length) return buckets;
  const counts = new Array<number>(bounds.length + 1).fill(0);
  let target = 0;
  buckets.counts.forEach((count, index) => {
    counts[target] = (counts[target] ?? 0) + count;
    if (buckets.bounds[index] === bounds[target]) target++;
  });
  return { kind: 'explicit', bounds, counts };
}
