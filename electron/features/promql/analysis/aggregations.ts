import type { Labels } from '../../../formats/prometheus/samples';
import { executionError } from './errors';
import { decimalText } from './format';
import { addAll, divide, type Histogram } from './histograms/native';
import { groupLabels, sortKey } from './labels';
import { distinct, groupSeries, Series, seriesOf } from './series';
import type { Context, Group, Value, Vector } from './series';
import { deviation, max, mean, min, quantile, sum, variance } from './statistics';
import type { Aggregation } from './syntax/ast';
import { isIn } from './syntax/signatures';

const REDUCERS = {
  sum,
  avg: mean,
  min,
  max,
  stddev: deviation,
  stdvar: variance,
  quantile: (values: Float64Array, q: number) => quantile(q, values),
  count: (values: Float64Array) => values.length,
  group: () => 1,
};
type Reducer = keyof typeof REDUCERS;

export function checkQuantiles(quantiles: Float64Array, { notes }: Context): void {
  const invalid = quantiles.find((q) => !(q >= 0 && q <= 1));
  if (invalid !== undefined) notes.warn(`quantile value should be between 0 and 1, got ${invalid}`);
}

const workOf = (members: Vector): number => members.reduce((work, { weight }) => work + weight, 0);

function reduce(
  name: Reducer,
  { labels, members }: Group<Series>,
  parameter: Float64Array,
  context: Context,
): Promise<Series> {
  const reducer: (values: Float64Array, parameter: number) => number = REDUCERS[name];
  const floats = new Float64Array(members.length);
  const [counts, adds] = [name === 'count' || name === 'group', name === 'sum' || name === 'avg'];
  return seriesOf(labels, context, workOf(members), (step): Value | undefined => {
    let floatCount = 0;
    const histograms: Histogram[] = [];
    for (const series of members) {
      if (!series.present[step]) continue;
      const histogram = series.histograms?.[step];
      if (!histogram || counts) floats[floatCount++] = series.values[step] ?? NaN;
      else if (!adds) context.notes.inform(`ignored histogram in ${name} aggregation`);
      else histograms.push(histogram);
    }
    if (histograms.length === 0)
      return floatCount > 0 ? reducer(floats.subarray(0, floatCount), parameter[step] ?? NaN) : undefined;
    if (floatCount === 0) return divide(addAll(histograms), name === 'avg' ? histograms.length : 1);
    context.notes.warn('encountered a mix of histograms and floats for aggregation');
    return undefined;
  });
}

/** Sorts numbers, rising with a sign of 1. NaN comes last either way. */
export const byValue = (a: number, b: number, sign: 1 | -1): number =>
  Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || (a < b ? -sign : a > b ? sign : 0);

/** From 0 to 1, and always the same for the same labels. */
function placeOf(labels: Labels): number {
  let hash = 0;
  for (const character of sortKey(labels)) {
    hash = Math.imul(hash ^ character.charCodeAt(0), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return (hash >>> 0) / 2 ** 32;
}

/** Gives the members that are kept at a step, in their order. */
function chooser(name: string, members: Vector, { notes }: Context): (step: number, parameter: number) => Vector {
  if (name === 'limitk') return (step, k) => members.filter(({ present }) => present[step]).slice(0, Math.max(k, 0));
  if (name === 'limit_ratio') {
    const places = members.map(({ labels }) => placeOf(labels));
    const isKept = (place: number, ratio: number): boolean => (ratio < 0 ? place >= 1 + ratio : place < ratio);
    return (step, ratio) => members.filter(({ present }, at) => present[step] && isKept(places[at] ?? 0, ratio));
  }
  if (members.some(({ histograms }) => histograms)) notes.inform(`ignored histogram in ${name} aggregation`);
  const sign = name === 'topk' ? -1 : 1;
  return (step, k) =>
    members
      .filter((series) => series.float(step) !== undefined)
      .sort((a, b) => byValue(a.values[step] ?? NaN, b.values[step] ?? NaN, sign))
      .slice(0, Math.max(k, 0));
}

async function choose(name: string, members: Vector, parameter: Float64Array, context: Context): Promise<Vector> {
  const chosenAt = chooser(name, members, context);
  const results = new Map<Series, Series>();
  await context.budget.repeat(context.grid.count, 10 * members.length, (step) => {
    for (const series of chosenAt(step, parameter[step] ?? 0)) {
      const result = results.get(series) ?? new Series(series.labels, context);
      results.set(series, result);
      result.set(step, series.get(step));
    }
  });
  return [...results.values()];
}

export async function aggregate(
  { name, grouping }: Aggregation,
  vector: Vector,
  parameter: Float64Array,
  context: Context,
): Promise<Vector> {
  if (name === 'quantile') checkQuantiles(parameter, context);
  else if (parameter.some(Number.isNaN))
    throw executionError(`${name === 'limit_ratio' ? 'Ratio' : 'Parameter'} value is NaN`);
  else if (name === 'limit_ratio' && parameter.some((ratio) => Math.abs(ratio) > 1)) {
    context.notes.warn('ratio value should be between -1 and 1');
  }
  const results: Vector[] = [];
  for (const group of (await groupSeries(vector, context.budget, (labels) => groupLabels(labels, grouping))).values()) {
    results.push(
      isIn(REDUCERS, name)
        ? [await reduce(name, group, parameter, context)]
        : await choose(name, group.members, parameter, context),
    );
  }
  return results.flat().filter(({ isEmpty }) => !isEmpty);
}

export async function countValues(
  { grouping }: Aggregation,
  vector: Vector,
  label: string,
  context: Context,
): Promise<Vector> {
  const isLeftOut = !grouping.keeps && grouping.names.includes(label);
  const groupOf = (labels: Labels): Labels => groupLabels(new Map(labels).set(label, ''), grouping);
  const results: Vector = [];
  for (const { labels, members } of (await groupSeries(vector, context.budget, groupOf)).values()) {
    const byText = new Map<string, Series>();
    await context.budget.repeat(context.grid.count, 20 * members.length, (step) => {
      for (const value of members.map((series) => series.get(step))) {
        if (value === undefined) continue;
        if (typeof value !== 'number') throw executionError('count_values is not supported for histograms');
        const text = isLeftOut ? '' : decimalText(value);
        const counts = byText.get(text) ?? new Series(text ? new Map(labels).set(label, text) : labels, context);
        if (counts.isEmpty) results.push(counts);
        byText.set(text, counts);
        counts.set(step, (counts.float(step) ?? 0) + 1);
      }
    });
  }
  return distinct(results, context);
}
