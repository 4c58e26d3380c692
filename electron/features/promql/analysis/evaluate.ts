/** Evaluates a checked query. Each node is computed once, for all steps. */
import type { Labels } from '../../../formats/prometheus/samples';
import { aggregate, byValue, checkQuantiles, countValues } from './aggregations';
import { operation } from './arithmetic';
import { executionError } from './errors';
import { decimalText } from './format';
import { info } from './functions/info';
import { histogramFraction, histogramQuantile } from './functions/of-buckets';
import { absentLabels, labelJoin, labelReplace, relabel, sortByLabel } from './functions/of-labels';
import { VALUE_FUNCTIONS } from './functions/of-values';
import { RANGE_FUNCTIONS } from './functions/over-time';
import { locate, withEnds, type Window } from './functions/window';
import { multiply } from './histograms/native';
import { unnamed } from './labels';
import { referenceTime, selectInstant, selectRange, selectTimes, toSamples } from './selectors';
import {
  distinct,
  HISTOGRAM_WORK,
  indexesWhere,
  mapVector,
  pick,
  Series,
  seriesOf,
  sortByLabels,
  timeAt,
} from './series';
import type { Context, Samples, Vector } from './series';
import { isComparison, isSetOperator, textOf } from './syntax/ast';
import type { Binary, Call, Expr, RangeSelector, Subquery } from './syntax/ast';
import { isIn, type VECTOR_SIGNATURES } from './syntax/signatures';
import { anyPresent, matchVectors, setOperation } from './vector-matching';

export type Result =
  | { type: 'string'; value: string }
  | { type: 'scalar'; value: number }
  | { type: 'vector'; vector: Vector }
  | { type: 'matrix'; matrix: Samples[] };

/** At the grid's one time. */
export async function evaluateInstant(expr: Expr, context: Context): Promise<Result> {
  if (expr.type === 'string') return { type: 'string', value: expr.value };
  if (expr.type === 'scalar') return { type: 'scalar', value: (await scalarOf(expr, context))[0] ?? NaN };
  if (expr.type !== 'matrix') return { type: 'vector', vector: await vectorOf(expr, context) };
  const matrix = await context.budget.map(await matrixOf(expr, context), (samples) => {
    const window = newWindow(samples, expr, context);
    if (!moveWindow(window, expr, context, 0)) return [];
    if (window.extension) return withEnds(window, false);
    return pick(
      samples,
      indexesWhere(window.to, (index) => index >= window.from),
    );
  });
  return { type: 'matrix', matrix: await sortByLabels(matrix.flat(), context.budget) };
}

/** A scalar or an instant vector, at each time of the grid. */
export async function evaluateRange(expr: Expr, context: Context): Promise<Samples[]> {
  const times = await perStep(context, (step) => timeAt(context.grid, step));
  const vector = await sortByLabels(await vectorOf(expr, context), context.budget);
  return context.budget.map(vector, (series) => toSamples(series, times));
}

async function perStep(context: Context, valueAt: (step: number) => number): Promise<Float64Array> {
  return (await seriesOf(new Map(), context, 1, valueAt)).values;
}

/** A scalar is evaluated as one series without labels, which has a value at every step. */
async function scalarOf(expr: Expr | undefined, context: Context): Promise<Float64Array> {
  const [series] = await vectorOf(expr, context);
  return series?.values ?? new Float64Array();
}

async function vectorOf(expr: Expr | undefined, context: Context): Promise<Vector> {
  if (!expr) return [];
  switch (expr.kind) {
    case 'number':
      return [await seriesOf(new Map(), context, 1, () => expr.value)];
    case 'selector':
      return selectInstant(expr, context);
    case 'negation':
      return mapVector(await vectorOf(expr.inner, context), context, unnamed, (value) =>
        typeof value === 'number' ? -value : multiply(value, -1),
      );
    case 'binary':
      return evaluateBinary(expr, context);
    case 'call':
      return evaluateCall(expr, context);
    case 'aggregation': {
      const vector = await vectorOf(expr.inner, context);
      if (expr.name === 'count_values') return countValues(expr, vector, textOf(expr.parameter), context);
      return aggregate(expr, vector, await scalarOf(expr.parameter, context), context);
    }
    default:
      throw new TypeError(`A ${expr.type} has no value at each step.`);
  }
}

