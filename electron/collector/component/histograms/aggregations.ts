/** The ways in which a series sums up the spans that it is told of. */
import { newExponentialHistogramPoint, newHistogramPoint, newNumberPoint } from '../../../otlp/create';
import type { DistributionPoint, ExponentialHistogramPoint, HistogramPoint, NumberPoint } from '../../../otlp/model';
import { addBuckets, bucketIndex, rangeOf, toDense, type SparseBuckets } from './exponential-buckets';

const MAX_SCALE = 20;

export interface Aggregation<P> {
  record(duration: number, count: bigint): void;
  point(isLast: boolean): P;
}

/** A cumulative count shows 0 first, as the Collector's does, so that a rate takes in its first spans. */
export function counter(isCumulative: boolean): Aggregation<NumberPoint> {
  let total = 0n;
  let owesZero = isCumulative;
  return {
    record: (_duration, count) => void (total += count),
    point(isLast) {
      const value = owesZero && !isLast ? 0n : total;
      owesZero = false;
      return { ...newNumberPoint(), value };
    },
  };
}

/** By halving, which for bounds that are out of order gives the bucket that the Collector picks. */
function searchBounds(bounds: number[], value: number): number {
  let [low, high] = [0, bounds.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((bounds[middle] ?? 0) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function explicitHistogram(explicitBounds: number[]): Aggregation<HistogramPoint> {
  const point = { ...newHistogramPoint(), explicitBounds, bucketCounts: [0n, ...explicitBounds.map(() => 0n)] };
  return {
    record(duration, count) {
      const bucket = searchBounds(explicitBounds, duration);
      point.bucketCounts[bucket] = (point.bucketCounts[bucket] ?? 0n) + count;
      addToTotals(point, duration, count);
    },
    point: () => point,
  };
}

export function exponentialHistogram(maxSize: number): Aggregation<ExponentialHistogramPoint> {
  const point = { ...newExponentialHistogramPoint(), scale: MAX_SCALE };
  let buckets: SparseBuckets = new Map();

  function place(duration: number, count: bigint): void {
    const index = bucketIndex(duration, point.scale);
    const known = buckets.get(index);
    buckets.set(index, (known ?? 0n) + count);
    while (known === undefined && rangeOf(buckets).length > maxSize) {
      const halved: SparseBuckets = new Map();
      for (const [offset, each] of buckets) addBuckets(halved, { offset, bucketCounts: [each] }, 1);
      buckets = halved;
      point.scale--;
    }
  }

  return {
    record(duration, count) {
      if (duration > 0) place(duration, count);
      else point.zeroCount += count;
      point.min = Math.min(point.min ?? duration, duration);
      point.max = Math.max(point.max ?? duration, duration);
      addToTotals(point, duration, count);
    },
    point: () => ({ ...point, scale: buckets.size > 0 ? point.scale : 0, positive: toDense(buckets) }),
  };
}

function addToTotals(point: DistributionPoint, duration: number, count: bigint): void {
  point.count += count;
  point.sum = (point.sum ?? 0) + duration * Number(count);
}
