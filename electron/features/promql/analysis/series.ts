/** What the evaluator reads, and what it computes with. Times are milliseconds since the epoch. */
import { labelsKey, type Labels } from '../../../formats/prometheus/samples';
import { SERIES_COST, type Budget } from './budget';
import { executionError, type Notes } from './errors';
import { sizeOf, type Histogram } from './histograms/native';
import { labelsText, sortKey, compareText } from './labels';
import type { Matcher } from './syntax/ast';

/** One series' samples, by rising time. */
export interface Samples {
  labels: Labels;
  times: Float64Array;
  values: Float64Array;
  /** Where there is one, it is the sample, in place of the value. */
  histograms?: (Histogram | undefined)[];
  /** 1 where the sample is a staleness marker. */
  stale?: Uint8Array;
}

export interface SeriesSource {
  /** The series that meet every matcher, each once, with at least their samples from `from` to `to`. */
  select(matchers: Matcher[], from: number, to: number): Promise<Samples[]>;
}

/** The times at which an expression is evaluated. */
export interface Grid {
  start: number;
  step: number;
  count: number;
}

export const timeAt = ({ start, step }: Grid, index: number): number => start + index * step;

export interface Context {
  source: SeriesSource;
  budget: Budget;
  notes: Notes;
  lookback: number;
  grid: Grid;
}

export type Value = number | Histogram;

/** One series of an instant vector, with its value at each time of the grid. */
export class Series {
  readonly values: Float64Array;
  readonly present: Uint8Array;
  histograms: (Histogram | undefined)[] | undefined;
  isEmpty = true;
  private readonly budget: Budget;

  constructor(
    public labels: Labels,
    { grid, budget }: Context,
  ) {
    budget.take(grid.count + SERIES_COST);
    this.budget = budget;
    this.values = new Float64Array(grid.count);
    this.present = new Uint8Array(grid.count);
  }

  get(step: number): Value | undefined {
    return this.present[step] ? (this.histograms?.[step] ?? this.values[step]) : undefined;
  }

  /** Undefined for a histogram too. */
  float(step: number): number | undefined {
    return this.present[step] && !this.histograms?.[step] ? this.values[step] : undefined;
  }

  set(step: number, value: Value | undefined): void {
    if (value === undefined) return;
    this.present[step] = 1;
    this.isEmpty = false;
    if (typeof value === 'number') this.values[step] = value;
    else {
      this.budget.take(sizeOf(value));
      (this.histograms ??= [])[step] = value;
    }
  }

  /** How many samples the work on one step is worth. */
  get weight(): number {
    return this.histograms ? HISTOGRAM_WORK : 1;
  }
}

export const HISTOGRAM_WORK = 500;

export type Vector = Series[];

/** A series with a value for each step at which `valueAt` gives one. */
export async function seriesOf(
  labels: Labels,
  context: Context,
  work: number,
  valueAt: (step: number) => Value | undefined,
): Promise<Series> {
  const { budget, grid } = context;
  const series = new Series(labels, context);
  await budget.repeat(grid.count, work, (step) => series.set(step, valueAt(step)));
  if (budget.isDue(SERIES_COST * 10)) await budget.pause();
  return series;
}

/** A series for each series, with a value for each value. */
export async function mapVector(
  vector: Vector,
  context: Context,
  relabel: (labels: Labels) => Labels,
  convert: (value: Value, step: number) => Value | undefined,
): Promise<Vector> {
  const results: Vector = [];
  for (const series of vector) {
    results.push(
      await seriesOf(relabel(series.labels), context, series.weight, (step) => {
        const value = series.get(step);
        return value === undefined ? undefined : convert(value, step);
      }),
    );
  }
  return distinct(results, context);
}

/** Without empty series. Those with the same labels become one, which they can only if they never coincide. */
export async function distinct(vector: Vector, { budget, grid }: Context): Promise<Vector> {
  const byLabels = new Map<string, Series>();
  await budget.each(vector, (series) => {
    if (series.isEmpty) return;
    const key = labelsKey(series.labels);
    const first = byLabels.get(key);
    if (!first) return void byLabels.set(key, series);
    for (let step = 0; step < grid.count; step++) {
      if (first.present[step] && series.present[step]) {
        throw executionError(`vector cannot contain metrics with the same labelset: ${labelsText(series.labels)}`);
      }
      first.set(step, series.get(step));
    }
  });
  return [...byLabels.values()];
}

export interface Group<Member> {
  labels: Labels;
  members: [Member, ...Member[]];
}

/** By the key of the labels that `labelsOf` gives. */
export async function groupSeries<Member extends { labels: Labels }>(
  all: Member[],
  budget: Budget,
  labelsOf: (labels: Labels) => Labels,
): Promise<Map<string, Group<Member>>> {
  const groups = new Map<string, Group<Member>>();
  await budget.each(all, (member) => {
    const labels = labelsOf(member.labels);
    const key = labelsKey(labels);
    const group = groups.get(key);
    if (group) group.members.push(member);
    else groups.set(key, { labels, members: [member] });
  });
  return groups;
}

export async function sortByLabels<Item extends { labels: Labels }>(items: Item[], budget: Budget): Promise<Item[]> {
  const keyed = await budget.map(items, (item) => ({ item, key: sortKey(item.labels) }));
  return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ item }) => item);
}

/** The index of the first time that is later than `time`. */
export function firstAfter(times: Float64Array, time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((times[middle] ?? Infinity) > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The samples at these indexes, in that order. */
export function pick({ labels, times, values, histograms, stale }: Samples, indexes: Uint32Array): Samples {
  const take = <Column extends Float64Array | Uint8Array>(from: Column, into: Column): Column => {
    for (let at = 0; at < indexes.length; at++) into[at] = from[indexes[at] ?? 0] ?? 0;
    return into;
  };
  return {
    labels,
    times: take(times, new Float64Array(indexes.length)),
    values: take(values, new Float64Array(indexes.length)),
    histograms: histograms && Array.from(indexes, (index) => histograms[index]),
    stale: stale && take(stale, new Uint8Array(indexes.length)),
  };
}

export function indexesWhere(length: number, isWanted: (index: number) => boolean): Uint32Array {
  const indexes = new Uint32Array(length);
  let count = 0;
  for (let index = 0; index < length; index++) if (isWanted(index)) indexes[count++] = index;
  return indexes.subarray(0, count);
}