async function matrixOf(expr: RangeSelector | Subquery, context: Context): Promise<Samples[]> {
  if (expr.kind === 'range') return selectRange(expr, context);
  // A subquery is evaluated at the multiples of its step, wherever the query's own steps fall.
  const { step, range, inner } = expr;
  const first = Math.floor((referenceTime(expr, context, 0) - range) / step) + 1;
  const count = Math.floor(referenceTime(expr, context, context.grid.count - 1) / step) - first + 1;
  return count > 0 ? evaluateRange(inner, { ...context, grid: { start: first * step, step, count } }) : [];
}

async function evaluateBinary(expr: Binary, context: Context): Promise<Vector> {
  const { operator, returnsBool } = expr;
  const [left, right] = [await vectorOf(expr.left, context), await vectorOf(expr.right, context)];
  if (isSetOperator(operator)) return setOperation(left, right, expr, context);
  const operate = operation(operator, returnsBool, context.notes);
  const labelsOf = isComparison(operator) && !returnsBool ? (labels: Labels) => labels : unnamed;
  if (expr.right.type === 'scalar') {
    return mapVector(left, context, labelsOf, (value, step) => operate(value, right[0]?.values[step] ?? NaN, value));
  }
  if (expr.left.type === 'scalar') {
    return mapVector(right, context, labelsOf, (value, step) => operate(left[0]?.values[step] ?? NaN, value, value));
  }
  return matchVectors(left, right, expr, operate, context);
}

function newWindow(samples: Samples, expr: RangeSelector | Subquery, { notes }: Context): Window {
  const extension = expr.kind === 'range' ? expr.extension : undefined;
  return { samples, from: 0, to: 0, start: 0, end: 0, time: 0, extension, notes };
}

function moveWindow(window: Window, expr: RangeSelector | Subquery, context: Context, step: number): boolean {
  window.time = timeAt(context.grid, step);
  window.end = referenceTime(expr, context, step);
  window.start = window.end - expr.range;
  return locate(window, context.lookback);
}

async function scalarsOf(args: Expr[], context: Context): Promise<Float64Array[]> {
  const scalars: Float64Array[] = [];
  for (const arg of args) if (arg.type === 'scalar') scalars.push(await scalarOf(arg, context));
  return scalars;
}

/** A series for each of the range's, which may have the same labels as another, or no values. */
async function overRange(name: keyof typeof RANGE_FUNCTIONS, args: Expr[], context: Context): Promise<Vector> {
  const { budget, grid } = context;
  const range = args.find((arg) => arg.type === 'matrix');
  if (!range) return [];
  const [a, b] = await scalarsOf(args, context);
  if (a && name === 'quantile_over_time') checkQuantiles(a, context);
  const compute = RANGE_FUNCTIONS[name];
  const keepsName = name === 'last_over_time' || name === 'first_over_time';
  const vector: Vector = [];
  for (const samples of await matrixOf(range, context)) {
    const series = new Series(keepsName ? samples.labels : unnamed(samples.labels), context);
    const window = newWindow(samples, range, context);
    const weight = samples.histograms ? HISTOGRAM_WORK : 1;
    for (let step = 0; step < grid.count; step++) {
      if (moveWindow(window, range, context, step))
        series.set(step, compute(window, a?.[step] ?? NaN, b?.[step] ?? NaN));
      if (budget.isDue(10 + weight * (window.to - window.from))) await budget.pause();
    }
    vector.push(series);
  }
  return vector;
}

