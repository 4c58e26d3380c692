/** How much a series changed over a range. */
import { add, divide, isReset, multiply, subtract, type Histogram } from '../histograms/native';
import type { Value } from '../series';
import { histogramsOf, withEnds, type Window } from './window';

/** A counter that falls has begun again from 0. */
function floatChange(values: Float64Array, from: number, to: number, isCounter: boolean): number {
  let before = values[from] ?? NaN;
  let change = (values[to - 1] ?? NaN) - before;
  for (let index = from + 1; isCounter && index < to; index++) {
    const value = values[index] ?? NaN;
    if (value < before) change += before;
    before = value;
  }
  return change;
}

function histogramChange(histograms: Histogram[], isCounter: boolean): Histogram | undefined {
  const [first, second] = histograms;
  const last = histograms.at(-1);
  if (!first || !second || !last) return undefined;
  if (!isCounter) return subtract(last, first);
  // What came before an immediate reset has no part in the result, and so must not lower its resolution.
  let change = isReset(first, second) ? last : subtract(last, first);
  let before = second;
  for (const histogram of histograms.slice(2)) {
    if (isReset(before, histogram)) change = add(change, before);
    before = histogram;
  }
  return change;
}

/**
 * Stretches the change between the first and last samples over the range. Where the series seems to begin or end inside
 * the range, that is by half an interval only, and a counter never back past where it would have been 0.
 */
function stretch({ samples, from, to, start, end }: Window, zeroBefore: number): number {
  const firstTime = samples.times[from] ?? NaN;
  const lastTime = samples.times[to - 1] ?? NaN;
  const sampled = (lastTime - firstTime) / 1000;
  const interval = sampled / (to - from - 1);
  const reach = (gap: number): number => (gap >= interval * 1.1 ? interval / 2 : gap);
  const back = reach((firstTime - start) / 1000);
  const toZero = sampled * zeroBefore;
  return (sampled + (toZero < back ? toZero : back) + reach((end - lastTime) / 1000)) / sampled;
}

/** Most counters never fall, and one pass over the series then spares a pass over the range at every step. */
function everFalls(window: Window): boolean {
  const { values } = window.samples;
  return (window.everFalls ??= values.some((value, index) => index > 0 && value < (values[index - 1] ?? NaN)));
}

export function change(window: Window, isCounter: boolean, isPerSecond: boolean): Value | undefined {
  const { samples, from, to, start, end } = window;
  const seconds = isPerSecond ? (end - start) / 1000 : 1;
  if (window.extension) {
    const { values } = withEnds(window, isCounter);
    return floatChange(values, 0, values.length, isCounter) / seconds;
  }
  if (to - from < 2) return undefined;
  const histograms = samples.histograms && histogramsOf(window);
  const total = histograms
    ? histogramChange(histograms, isCounter)
    : floatChange(samples.values, from, to, isCounter && everFalls(window));
  if (total === undefined) return undefined;
  const first = histograms?.[0]?.count ?? samples.values[from] ?? NaN;
  const rise = typeof total === 'number' ? total : total.count;
  const factor = stretch(window, isCounter && rise > 0 && first >= 0 ? first / rise : Infinity) / seconds;
  return typeof total === 'number' ? total * factor : multiply(total, factor);
}

/** Between the last two samples: a counter's rate, or a gauge's difference. */
export function lastChange(window: Window, isRate: boolean): Value | undefined {
  const { samples, from, to } = window;
  if (to - from < 2) return undefined;
  const seconds = isRate ? ((samples.times[to - 1] ?? NaN) - (samples.times[to - 2] ?? NaN)) / 1000 : 1;
  const histograms = samples.histograms && histogramsOf({ ...window, from: to - 2 });
  if (histograms) {
    const total = histogramChange(histograms, isRate);
    return total && divide(total, seconds);
  }
  const [before = NaN, last = NaN] = [samples.values[to - 2], samples.values[to - 1]];
  return (isRate && last < before ? last : last - before) / seconds;
}
