/** Turns a series' values into the data point of each metric type. */
import { newExponentialHistogramPoint, newHistogramPoint, newSummaryPoint } from '../../../otlp/create';
import type { DistributionPoint, ExponentialHistogramPoint, HistogramPoint, SummaryPoint } from '../../../otlp/model';

/** The bounds that the semantic conventions advise for request durations, in seconds. */
const BOUNDS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];
const SCALE = 2;

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function statistics(values: number[]): Pick<DistributionPoint, 'count' | 'sum' | 'min' | 'max'> {
  return { count: BigInt(values.length), sum: total(values), min: Math.min(...values), max: Math.max(...values) };
}

function tally(indexes: number[], length: number): bigint[] {
  return Array.from({ length }, (_, bucket) => BigInt(indexes.filter((index) => index === bucket).length));
}

/** Cumulative: adds the values to the series' earlier point. */
export function histogramPoint(values: number[], earlier = newHistogramPoint()): HistogramPoint {
  const indexes = values.map((value) => BOUNDS.filter((bound) => bound < value).length);
  return {
    ...newHistogramPoint(),
    count: earlier.count + BigInt(values.length),
    sum: (earlier.sum ?? 0) + total(values),
    min: Math.min(earlier.min ?? Infinity, ...values),
    max: Math.max(earlier.max ?? 0, ...values),
    explicitBounds: BOUNDS,
    bucketCounts: tally(indexes, BOUNDS.length + 1).map((count, index) => count + (earlier.bucketCounts[index] ?? 0n)),
  };
}

/** Delta, of at least one positive value. */
export function exponentialPoint(values: number[]): ExponentialHistogramPoint {
  const indexes = values.map((value) => Math.ceil(Math.log2(value) * 2 ** SCALE) - 1);
  const offset = Math.min(...indexes);
  const bucketCounts = tally(
    indexes.map((index) => index - offset),
    Math.max(...indexes) - offset + 1,
  );
  return { ...newExponentialHistogramPoint(), ...statistics(values), scale: SCALE, positive: { offset, bucketCounts } };
}

/** The count and the sum are cumulative; the quantiles are of the `recent` values. */
export function summaryPoint(values: number[], recent: number[], earlier = newSummaryPoint()): SummaryPoint {
  const sorted = recent.toSorted((a, b) => a - b);
  return {
    ...newSummaryPoint(),
    count: earlier.count + BigInt(values.length),
    sum: earlier.sum + total(values),
    quantiles: [0.5, 0.9, 0.99].map((quantile) => ({
      quantile,
      value: sorted[Math.ceil(quantile * sorted.length) - 1] ?? 0,
    })),
  };
}
