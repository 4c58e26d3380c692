/** A metric's point as the values of the embedded metric format. */
import QuickLRU from 'quick-lru';
import { FLAG_NO_RECORDED_VALUE, TEMPORALITY_CUMULATIVE } from '../../../otlp/model';
import type { ExponentialHistogramPoint, Metric, NumberPoint, Point, SummaryPoint } from '../../../otlp/model';
import type { Json } from '../../vendor-records/json';
import type { MappingNotes } from '../../mapping-notes';
import { noteLost } from '../../vendor-records/mapping';

const MAX_SERIES = 100_000;
const MAX_VALUES = 100;

export interface EmfValue {
  /** After the metric's name. */
  suffix?: string;
  quantile?: number;
  value: Json;
}

/** CloudWatch adds up what it is sent, so a running total goes as its growth since the point before. */
export class Totals {
  private readonly last = new QuickLRU<string, number[]>({ maxSize: MAX_SERIES });

  /** Undefined for a series' first point. A total that fell has begun again. */
  growth(series: string, totals: number[]): number[] | undefined {
    const before = this.last.get(series);
    this.last.set(series, totals);
    if (!before) return undefined;
    return (totals[0] ?? 0) < (before[0] ?? 0) ? totals : totals.map((total, index) => total - (before[index] ?? 0));
  }
}

export interface ValueOptions {
  /** The growth of this point's series, or undefined if the point only sets the baseline. */
  growthOf(totals: number[]): number[] | undefined;
  isFromPrometheus: boolean;
  isDetailed: boolean;
  notes: MappingNotes | undefined;
}

export function hasValue(point: Point): boolean {
  if (point.flags & FLAG_NO_RECORDED_VALUE) return false;
  if ('value' in point) return point.value !== null && Number.isFinite(Number(point.value));
  const numbers = 'quantiles' in point ? point.quantiles.map(({ value }) => value) : [point.min, point.max];
  return [point.sum, ...numbers].every((number) => Number.isFinite(number ?? 0));
}

function ofNumber({ data }: Metric, point: NumberPoint, options: ValueOptions): EmfValue[] {
  const value = Number(point.value);
  if (data.type !== 'sum' || data.temporality !== TEMPORALITY_CUMULATIVE) return [{ value }];
  const [growth] = options.growthOf([value]) ?? [];
  if (growth === undefined) return [];
  const warning = data.isMonotonic ? '' : ' That misleads for a sum that can fall: make it a gauge first.';
  options.notes?.changed('value', `The total ${value} is sent as its growth, ${growth}.${warning}`);
  return [{ value: growth }];
}

function ofSummary(point: SummaryPoint, options: ValueOptions): EmfValue[] {
  const totals = [Number(point.count), point.sum];
  const [count, sum] = (options.isFromPrometheus ? options.growthOf(totals) : totals) ?? [];
  if (count === undefined) return [];
  const { quantiles } = point;
  if (options.isFromPrometheus) options.notes?.changed('count, sum', 'They are sent as their growth.');
  if (options.isDetailed) return [{ suffix: '_sum', value: sum }, { suffix: '_count', value: count }, ...quantiles];
  if (quantiles.length > 0)
    options.notes?.changed('quantiles', 'Only the first and last are sent, as Min and Max. See detailed_metrics.');
  return [{ value: { Max: quantiles.at(-1)?.value ?? 0, Min: quantiles[0]?.value ?? 0, Count: count, Sum: sum } }];
}

/** From the highest bucket down, each as its middle, in parts of at most 100. The first part has the whole sum. */
function ofExponential(point: ExponentialHistogramPoint, notes: MappingNotes | undefined): EmfValue[] {
  const bound = (index: number): number => 2 ** (index * 2 ** -point.scale);
  const { positive, negative } = point;
  const buckets = [
    ...positive.bucketCounts
      .map((count, index) => ({ count, low: bound(positive.offset + index), high: bound(positive.offset + index + 1) }))
      .reverse(),
    { count: point.zeroCount, low: 0, high: 0 },
    ...negative.bucketCounts.map((count, index) => ({
      count,
      low: -bound(negative.offset + index + 1),
      high: -bound(negative.offset + index),
    })),
  ].filter(({ count }) => count > 0n);
  if (buckets.length > 0) notes?.changed('buckets', 'Each is sent as its middle value, with its count.');
  const parts = Math.ceil(buckets.length / MAX_VALUES) || 1;
  return Array.from({ length: parts }, (_, index) => {
    const part = buckets.slice(index * MAX_VALUES, (index + 1) * MAX_VALUES);
    return {
      value: {
        Values: part.map(({ low, high }) => (low + high) / 2),
        Counts: part.map(({ count }) => count),
        Max: (index === 0 ? point.max : part[0]?.high) ?? 0,
        Min: (index === parts - 1 ? point.min : part.at(-1)?.low) ?? 0,
        Count: part.length > 0 ? part.reduce((total, { count }) => total + count, 0n) : point.count,
        Sum: (index === 0 && point.sum) || 0,
      },
    };
  });
}

/** None for a point that only sets a baseline. */
export function valuesOf(metric: Metric, point: Point, options: ValueOptions): EmfValue[] {
  const { notes } = options;
  if ('value' in point) return ofNumber(metric, point, options);
  if ('quantiles' in point) return ofSummary(point, options);
  if ('temporality' in metric.data && metric.data.temporality === TEMPORALITY_CUMULATIVE) {
    notes?.changed(
      'metric.temporality',
      'A cumulative histogram is sent as it is, so CloudWatch counts its past again each time. Put cumulativetodelta before this exporter.',
    );
  }
  if (point.min === null || point.max === null) notes?.changed('min, max', 'What the point lacks is sent as 0.');
  if ('scale' in point) return ofExponential(point, notes);
  noteLost(
    notes,
    '',
    point,
    ['bucketCounts', 'explicitBounds'],
    'Only Count, Sum, Min and Max are sent, so there are no percentiles.',
  );
  return [{ value: { Max: point.max ?? 0, Min: point.min ?? 0, Count: point.count, Sum: point.sum ?? 0 } }];
}
