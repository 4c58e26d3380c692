import type { DistributionPoint, ExponentialHistogramPoint, HistogramPoint, NumberPoint } from '../../../otlp/model';
import { addBuckets, bucketIndex, toDense } from '../../component/histograms/exponential-buckets';

export type Cumulative = NumberPoint | HistogramPoint | ExponentialHistogramPoint;

function hasSameBuckets(point: HistogramPoint, before: HistogramPoint): boolean {
  return (
    point.bucketCounts.length === before.bucketCounts.length &&
    point.explicitBounds.join() === before.explicitBounds.join()
  );
}

/** As in the Collector, such a histogram is dropped, and later ones are still measured against `before`. */
export function hasFallen(point: Cumulative, before: Cumulative): boolean {
  if ('explicitBounds' in point && 'explicitBounds' in before) {
    return point.count < before.count && hasSameBuckets(point, before);
  }
  if (!('scale' in point && 'scale' in before)) return false;
  // A running histogram only ever loses resolution.
  return point.count < before.count || point.scale > before.scale || point.zeroThreshold < before.zeroThreshold;
}

/** The fields by which a point exceeds the one before it in its series. Undefined if the series began anew. */
export function subtract(point: Cumulative, before: Cumulative): Partial<Cumulative> | undefined {
  if ('value' in point && 'value' in before) return subtractNumbers(point, before);
  if ('explicitBounds' in point && 'explicitBounds' in before) return subtractHistograms(point, before);
  return 'scale' in point && 'scale' in before ? subtractExponential(point, before) : undefined;
}

function subtractNumbers({ value }: NumberPoint, { value: before }: NumberPoint): Partial<NumberPoint> | undefined {
  const delta =
    typeof value === 'bigint' && typeof before === 'bigint' ? value - before : Number(value) - Number(before);
  return delta < 0 ? undefined : { value: delta };
}

function subtractTotals(point: DistributionPoint, before: DistributionPoint): Pick<DistributionPoint, 'count' | 'sum'> {
  return { count: point.count - before.count, sum: point.sum === null ? null : point.sum - (before.sum ?? 0) };
}

function subtractHistograms(point: HistogramPoint, before: HistogramPoint): Partial<HistogramPoint> | undefined {
  if (!hasSameBuckets(point, before)) return undefined;
  const bucketCounts = point.bucketCounts.map((count, index) => count - (before.bucketCounts[index] ?? 0n));
  return bucketCounts.some((count) => count < 0n) ? undefined : { ...subtractTotals(point, before), bucketCounts };
}

function subtractExponential(
  point: ExponentialHistogramPoint,
  before: ExponentialHistogramPoint,
): Partial<ExponentialHistogramPoint> | undefined {
  const lastZeroIndex =
    point.zeroThreshold > before.zeroThreshold ? bucketIndex(point.zeroThreshold, before.scale) : -Infinity;
  const delta = { ...point, ...subtractTotals(point, before), zeroCount: point.zeroCount - before.zeroCount };
  for (const side of ['positive', 'negative'] as const) {
    const { offset, bucketCounts } = before[side];
    const nowZero = Math.min(Math.max(lastZeroIndex - offset + 1, 0), bucketCounts.length);
    for (const count of bucketCounts.slice(0, nowZero)) delta.zeroCount -= count;
    const rest = { offset: offset + nowZero, bucketCounts: bucketCounts.slice(nowZero) };
    const buckets = addBuckets(addBuckets(new Map(), point[side]), rest, before.scale - point.scale, -1n);
    if ([...buckets.values()].some((count) => count < 0n)) return undefined;
    delta[side] = toDense(buckets);
  }
  return delta.zeroCount < 0n ? undefined : delta;
}
