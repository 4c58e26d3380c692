/** Quantiles, fractions and variance, estimated from buckets as Prometheus does. */
import { quantileOutOfRange, Sum } from '../statistics';
import { bucketsOf, type Bucket, type Histogram } from './native';

const holdsZero = ({ lower, upper }: Bucket): boolean => lower <= 0 && upper >= 0;

/** Where all other values have one sign, those in the zero bucket are taken to have it too. */
function signedBuckets(histogram: Histogram): Bucket[] {
  const [hasPositive, hasNegative] = [histogram.positive, histogram.negative].map(({ counts }) => counts.length > 0);
  return bucketsOf(histogram).map((bucket) => {
    if (!holdsZero(bucket) || hasPositive === hasNegative) return bucket;
    return hasPositive ? { ...bucket, lower: 0 } : { ...bucket, upper: 0 };
  });
}

/** Values are taken to be spread evenly on a log scale, except around zero. */
function valueWithin(bucket: Bucket, share: number): number {
  const { lower, upper } = bucket;
  if (holdsZero(bucket)) return lower + (upper - lower) * share;
  const [from, to] = [Math.log2(Math.abs(lower)), Math.log2(Math.abs(upper))];
  return Math.sign(lower) * 2 ** (from + (to - from) * share);
}

function shareBelow(bucket: Bucket, value: number): number {
  const { lower, upper } = bucket;
  if (value <= lower) return 0;
  if (value >= upper) return 1;
  return holdsZero(bucket) ? (value - lower) / (upper - lower) : Math.log2(value / lower) / Math.log2(upper / lower);
}

export function nativeQuantile(q: number, histogram: Histogram): number {
  const outOfRange = quantileOutOfRange(q);
  if (outOfRange !== undefined || histogram.count === 0) return outOfRange ?? NaN;
  // From the nearer end, which also decides the side of a gap between buckets.
  const isFromTop = q >= 0.5 && !Number.isNaN(histogram.sum);
  const buckets = isFromTop ? signedBuckets(histogram).reverse() : signedBuckets(histogram);
  const rank = (isFromTop ? 1 - q : q) * histogram.count;
  let seen = 0;
  for (const bucket of buckets) {
    seen = Math.min(seen + bucket.count, histogram.count);
    if (seen < rank) continue;
    return valueWithin(bucket, (isFromTop ? seen - rank : rank - (seen - bucket.count)) / bucket.count);
  }
  return Number.isNaN(histogram.sum) ? NaN : (buckets.at(-1)?.upper ?? 0);
}

export function nativeFraction(lower: number, upper: number, histogram: Histogram): number {
  if (histogram.count === 0 || Number.isNaN(lower) || Number.isNaN(upper)) return NaN;
  if (lower >= upper) return 0;
  const buckets = signedBuckets(histogram);
  const rankOf = (value: number): number =>
    buckets.reduce((rank, bucket) => rank + bucket.count * shareBelow(bucket, value), 0);
  return (rankOf(upper) - rankOf(lower)) / histogram.count;
}

/** Each value is taken to be at the geometric middle of its bucket. */
export function nativeVariance(histogram: Histogram): number {
  const mean = histogram.sum / histogram.count;
  const squares = new Sum();
  for (const bucket of bucketsOf(histogram)) {
    const middle = holdsZero(bucket) ? 0 : Math.sign(bucket.upper) * Math.sqrt(bucket.lower * bucket.upper);
    squares.add(bucket.count * (middle - mean) ** 2);
  }
  return squares.value / histogram.count;
}

/** A classic histogram: rising, distinct `le` bounds, each with the count up to it. */
export interface Cumulative {
  bounds: number[];
  counts: number[];
}

/** Differences this small come from rounding. */
const TOLERANCE = 1e-12;

/** Raises counts that fall, in place. True if one fell by more than rounding explains. */
export function forceRising({ counts }: Cumulative): boolean {
  let fell = false;
  for (let at = 1; at < counts.length; at++) {
    const [before = 0, count = 0] = [counts[at - 1], counts[at]];
    const isRounding = Math.abs(count - before) < TOLERANCE * (Math.abs(count) + Math.abs(before));
    if (isRounding || count < before) counts[at] = before;
    fell ||= !isRounding && count < before;
  }
  return fell;
}

export function classicQuantile(q: number, { bounds, counts }: Cumulative): number {
  const outOfRange = quantileOutOfRange(q);
  const total = counts.at(-1) ?? 0;
  if (outOfRange !== undefined) return outOfRange;
  if (bounds.at(-1) !== Infinity || bounds.length < 2 || total === 0) return NaN;
  const rank = q * total;
  const at = counts.findIndex((count) => count >= rank);
  if (at < 0 || at === bounds.length - 1) return bounds.at(-2) ?? NaN;
  const [lower = 0, upper = NaN, before = 0, count = NaN] = [bounds[at - 1], bounds[at], counts[at - 1], counts[at]];
  return at === 0 && upper <= 0 ? upper : lower + (upper - lower) * ((rank - before) / (count - before));
}

export function classicFraction(lower: number, upper: number, { bounds, counts }: Cumulative): number {
  const total = counts.at(-1) ?? 0;
  if (bounds.at(-1) !== Infinity || total === 0 || Number.isNaN(lower) || Number.isNaN(upper)) return NaN;
  if (lower >= upper) return 0;
  const floor = (bounds[0] ?? 0) > 0 ? 0 : -Infinity;
  const rankOf = (value: number): number => {
    const at = bounds.findIndex((bound) => bound > value);
    if (at < 0) return total;
    const [from = floor, to = NaN, before = 0, count = NaN] = [bounds[at - 1], bounds[at], counts[at - 1], counts[at]];
    if (value <= from) return before;
    return from === -Infinity ? count : before + ((count - before) * (value - from)) / (to - from);
  };
  return (Math.min(rankOf(upper), total) - Math.min(rankOf(lower), total)) / total;
}
