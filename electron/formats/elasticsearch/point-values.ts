/** A metric point as the value of a field, with the dynamic template that gives the field its type. */
import { lowerBound } from '../../otlp/exponential-buckets';
import { TEMPORALITY_CUMULATIVE } from '../../otlp/model';
import type { ExponentialHistogramPoint, HistogramPoint, Metric, Point } from '../../otlp/model';
import type { MappingNotes } from '../mapping-notes';
import type { Json } from '../vendor-records/json';
import { noteLost } from '../vendor-records/mapping';
import { hasHint } from './routing';

export interface PointValue {
  value: Json;
  templates: { otel: string; ecs: string };
  /** With the hint `_doc_count`, how many documents the point counts as. */
  documentCount?: bigint;
}

type Bucket = [count: bigint, value: number];

const middle = (lower: number, upper: number): number => lower + (upper - lower) / 2;

function explicitBuckets(
  { bucketCounts, explicitBounds: bounds, count, sum }: HistogramPoint,
  isRaw: boolean,
): Bucket[] {
  if (bucketCounts.length > 0 && bucketCounts.length !== bounds.length + 1) {
    throw new Error('the counts of a histogram do not fit its bounds');
  }
  if (bounds.length === 0) return [[count, (sum ?? 0) / Number(count)]];
  const buckets = bounds.map((upper, index): Bucket => {
    const lower = bounds[index - 1] ?? Math.min(upper, 0);
    return [bucketCounts[index] ?? 0n, isRaw ? upper : middle(lower, upper)];
  });
  const overflow = bucketCounts.at(-1) ?? 0n;
  // Values must rise, so two buckets can't both stand at the last bound.
  const last = isRaw ? buckets.findLast(([each]) => each > 0n) : undefined;
  if (last) last[0] += overflow;
  else buckets.push([overflow, bounds.at(-1) ?? 0]);
  return buckets;
}

function exponentialBuckets(
  { positive, negative, zeroCount, scale }: ExponentialHistogramPoint,
  isRaw: boolean,
): Bucket[] {
  const side = ({ offset, bucketCounts }: typeof positive, sign: number): Bucket[] =>
    bucketCounts.map((count, index) => {
      const [near, far] = [sign * lowerBound(offset + index, scale), sign * lowerBound(offset + index + 1, scale)];
      return [count, isRaw ? Math.max(near, far) : middle(near, far)];
    });
  return [...side(negative, -1).reverse(), [zeroCount, 0], ...side(positive, 1)];
}

/** Throws for a point that Elasticsearch has no field for. */
export function pointValue({ data }: Metric, point: Point, notes?: MappingNotes): PointValue {
  const counted = hasHint(point.attributes, '_doc_count') && { documentCount: 'count' in point ? point.count : 1n };
  if ('exemplars' in point) noteLost(notes, '', point, ['exemplars'], 'a metric field has no place for it');
  if ('value' in point) {
    if (point.value === null || !Number.isFinite(Number(point.value))) throw new Error('the point has no finite value');
    const kind = data.type === 'sum' && data.isMonotonic ? 'counter' : 'gauge';
    const otel = `${kind}_${typeof point.value === 'bigint' ? 'long' : 'double'}`;
    return { value: point.value, templates: { otel, ecs: 'double_metrics' }, ...counted };
  }
  if ('temporality' in data && data.temporality === TEMPORALITY_CUMULATIVE) {
    throw new Error('elasticsearch takes no cumulative histograms: put cumulative_to_delta before it');
  }
  if ('quantiles' in point || hasHint(point.attributes, 'aggregate_metric_double')) {
    notes?.lost('quantiles' in point ? 'quantiles' : 'buckets', 'only the sum and the count are kept');
    const value = { sum: point.sum ?? 0, value_count: point.count };
    return { value, templates: { otel: 'summary', ecs: 'summary_metrics' }, ...counted };
  }
  const isRaw = hasHint(point.attributes, 'histogram:raw');
  notes?.changed('buckets', `each count stands at the ${isRaw ? 'upper bound' : 'middle'} of its bucket`);
  noteLost(notes, '', point, ['sum', 'min', 'max'], 'a histogram field holds only counts and values');
  const all = 'scale' in point ? exponentialBuckets(point, isRaw) : explicitBuckets(point, isRaw);
  const buckets = all.filter(([count]) => count > 0n);
  const value = { counts: buckets.map(([count]) => count), values: buckets.map(([, each]) => each) };
  return { value, templates: { otel: 'histogram', ecs: 'histogram_metrics' }, ...counted };
}