async function evaluateCall({ name, args }: Call, context: Context): Promise<Vector> {
  const time = async (): Promise<Vector> => [
    await seriesOf(new Map(), context, 1, (step) => timeAt(context.grid, step) / 1000),
  ];
  if (name === 'time') return time();
  if (isIn(RANGE_FUNCTIONS, name)) return distinct(await overRange(name, args, context), context);
  if (isIn(VALUE_FUNCTIONS, name)) {
    const [a, b] = await scalarsOf(args.slice(1), context);
    const vector = args.length > 0 ? await vectorOf(args[0], context) : await time();
    const convert = VALUE_FUNCTIONS[name];
    return mapVector(vector, context, unnamed, (value, step) => convert(value, a?.[step], b?.[step]));
  }
  return VECTOR_FUNCTIONS[name](args, context);
}

async function absent(vector: Vector, [arg]: Expr[], context: Context): Promise<Vector> {
  const any = await anyPresent(vector, context);
  return distinct([await seriesOf(absentLabels(arg), context, 1, (step) => (any[step] ? undefined : 1))], context);
}

/** The order is that of the first step, since only an instant query keeps it. */
async function sort([arg]: Expr[], context: Context, sign: 1 | -1): Promise<Vector> {
  const floats = await mapVector(
    await vectorOf(arg, context),
    context,
    (labels) => labels,
    (value) => (typeof value === 'number' ? value : undefined),
  );
  return floats.sort((a, b) => byValue(a.values[0] ?? NaN, b.values[0] ?? NaN, sign));
}

type VectorFunction = (args: Expr[], context: Context) => Promise<Vector>;

const withTexts =
  (apply: (vector: Vector, texts: string[], context: Context) => Promise<Vector>): VectorFunction =>
  async ([arg, ...texts], context) =>
    apply(await vectorOf(arg, context), texts.map(textOf), context);

const VECTOR_FUNCTIONS: Record<keyof typeof VECTOR_SIGNATURES | 'scalar', VectorFunction> = {
  vector: ([arg], context) => vectorOf(arg, context),
  async scalar([arg], context) {
    const vector = await vectorOf(arg, context);
    const soleValue = (step: number): number => {
      const floats = vector.filter((series) => series.float(step) !== undefined);
      return (floats.length === 1 ? floats[0]?.values[step] : undefined) ?? NaN;
    };
    return [await seriesOf(new Map(), context, 1 + vector.length, soleValue)];
  },
  async timestamp([arg], context) {
    if (arg?.kind === 'selector') return mapVector(await selectTimes(arg, context), context, unnamed, (time) => time);
    return mapVector(await vectorOf(arg, context), context, unnamed, (_, step) => timeAt(context.grid, step) / 1000);
  },
  absent: async (args, context) => absent(await vectorOf(args[0], context), args, context),
  absent_over_time: async (args, context) => absent(await overRange('present_over_time', args, context), args, context),
  sort: (args, context) => sort(args, context, 1),
  sort_desc: (args, context) => sort(args, context, -1),
  sort_by_label: withTexts(sortByLabel),
  sort_by_label_desc: withTexts(async (...args) => (await sortByLabel(...args)).reverse()),
  label_replace: withTexts(labelReplace),
  label_join: withTexts(labelJoin),
  info: async (args, context) => info(await vectorOf(args[0], context), args, context),
  histogram_quantile: async ([q, arg], context) =>
    histogramQuantile(await scalarOf(q, context), await vectorOf(arg, context), context),
  async histogram_quantiles([arg, label, ...quantiles], context) {
    const vector = await vectorOf(arg, context);
    const results: Vector[] = [];
    for (const q of await scalarsOf(quantiles, context)) {
      const [first = NaN] = q;
      if (q.some((each) => !Object.is(each, first)))
        throw executionError('histogram_quantiles is not supported with quantiles that change over time');
      const text = decimalText(first) + (Number.isInteger(first) ? '.0' : '');
      results.push(await relabel(await histogramQuantile(q, vector, context), textOf(label), context, () => text));
    }
    return distinct(results.flat(), context);
  },
  histogram_fraction: async ([lower, upper, arg], context) =>
    histogramFraction(
      await scalarOf(lower, context),
      await scalarOf(upper, context),
      await vectorOf(arg, context),
      context,
    ),
};
