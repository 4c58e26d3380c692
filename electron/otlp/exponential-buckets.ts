/** Exponential histograms. Bucket `i` holds magnitudes in (base^i, base^(i+1)], where base = 2^(2^-scale). */
import type { ExponentialBuckets as WireBuckets, ExponentialHistogramPoint } from './model';

/** Counts by bucket index. Sparse, since two points may lie millions of buckets apart. */
type Side = Map<number, number>;

export interface ScaledBuckets {
  kind: 'exponential';
  scale: number;
  zeroThreshold: number;
  zeroCount: number;
  positive: Side;
  negative: Side;
}

/** Merging gives up resolution rather than keep more buckets than this on one side. */
const MAX_BUCKETS = 1024;

export function scaledBuckets(point: ExponentialHistogramPoint): ScaledBuckets {
  return {
    kind: 'exponential',
    scale: point.scale,
    zeroThreshold: point.zeroThreshold > 0 ? point.zeroThreshold : 0,
    zeroCount: Number(point.zeroCount),
    positive: readSide(point.positive),
    negative: readSide(point.negative),
  };
}

function readSide({ offset, bucketCounts }: WireBuckets): Side {
  const side: Side = new Map();
  bucketCounts.forEach((count, index) => {
    if (count > 0n) side.set(offset + index, Number(count));
  });
  return side;
}

export function lowerBound(index: number, scale: number): number {
  return 2 ** (index * 2 ** -scale);
}

/** The sum of weighted histograms, at a scale no finer and a zero bucket no narrower than any of theirs. */
export function mergeScaled(parts: [ScaledBuckets, number][], finestScale = Infinity): ScaledBuckets {
  const merged: ScaledBuckets = {
    kind: 'exponential',
    scale: Math.min(finestScale, ...parts.map(([part]) => part.scale)),
    zeroThreshold: Math.max(...parts.map(([part]) => part.zeroThreshold)),
    zeroCount: 0,
    positive: new Map(),
    negative: new Map(),
  };
  for (const [part, weight] of parts) pour(part, weight, merged);
  const isTooFine = Math.max(merged.positive.size, merged.negative.size) > MAX_BUCKETS;
  return isTooFine ? mergeScaled([[merged, 1]], merged.scale - 1) : merged;
}

function pour(part: ScaledBuckets, weight: number, into: ScaledBuckets): void {
  const bucketsPerBucket = 2 ** (part.scale - into.scale);
  const widensZero = into.zeroThreshold > part.zeroThreshold;
  into.zeroCount += weight * part.zeroCount;
  for (const sign of ['positive', 'negative'] as const) {
    for (const [index, count] of part[sign]) {
      if (widensZero && lowerBound(index + 1, part.scale) <= into.zeroThreshold) {
        into.zeroCount += weight * count;
        continue;
      }
      const target = Math.floor(index / bucketsPerBucket);
      into[sign].set(target, (into[sign].get(target) ?? 0) + weight * count);
    }
  }
}
