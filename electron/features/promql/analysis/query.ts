/** Runs a query on any source of series, and gives the result in the form of Prometheus's API. */
import { sortedLabels, type Labels } from '../../../formats/prometheus/samples';
import type { HistogramView, InstantSeries, QueryData, QueryRequest, RangeSeries, Success } from '../contract';
import type { Budget } from './budget';
import { PromqlError, type Notes } from './errors';
import { evaluateInstant, evaluateRange, type Result } from './evaluate';
import { valueText } from './format';
import { bucketsOf, sizeOf, type Histogram } from './histograms/native';
import type { Context, Samples, SeriesSource } from './series';
import { parseQuery, TYPE_NAMES } from './syntax/parse';
import type { ParseOptions } from './syntax/reader';

const DEFAULT_LOOKBACK_MS = 300_000;
const MAX_STEPS = 11_000;
/** A sample of the result, which is a list with text in it, takes as much memory as this many in an array. */
const RESULT_COST = 8;

export interface Environment extends Pick<ParseOptions, 'storedLabel'> {
  source: SeriesSource;
  budget: Budget;
  notes: Notes;
}

export function withNotes<Data>(data: Data, { warnings, infos }: Notes): Success<Data> {
  return {
    status: 'success',
    data,
    ...(warnings.size > 0 && { warnings: [...warnings] }),
    ...(infos.size > 0 && { infos: [...infos] }),
  };
}

/** 0 and undefined mean no limit. */
export function limited<Item>(items: Item[], limit: number | undefined, notes: Notes): Item[] {
  if (!limit || items.length <= limit) return items;
  notes.warnings.add('results truncated due to limit');
  return items.slice(0, limit);
}

export function checkSpan(start: number, end: number): void {
  if (end < start) throw new PromqlError('bad_data', 'end timestamp must not be before start time');
}

export async function evaluateQuery(request: QueryRequest, environment: Environment): Promise<Success<QueryData>> {
  const { source, budget, notes, storedLabel } = environment;
  const { start, end, step } = 'step' in request ? request : { start: request.time, end: request.time, step: 0 };
  const isRange = 'step' in request;
  checkSpan(start, end);
  if (isRange && !(step > 0 && (end - start) / step <= MAX_STEPS)) {
    throw new PromqlError(
      'bad_data',
      `exceeded maximum resolution of ${MAX_STEPS} points per series: use a longer step`,
    );
  }
  const { expr, spellings } = parseQuery(request.query, { start, end, step, notes, storedLabel });
  if (isRange && (expr.type === 'matrix' || expr.type === 'string')) {
    const type = TYPE_NAMES[expr.type];
    throw new PromqlError(
      'bad_data',
      `invalid expression type "${type}" for range query, must be scalar or instant vector`,
    );
  }
  const grid = { start, step, count: isRange ? Math.floor((end - start) / step) + 1 : 1 };
  const context: Context = { source, budget, notes, grid, lookback: request.lookback ?? DEFAULT_LOOKBACK_MS };
  const result: Result = isRange
    ? { type: 'matrix', matrix: await evaluateRange(expr, context) }
    : await evaluateInstant(expr, context);
  const metricOf = (labels: Labels): Record<string, string> =>
    Object.fromEntries(sortedLabels(labels).map(([name, value]) => [spellings.get(name) ?? name, value]));
  return withNotes(await present(result, metricOf, request.limit, context), notes);
}

async function present(
  result: Result,
  metricOf: (labels: Labels) => Record<string, string>,
  limit: number | undefined,
  { budget, notes, grid }: Context,
): Promise<QueryData> {
  const seconds = grid.start / 1000;
  if (result.type === 'string') return { resultType: 'string', result: [seconds, result.value] };
  if (result.type === 'scalar') return { resultType: 'scalar', result: [seconds, valueText(result.value)] };
  if (result.type === 'matrix') {
    const all: RangeSeries[] = [];
    for (const samples of limited(result.matrix, limit, notes)) {
      all.push({ metric: metricOf(samples.labels), ...(await samplesView(samples, budget)) });
    }
    return { resultType: 'matrix', result: all };
  }
  const vector = await budget.map(limited(result.vector, limit, notes), (series): InstantSeries => {
    const [metric, value = NaN] = [metricOf(series.labels), series.get(0)];
    if (typeof value === 'number') return { metric, value: [seconds, valueText(value)] };
    return { metric, histogram: [seconds, histogramView(value, budget)] };
  });
  return { resultType: 'vector', result: vector };
}

async function samplesView(samples: Samples, budget: Budget): Promise<Omit<RangeSeries, 'metric'>> {
  const view: Omit<RangeSeries, 'metric'> = {};
  budget.take(samples.times.length * RESULT_COST);
  await budget.repeat(samples.times.length, samples.histograms ? 1000 : 20, (index) => {
    const seconds = (samples.times[index] ?? NaN) / 1000;
    const histogram = samples.histograms?.[index];
    if (histogram) (view.histograms ??= []).push([seconds, histogramView(histogram, budget)]);
    else (view.values ??= []).push([seconds, valueText(samples.values[index] ?? NaN)]);
  });
  return view;
}

function histogramView(histogram: Histogram, budget: Budget): HistogramView {
  budget.take(sizeOf(histogram) * RESULT_COST);
  const buckets: HistogramView['buckets'] = bucketsOf(histogram).map(({ lower, upper, count }) => [
    lower > 0 ? 0 : upper < 0 ? 1 : 3,
    valueText(lower),
    valueText(upper),
    valueText(count),
  ]);
  return { count: valueText(histogram.count), sum: valueText(histogram.sum), ...(buckets.length > 0 && { buckets }) };
}
