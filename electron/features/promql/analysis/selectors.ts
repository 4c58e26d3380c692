/** Reads the samples that selectors stand for. */
import { executionError } from './errors';
import { firstAfter, indexesWhere, pick, seriesOf, sortByLabels, timeAt } from './series';
import type { Context, Samples, Series, Value, Vector } from './series';
import type { RangeSelector, Selector, Timing } from './syntax/ast';

/** The time that a selector or subquery looks back from at a step. */
export const referenceTime = ({ at, offset = 0 }: Timing, { grid }: Context, step: number): number =>
  (at ?? timeAt(grid, step)) - offset;

export const sampleAt = ({ values, histograms }: Samples, index: number): Value =>
  histograms?.[index] ?? values[index] ?? NaN;

function withoutMarkers(samples: Samples): Samples {
  const { stale } = samples;
  return stale
    ? pick(
        { ...samples, stale: undefined },
        indexesWhere(stale.length, (index) => !stale[index]),
      )
    : samples;
}

async function select(selector: Selector | RangeSelector, before: number, context: Context): Promise<Samples[]> {
  const { matchers, extension } = selector;
  const from = referenceTime(selector, context, 0) - before + 1;
  const to =
    referenceTime(selector, context, context.grid.count - 1) + (extension === 'smoothed' ? context.lookback : 0);
  const found = await context.source.select(matchers, from, to);
  if (extension && found.some(({ histograms }) => histograms)) {
    throw executionError(`${extension} is not supported for exponential histograms`);
  }
  return sortByLabels(found, context.budget);
}

export async function selectRange(selector: RangeSelector, context: Context): Promise<Samples[]> {
  const found = await select(selector, selector.range + (selector.extension ? context.lookback : 0), context);
  return context.budget.map(found, withoutMarkers);
}

/** On the line between a sample and the next. A counter that fell in between began again from 0. */
export function interpolate({ times, values }: Samples, index: number, time: number, isCounter: boolean): number {
  const [from = NaN, to = NaN, before = NaN, after = NaN] = [
    times[index],
    times[index + 1],
    values[index],
    values[index + 1],
  ];
  const base = isCounter && after < before ? 0 : before;
  return base + ((after - base) * (time - from)) / (to - from);
}

/** At each step, the latest sample within the lookback, unless that is a staleness marker. `read` gives its value. */
export async function selectInstant(selector: Selector, context: Context, read = sampleAt): Promise<Vector> {
  const { lookback } = context;
  const isSmoothed = selector.extension === 'smoothed';
  const vector: Vector = [];
  for (const found of await select(selector, lookback, context)) {
    const samples = isSmoothed ? withoutMarkers(found) : found;
    const { labels, times, stale } = samples;
    const series = await seriesOf(labels, context, 4, (step) => {
      const time = referenceTime(selector, context, step);
      const index = firstAfter(times, time) - 1;
      if (index < 0 || (times[index] ?? 0) <= time - lookback || stale?.[index]) return undefined;
      const isBetween = isSmoothed && times[index] !== time && (times[index + 1] ?? Infinity) <= time + lookback;
      return isBetween && read === sampleAt ? interpolate(samples, index, time, false) : read(samples, index);
    });
    if (!series.isEmpty) vector.push(series);
  }
  return vector;
}

/** The time of each sample, in seconds. */
export const selectTimes = (selector: Selector, context: Context): Promise<Vector> =>
  selectInstant(selector, context, ({ times }, index) => (times[index] ?? NaN) / 1000);

/** The values that a series has, with their times. */
export function toSamples({ labels, values, present, histograms }: Series, times: Float64Array): Samples {
  return pick(
    { labels, times, values, histograms },
    indexesWhere(present.length, (step) => present[step] === 1),
  );
}
