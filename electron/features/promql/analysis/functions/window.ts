/** The samples of one series that a range covers at one step. */
import type { Notes } from '../errors';
import type { Histogram } from '../histograms/native';
import { interpolate } from '../selectors';
import { firstAfter, indexesWhere, pick, type Samples } from '../series';
import type { Extension } from '../syntax/ast';

export interface Window {
  samples: Samples;
  /** The samples from index `from` up to, and without, `to`. There is at least one. */
  from: number;
  to: number;
  /** A range leaves out its start, and includes its end. */
  start: number;
  end: number;
  /** The step's own time, which `offset` and `@` do not move. */
  time: number;
  extension?: Extension;
  notes: Notes;
  /** Whether any of the series' values is below the one before, once that is known. */
  everFalls?: boolean;
}

/** Sets the window's indexes for its times. False if it holds no sample. */
export function locate(window: Window, lookback: number): boolean {
  const { samples, start, end, extension } = window;
  const { times } = samples;
  window.from = firstAfter(times, start);
  window.to = firstAfter(times, end);
  if (!extension) return window.to > window.from;
  // An extended range also has the sample before it, and a smoothed one the sample after it.
  const reachesOn = times[window.to - 1] !== end && (times[window.to] ?? Infinity) <= end + lookback;
  if (extension === 'smoothed' && reachesOn) window.to++;
  if (window.to === window.from) return false;
  if ((times[window.from - 1] ?? -Infinity) > start - lookback) window.from--;
  return (times[window.from] ?? Infinity) <= end;
}

/** The samples of an extended range, with one at each of its ends. */
export function withEnds({ samples, from, to, start, end, extension }: Window, isCounter: boolean): Samples {
  const [firstTime = NaN, lastTime = NaN] = [samples.times[from], samples.times[to - 1]];
  const isSmoothed = extension === 'smoothed';
  const left = isSmoothed && firstTime < start ? interpolate(samples, from, start, isCounter) : samples.values[from];
  const right = lastTime > end ? interpolate(samples, to - 2, end, isCounter) : samples.values[to - 1];
  const inner = [firstTime <= start ? from + 1 : from, lastTime >= end ? to - 1 : to] as const;
  return {
    labels: samples.labels,
    times: Float64Array.from([start, ...samples.times.subarray(...inner), end]),
    values: Float64Array.from([left ?? NaN, ...samples.values.subarray(...inner), right ?? NaN]),
  };
}

/** Without its histograms, which most functions have no meaning for. */
export function floatsOf({ samples, from, to, notes }: Window): Pick<Samples, 'times' | 'values'> {
  const { times, values, histograms } = samples;
  if (!histograms) return { times: times.subarray(from, to), values: values.subarray(from, to) };
  const indexes = indexesWhere(to - from, (at) => !histograms[from + at]).map((at) => from + at);
  if (indexes.length < to - from) notes.inform('ignored histograms in a function that takes floats');
  return pick(samples, indexes);
}

/** Undefined if it has only floats. If it has both kinds, there is no result, and the list is empty. */
export function histogramsOf({ samples, from, to, notes }: Window): Histogram[] | undefined {
  const histograms = samples.histograms?.slice(from, to).filter((histogram) => histogram !== undefined);
  if (!histograms?.length) return undefined;
  if (histograms.length === to - from) return histograms;
  notes.warn('encountered a mix of histograms and floats in a range');
  return [];
}
