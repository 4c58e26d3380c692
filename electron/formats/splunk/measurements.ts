/** A metric point as the single numbers that Splunk's metric events hold. */
import type { HistogramPoint, NumberValue, Point, SummaryPoint } from '../../otlp/model';
import type { MappingNotes } from '../mapping-notes';
import { noteLost } from '../vendor-records/mapping';
import { decimalText } from '../vendor-records/text';

const NO_PLACE = 'a Splunk metric has no place for it';

export interface Measurement {
  name: string;
  value: bigint | number | string | undefined;
  /** A bucket's bound, or a quantile. */
  dimension?: [name: string, value: string];
}

/** JSON has no NaN and no infinity. */
const numberOrText = (value: NumberValue): Measurement['value'] =>
  typeof value === 'number' && !Number.isFinite(value) ? decimalText(value) : (value ?? undefined);

/** Go writes an exponent from a million up, and below a ten-thousandth. */
function dimensionText(value: number): string {
  const size = Math.abs(value);
  const isPlain = !Number.isFinite(value) || size === 0 || (size >= 1e-4 && size < 1e6);
  return isPlain ? decimalText(value) : value.toExponential().replace(/e([-+])(\d)$/, 'e$10$2');
}

function totals(name: string, { sum, count }: HistogramPoint | SummaryPoint): Measurement[] {
  const counted = { name: `${name}_count`, value: count };
  return sum === null || Number.isNaN(sum) ? [counted] : [{ name: `${name}_sum`, value: numberOrText(sum) }, counted];
}

function buckets(name: string, { bucketCounts, explicitBounds }: HistogramPoint): Measurement[] {
  if (bucketCounts.length !== explicitBounds.length + 1) return [];
  let total = 0n;
  return bucketCounts.map((count, index) => ({
    name: `${name}_bucket`,
    value: (total += count),
    dimension: ['le', dimensionText(explicitBounds[index] ?? Infinity)],
  }));
}

/** None for an exponential histogram. */
export function measurementsOf(name: string, point: Point, notes?: MappingNotes): Measurement[] {
  if ('scale' in point) return [];
  noteLost(notes, '', point, ['startTime'], NO_PLACE);
  if ('quantiles' in point) {
    notes?.changed('quantiles', 'an event for each, and for _sum and _count');
    const quantiles = point.quantiles.map(({ quantile, value }): Measurement => ({
      name: `${name}_${decimalText(quantile)}`,
      value: numberOrText(value),
      dimension: ['qt', dimensionText(quantile)],
    }));
    return [...totals(name, point), ...quantiles];
  }
  noteLost(notes, '', point, ['exemplars'], NO_PLACE);
  if ('value' in point) {
    notes?.renamed('name', `metric_name:${name}`);
    return [{ name, value: numberOrText(point.value) }];
  }
  noteLost(notes, '', point, ['min', 'max'], NO_PLACE);
  notes?.changed('bucketCounts', 'an event for each, with the running total, and for _sum and _count');
  return [...totals(name, point), ...buckets(name, point)];
}
