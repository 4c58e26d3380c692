/** The bucket arithmetic of the histogram editors, which estimates as the Collector does. */
import { newHistogramPoint } from '../../../otlp/create';
import { lowerBound } from '../../../otlp/exponential-buckets';
import type { ExponentialHistogramPoint, HistogramPoint, Point } from '../../../otlp/model';
import { fail } from '../../component/ottl/error';

interface Bucket {
  lower: number;
  upper: number;
  count: bigint;
  /** Whether values are taken to be spread evenly over the logarithm. */
  isExponential?: boolean;
}

/** An open end is closed with the point's min or max; without one, the bucket shrinks to its known bound. */
function explicitBuckets({ explicitBounds: bounds, bucketCounts, min, max }: HistogramPoint): Bucket[] {
  if (bucketCounts.length === 0 || (bounds.length === 0 && (min === null || max === null))) return [];
  if (bucketCounts.length !== bounds.length + 1) fail('the histogram has not one more bucket than bounds');
  return bucketCounts.map((count, index) => {
    const upper = bounds[index] ?? Math.max(max ?? -Infinity, bounds.at(-1) ?? -Infinity);
    const lower = bounds[index - 1] ?? (min !== null && min <= upper ? min : Math.min(0, upper));
    return { lower, upper, count };
  });
}

/** From the most negative up. */
function exponentialBuckets(point: ExponentialHistogramPoint): Bucket[] {
  const [negative = [], positive = []] = [point.negative, point.positive].map(({ offset, bucketCounts }) =>
    bucketCounts.map((count, index): Bucket => {
      const [lower, upper] = [lowerBound(offset + index, point.scale), lowerBound(offset + index + 1, point.scale)];
      return { lower, upper, count, isExponential: true };
    }),
  );
  const zero = {
    lower: negative.length === 0 && positive.length > 0 ? 0 : -point.zeroThreshold,
    upper: positive.length === 0 && negative.length > 0 ? 0 : point.zeroThreshold,
    count: point.zeroCount,
  };
  const mirrored = negative.map((bucket) => ({ ...bucket, lower: -bucket.upper, upper: -bucket.lower }));
  return [...mirrored.reverse(), zero, ...positive];
}

/** Null for a point that has no buckets to tell. */
export function percentileOf(point: Point, percent: number): number | null {
  if (!('bucketCounts' in point || 'scale' in point) || point.count === 0n) return null;
  let rank = Math.ceil(Number(point.count) * (percent / 100));
  for (const { lower, upper, count, isExponential } of 'scale' in point
    ? exponentialBuckets(point)
    : explicitBuckets(point)) {
    const share = rank / Number(count);
    if (share <= 1) return isExponential ? lower * (upper / lower) ** share : lower + (upper - lower) * share;
    rank -= Number(count);
  }
  return null;
}

export const DISTRIBUTIONS = ['upper', 'midpoint', 'uniform', 'random'] as const;
type Distribution = (typeof DISTRIBUTIONS)[number];

/** How many of a bucket's values count as at or below the bound. */
function countUpTo(
  { lower, upper, count }: Bucket,
  bound: number,
  distribution: Distribution,
  rounding: number,
): bigint {
  if (bound >= (distribution === 'midpoint' ? (lower + upper) / 2 : upper)) return count;
  if (distribution === 'upper' || distribution === 'midpoint' || bound <= lower) return 0n;
  return BigInt(Math.floor((Number(count) * (bound - lower)) / (upper - lower) + rounding) || 0);
}

export function toExplicit(
  point: ExponentialHistogramPoint,
  bounds: number[],
  distribution: Distribution,
): HistogramPoint {
  const limits = [...bounds, Infinity];
  const cumulative = limits.map(() => 0n);
  for (const bucket of exponentialBuckets(point)) {
    const rounding = distribution === 'random' ? Math.random() : 0.5;
    limits.forEach(
      (limit, i) => (cumulative[i] = (cumulative[i] ?? 0n) + countUpTo(bucket, limit, distribution, rounding)),
    );
  }
  const { attributes, startTime, time, flags, count, sum, min, max, exemplars } = point;
  return {
    ...newHistogramPoint(),
    ...{ attributes, startTime, time, flags, count, sum, min, max, exemplars },
    explicitBounds: [...bounds],
    bucketCounts: cumulative.map((upTo, index) => upTo - (cumulative[index - 1] ?? 0n)),
  };
}

/** Joins the buckets on either side of each bound that is not kept. */
export function keepBounds(point: HistogramPoint, keep: (bound: number, index: number) => boolean): void {
  if (point.bucketCounts.length !== point.explicitBounds.length + 1) return;
  const counts: bigint[] = [];
  let carried = 0n;
  point.bucketCounts.forEach((count, index) => {
    const bound = point.explicitBounds[index];
    carried += count;
    if (bound !== undefined && !keep(bound, index)) return;
    counts.push(carried);
    carried = 0n;
  });
  point.bucketCounts = counts;
  point.explicitBounds = point.explicitBounds.filter(keep);
}
