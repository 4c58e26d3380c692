/** The functions that make one value of a series' samples in a range. */
import { executionError } from '../errors';
import { addAll, areEqual, divide, isReset } from '../histograms/native';
import { sampleAt } from '../selectors';
import type { Value } from '../series';
import { deviation, fitLine, max, mean, min, quantile, sum, variance } from '../statistics';
import type { RANGE_SIGNATURES } from '../syntax/signatures';
import { change, lastChange } from './rates';
import { floatsOf, histogramsOf, type Window } from './window';

/** `a` and `b` are its scalar arguments. */
export type RangeFunction = (window: Window, a: number, b: number) => Value | undefined;

function ofFloats(
  least: number,
  reduce: (values: Float64Array, times: Float64Array, window: Window, a: number, b: number) => number,
): RangeFunction {
  return (window, a, b) => {
    const { values, times } = floatsOf(window);
    return values.length < least ? undefined : reduce(values, times, window, a, b);
  };
}

function total(window: Window, isMean: boolean): Value | undefined {
  const histograms = histogramsOf(window);
  if (!histograms) return (isMean ? mean : sum)(window.samples.values.subarray(window.from, window.to));
  return histograms.length > 0 ? divide(addAll(histograms), isMean ? histograms.length : 1) : undefined;
}

/** Counts the neighbouring samples that `differ`. A float and a histogram always do. */
function countPairs(differ: (before: Value, after: Value) => boolean): RangeFunction {
  return ({ samples, from, to }) => {
    let count = 0;
    for (let at = from + 1; at < to; at++) if (differ(sampleAt(samples, at - 1), sampleAt(samples, at))) count++;
    return count;
  };
}

/** The last time that it had that value. */
function timeOf(extreme: (values: Float64Array) => number): RangeFunction {
  return ofFloats(1, (values, times) => (times.at(values.lastIndexOf(extreme(values))) ?? NaN) / 1000);
}

function medianDeviation(values: Float64Array): number {
  const median = values.some(Number.isNaN) ? NaN : quantile(0.5, values);
  return quantile(
    0.5,
    values.map((value) => Math.abs(value - median)),
  );
}

/** Holt's linear method. */
function smooth(values: Float64Array, smoothing: number, trending: number): number {
  for (const [name, factor] of [
    ['smoothing', smoothing],
    ['trend', trending],
  ] as const) {
    if (factor <= 0 || factor >= 1)
      throw executionError(`invalid ${name} factor: expected 0 < factor < 1, got ${factor}`);
  }
  let [level = NaN] = values;
  let trend = (values[1] ?? NaN) - level;
  for (const value of values.subarray(1)) {
    const next = smoothing * value + (1 - smoothing) * (level + trend);
    trend = trending * (next - level) + (1 - trending) * trend;
    level = next;
  }
  return level;
}

export const RANGE_FUNCTIONS: Record<keyof typeof RANGE_SIGNATURES, RangeFunction> = {
  rate: (window) => change(window, true, true),
  increase: (window) => change(window, true, false),
  delta: (window) => change(window, false, false),
  irate: (window) => lastChange(window, true),
  idelta: (window) => lastChange(window, false),
  resets: countPairs((before, after) => {
    if (typeof before === 'number') return typeof after !== 'number' || after < before;
    return typeof after === 'number' || isReset(before, after);
  }),
  changes: countPairs((before, after) => {
    if (typeof before === 'number') return before !== after && !Object.is(before, after);
    return typeof after === 'number' || !areEqual(before, after);
  }),
  deriv: ofFloats(2, (values, times) => fitLine(times, values, times[0] ?? 0).slope),
  predict_linear: ofFloats(2, (values, times, { time }, seconds) => {
    const { slope, at0 } = fitLine(times, values, time);
    return slope * seconds + at0;
  }),
  double_exponential_smoothing: ofFloats(2, (values, _times, _window, a, b) => smooth(values, a, b)),
  sum_over_time: (window) => total(window, false),
  avg_over_time: (window) => total(window, true),
  min_over_time: ofFloats(1, min),
  max_over_time: ofFloats(1, max),
  stddev_over_time: ofFloats(1, deviation),
  stdvar_over_time: ofFloats(1, variance),
  mad_over_time: ofFloats(1, medianDeviation),
  quantile_over_time: ofFloats(1, (values, _times, _window, q) => quantile(q, values)),
  count_over_time: ({ from, to }) => to - from,
  present_over_time: () => 1,
  first_over_time: ({ samples, from }) => sampleAt(samples, from),
  last_over_time: ({ samples, to }) => sampleAt(samples, to - 1),
  ts_of_first_over_time: ({ samples, from }) => (samples.times[from] ?? NaN) / 1000,
  ts_of_last_over_time: ({ samples, to }) => (samples.times[to - 1] ?? NaN) / 1000,
  ts_of_min_over_time: timeOf(min),
  ts_of_max_over_time: timeOf(max),
};
