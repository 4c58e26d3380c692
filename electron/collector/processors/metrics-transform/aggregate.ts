/** Merges the points of a metric that have the same attributes and time. */
import { pointsOf, withPoints } from '../../../otlp/batch';
import { TEMPORALITY_DELTA } from '../../../otlp/model';
import type { DistributionPoint, ExponentialHistogramPoint, HistogramPoint, Metric, Point } from '../../../otlp/model';
import { truncateToInt64 } from '../../component/go-numbers';
import { addBuckets, rangeOf, toDense } from '../../component/histograms/exponential-buckets';
import type { SparseBuckets } from '../../component/histograms/exponential-buckets';
import { attributesKey } from '../helpers';
import type { AggregationType } from './config';

type Numeric = number | bigint;

/** Two points may lie so far apart that only a coarser scale can hold both. */
const MAX_BUCKETS = 16_384;

/** Histograms are always added up. Without a type, numbers keep the first value. */
export function aggregate(metric: Metric, type: AggregationType | undefined): Metric {
  const isDelta = 'temporality' in metric.data && metric.data.temporality === TEMPORALITY_DELTA;
  const groups = new Map<string, [Point, ...Point[]]>();
  for (const point of pointsOf(metric)) {
    const key = [attributesKey(point.attributes), point.time, isDelta && point.startTime, shapeOf(point)].join(' ');
    const group = groups.get(key);
    if (group) group.push(point);
    else groups.set(key, [point]);
  }
  return withPoints(
    { ...metric, metadata: [] },
    [...groups.values()].map((points) => mergePoints(points, type)),
  );
}

function shapeOf(point: Point): string {
  if (!('min' in point)) return '';
  const buckets = 'scale' in point ? point.scale : [point.bucketCounts.length, point.explicitBounds];
  return [point.min === null, point.max === null, point.flags, buckets].join();
}

function mergePoints(points: [Point, ...Point[]], type: AggregationType | undefined): Point {
  const [merged] = points;
  if ('value' in merged && merged.value === null) return merged;
  if ('value' in merged && type && points.length > 1) merged.value = FOLDS[type](valuesOf(points, type));
  for (const point of points.slice(1)) {
    if ('count' in point && point.count === 0n) continue;
    if (point.startTime < merged.startTime) merged.startTime = point.startTime;
    if ('explicitBounds' in merged && 'explicitBounds' in point) addHistogram(merged, point);
    if ('scale' in merged && 'scale' in point) addExponential(merged, point);
  }
  return merged;
}

/** All take the type of the first. As in the Collector, a double adds nothing to a total of integers. */
function valuesOf(points: Point[], type: AggregationType): Numeric[] {
  const values = points.map((point) => ('value' in point ? point.value : null) ?? 0);
  if (typeof values[0] === 'number') return values.map(Number);
  const isTotal = type === 'sum' || type === 'mean';
  return values.map((value) => (typeof value === 'bigint' ? value : isTotal ? 0n : truncateToInt64(value)));
}

/** Integers stay exact, and their mean and median are rounded toward zero. */
const FOLDS: Record<AggregationType, (values: Numeric[]) => Numeric> = {
  sum,
  mean,
  count: (values) => (typeof values[0] === 'bigint' ? BigInt(values.length) : values.length),
  min: (values) => values.reduce((a, b) => (b < a ? b : a)),
  max: (values) => values.reduce((a, b) => (b > a ? b : a)),
  median: (values) =>
    mean(
      values.toSorted((a, b) => (a < b ? -1 : Number(a > b))).slice((values.length - 1) >> 1, (values.length >> 1) + 1),
    ),
};

function sum(values: Numeric[]): Numeric {
  return values.reduce((a, b) => (typeof a === 'bigint' && typeof b === 'bigint' ? a + b : Number(a) + Number(b)));
}

function mean(values: Numeric[]): Numeric {
  const total = sum(values);
  return typeof total === 'bigint' ? total / BigInt(values.length) : total / values.length;
}

function addTotals(into: DistributionPoint, point: DistributionPoint): void {
  for (const key of ['min', 'max'] as const) {
    const [ours, theirs] = [into[key], point[key]];
    into[key] = ours === null || theirs === null ? theirs : Math[key](ours, theirs);
  }
  into.count += point.count;
  into.sum = (into.sum ?? 0) + (point.sum ?? 0);
  for (const exemplar of point.exemplars) into.exemplars.push(exemplar);
}

function addHistogram(into: HistogramPoint, point: HistogramPoint): void {
  addTotals(into, point);
  into.bucketCounts = into.bucketCounts.map((count, index) => count + (point.bucketCounts[index] ?? 0n));
}

function addExponential(into: ExponentialHistogramPoint, point: ExponentialHistogramPoint): void {
  addTotals(into, point);
  into.zeroCount += point.zeroCount;
  for (let scale = into.scale; ; scale--) {
    const sumOf = (side: 'positive' | 'negative'): SparseBuckets =>
      addBuckets(addBuckets(new Map(), into[side], into.scale - scale), point[side], point.scale - scale);
    const [positive, negative] = [sumOf('positive'), sumOf('negative')];
    if (Math.max(rangeOf(positive).length, rangeOf(negative).length) > MAX_BUCKETS) continue;
    Object.assign(into, { scale, positive: toDense(positive), negative: toDense(negative) });
    return;
  }
}
