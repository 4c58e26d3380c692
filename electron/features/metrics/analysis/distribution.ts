/** The observations of a histogram or a summary, and the percentiles that they support. */
import { lowerBound, mergeScaled, scaledBuckets, type ScaledBuckets } from '../../../otlp/exponential-buckets';
import type { ExponentialHistogramPoint, HistogramPoint, SummaryPoint } from '../../../otlp/model';
import { addExplicit, explicitBuckets, type ExplicitBuckets } from './explicit-buckets';

export interface Distribution {
  count: number;
  /** NaN when it was not sent. */
  sum: number;
  /** No observation lies outside these. Infinite when they were not sent. */
  min: number;
  max: number;
  buckets: ExplicitBuckets | ScaledBuckets;
}

export interface Bucket {
  lower: number;
  upper: number;
  count: number;
}

function oneBucket(count: number): ExplicitBuckets {
  return { kind: 'explicit', bounds: [], counts: [count] };
}

export function distributionOf(point: HistogramPoint | ExponentialHistogramPoint | SummaryPoint): Distribution {
  const count = Number(point.count);
  const sum = point.sum ?? NaN;
  if ('quantiles' in point) return { count, sum, min: -Infinity, max: Infinity, buckets: oneBucket(count) };
  const [min, max] = [point.min ?? -Infinity, point.max ?? Infinity];
  const range = min <= max ? { min, max } : { min: -Infinity, max: Infinity };
  return { count, sum, ...range, buckets: 'scale' in point ? scaledBuckets(point) : explicitBuckets(point) };
}

/** `a + weight × b`. Without `a`, `b` is only scaled. */
export function addDistribution(a: Distribution | undefined, b: Distribution, weight: number): Distribution {
  if (a === undefined) return weight === 1 ? b : addDistribution(b, b, weight - 1);
  return {
    count: a.count + weight * b.count,
    sum: a.sum + weight * b.sum,
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
    buckets: addBuckets(a, b, weight),
  };
}

function addBuckets(a: Distribution, b: Distribution, weight: number): Distribution['buckets'] {
  if (a.buckets.kind === 'explicit' && b.buckets.kind === 'explicit') return addExplicit(a.buckets, b.buckets, weight);
  if (a.buckets.kind === 'explicit' || b.buckets.kind === 'explicit') return oneBucket(a.count + weight * b.count);
  return mergeScaled([
    [a.buckets, 1],
    [b.buckets, weight],
  ]);
}

/** What was observed between two cumulative points; undefined if a count fell, which only a restart can cause. */
export function observedSince(earlier: Distribution, later: Distribution): Distribution | undefined {
  if (later.count < earlier.count) return undefined;
  if (earlier.count === 0) return later;
  const change = { ...addDistribution(later, earlier, -1), min: later.min, max: later.max };
  const { buckets } = change;
  const counts =
    buckets.kind === 'explicit' ? buckets.counts : [...buckets.positive.values(), ...buckets.negative.values()];
  return counts.some((count) => count < 0) ? undefined : change;
}

/** The buckets that hold something, lowest first. */
export function listBuckets(buckets: Distribution['buckets']): Bucket[] {
  const all =
    buckets.kind === 'explicit'
      ? buckets.counts.map((count, index) => ({
          lower: buckets.bounds[index - 1] ?? -Infinity,
          upper: buckets.bounds[index] ?? Infinity,
          count,
        }))
      : listScaled(buckets);
  return all.filter(({ count }) => count > 0);
}

function listScaled({ scale, zeroThreshold, zeroCount, positive, negative }: ScaledBuckets): Bucket[] {
  const magnitudes = (side: Map<number, number>): Bucket[] =>
    [...side]
      .sort(([a], [b]) => a - b)
      .map(([index, count]) => ({ lower: lowerBound(index, scale), upper: lowerBound(index + 1, scale), count }));
  const mirrored = magnitudes(negative).map(({ lower, upper, count }) => ({ lower: -upper, upper: -lower, count }));
  const zero = { lower: 0 - zeroThreshold, upper: zeroThreshold, count: zeroCount };
  return [...mirrored.reverse(), zero, ...magnitudes(positive)];
}

export function meanOf({ count, sum }: Distribution): number {
  return count > 0 ? sum / count : NaN;
}

/** Estimates each quantile (0 to 1) within its bucket. NaN where that bucket has no known end. */
export function quantilesOf(distribution: Distribution, quantiles: number[]): number[] {
  const buckets = listBuckets(distribution.buckets);
  const total = buckets.reduce((sum, { count }) => sum + count, 0);
  return quantiles.map((quantile) => {
    let rank = quantile * total;
    for (const bucket of buckets) {
      // The slack keeps a rank that lies on a bound from slipping into the next bucket through rounding.
      if (rank <= bucket.count + total * 1e-12) return within(distribution, bucket, Math.min(1, rank / bucket.count));
      rank -= bucket.count;
    }
    return NaN;
  });
}

function within({ min, max, buckets }: Distribution, bucket: Bucket, fraction: number): number {
  if (bucket.lower === -Infinity && bucket.upper === Infinity) return NaN;
  const fits = min <= bucket.upper && max >= bucket.lower;
  let lower = fits ? Math.max(bucket.lower, min) : bucket.lower;
  const upper = fits ? Math.min(bucket.upper, max) : bucket.upper;
  // As in Prometheus, a first bucket with a positive bound is taken to start at zero.
  if (lower === -Infinity && upper > 0) lower = 0;
  if (!Number.isFinite(upper - lower)) return NaN;
  const isGeometric = buckets.kind === 'exponential' && lower * upper > 0;
  return isGeometric ? lower * (upper / lower) ** fraction : lower + (upper - lower) * fraction;
}
