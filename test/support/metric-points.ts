/** Metric points for tests. Times are seconds after an arbitrary epoch; a start of undefined is an absent one. */
import { toAttributes } from '../../electron/otlp/attributes';
import {
  newExponentialHistogramPoint,
  newHistogramPoint,
  newMetric,
  newNumberPoint,
  newSummaryPoint,
} from '../../electron/otlp/create';
import type {
  ExponentialHistogramPoint,
  HistogramPoint,
  Metric,
  MetricData,
  NumberPoint,
  SummaryPoint,
} from '../../electron/otlp/model';
import type { Fields } from './telemetry';

export const EPOCH_MILLIS = 1_700_000_040_000;

export const at = (seconds: number) => BigInt(EPOCH_MILLIS + Math.round(seconds * 1000)) * 1_000_000n;

type Start = number | undefined;

const interval = (start: Start, end: number) => ({ startTime: start === undefined ? 0n : at(start), time: at(end) });
const total = (counts: number[]) => BigInt(counts.reduce((sum, count) => sum + count, 0));

/** A point with only the given fields. It is a number point, unless `blank` is of another kind. */
export function point({ attrs = {}, ...fields }: Fields<any> = {}, blank: object = newNumberPoint()): any {
  return { ...blank, attributes: toAttributes(attrs), ...fields };
}

export function numberPoint(
  start: Start,
  end: number,
  value: NumberPoint['value'],
  more: Partial<NumberPoint> = {},
): NumberPoint {
  return { ...newNumberPoint(), ...interval(start, end), value, ...more };
}

export function histogramPoint(
  start: Start,
  end: number,
  explicitBounds: number[],
  counts: number[],
  more: Partial<HistogramPoint> = {},
): HistogramPoint {
  return {
    ...newHistogramPoint(),
    ...interval(start, end),
    explicitBounds,
    bucketCounts: counts.map(BigInt),
    count: total(counts),
    ...more,
  };
}

/** A side is its offset, then its counts. */
export function exponentialPoint(
  start: Start,
  end: number,
  { scale = 0, zero = 0, zeroThreshold = 0, positive = [0], negative = [0] },
): ExponentialHistogramPoint {
  const side = ([offset = 0, ...counts]: number[]) => ({ offset, bucketCounts: counts.map(BigInt) });
  return {
    ...newExponentialHistogramPoint(),
    ...interval(start, end),
    scale,
    zeroThreshold,
    zeroCount: BigInt(zero),
    positive: side(positive),
    negative: side(negative),
    count: total([zero, ...positive.slice(1), ...negative.slice(1)]),
  };
}

export function summaryPoint(
  start: Start,
  end: number,
  count: number,
  sum: number,
  quantiles: [number, number][],
): SummaryPoint {
  return {
    ...newSummaryPoint(),
    ...interval(start, end),
    count: BigInt(count),
    sum,
    quantiles: quantiles.map(([quantile, value]) => ({ quantile, value })),
  };
}

export const metric = (name: string, data: MetricData, unit = ''): Metric => ({ ...newMetric(), name, unit, data });

export const gauge = (name: string, points: NumberPoint[], unit = '') => metric(name, { type: 'gauge', points }, unit);

/** Cumulative, unless a temporality is given. */
export const counter = (name: string, points: NumberPoint[], temporality = 2) =>
  metric(name, { type: 'sum', isMonotonic: true, temporality, points });

export const histogram = (name: string, points: HistogramPoint[], temporality = 2) =>
  metric(name, { type: 'histogram', temporality, points }, 'ms');
