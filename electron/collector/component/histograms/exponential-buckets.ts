/** Exact sums and differences of one side of an exponential histogram. */
import type { ExponentialBuckets } from '../../../otlp/model';

/** Counts by bucket index, without the empty buckets. */
export type SparseBuckets = Map<number, bigint>;

/** Adds `sign` times the buckets, after lowering their scale by `steps`. */
export function addBuckets(
  into: SparseBuckets,
  { offset, bucketCounts }: ExponentialBuckets,
  steps = 0,
  sign = 1n,
): SparseBuckets {
  bucketCounts.forEach((count, position) => {
    const index = Math.floor((offset + position) / 2 ** Math.min(steps, 32));
    const total = (into.get(index) ?? 0n) + sign * count;
    if (total === 0n) into.delete(index);
    else into.set(index, total);
  });
  return into;
}

export function rangeOf(buckets: SparseBuckets): { offset: number; length: number } {
  const indexes = [...buckets.keys()].sort((a, b) => a - b);
  const [first = 0, last = -1] = [indexes[0], indexes.at(-1)];
  return { offset: first, length: last - first + 1 };
}

export function toDense(buckets: SparseBuckets): ExponentialBuckets {
  const { offset, length } = rangeOf(buckets);
  return { offset, bucketCounts: Array.from({ length }, (_, position) => buckets.get(offset + position) ?? 0n) };
}

export function bucketIndex(value: number, scale: number): number {
  return Math.ceil(Math.log2(value) * 2 ** scale) - 1;
}
