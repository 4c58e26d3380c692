/** The number that a rule compares with its threshold. */
import type { Database } from '../../store/database/database';
import type { Search } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import { ALERT_MEASURES } from '../../store/settings/schemas/names';
import { listLogs } from '../logs/queries/records';
import { measuresOf } from '../metrics/analysis/measures';
import { drawChart } from '../metrics/queries/chart-choices';
import { findMetrics } from '../metrics/queries/series';
import { Notes } from '../promql/analysis/errors';
import { listTraces } from '../traces/queries/list';
import type { AlertCondition } from './analysis/conditions';

/** Enough that a step is usually one report. */
const STEPS = 2000;

/** The last value of the metric's chart, with all series as one line. */
async function latestValue(database: Database, rule: AlertCondition, search: Search): Promise<number | undefined> {
  const [metric, ...others] = await findMetrics(database, rule.metric ?? '');
  if (!metric) return undefined;
  if (others.length > 0) throw new Error(`Metrics of several kinds or units are named "${rule.metric}".`);
  const usable = ALERT_MEASURES.filter((measure) => measuresOf(metric.kind).includes(measure));
  const measure = rule.measure ?? measuresOf(metric.kind).find((each) => usable.some((other) => other === each));
  if (rule.measure && !usable.includes(rule.measure)) {
    throw new Error(`"${rule.metric}" is of the kind ${metric.kind}, so its measure is one of: ${usable.join(', ')}.`);
  }
  const chart = await drawChart(database, metric, { search, measure, by: [], maxGroups: 1, maxSteps: STEPS });
  return chart.groups[0]?.lines[0]?.values.findLast((value) => value !== null) ?? undefined;
}

/** Rules are read one after another, so a slow one must not hold up the rest for long. */
const PROMQL_TIMEOUT_MS = 5000;

const NOT_A_NUMBER = 'The query must give an instant vector or a scalar.';

/** Needs no session, so it also checks a rule that is off, or is saved while no engine runs. */
export async function checkPromql(query: string): Promise<void> {
  const { parseQuery } = await import('../promql/analysis/syntax/parse');
  const { type } = parseQuery(query, { start: 0, end: 0, step: 0, notes: new Notes() }).expr;
  if (type === 'matrix' || type === 'string') throw new Error(NOT_A_NUMBER);
}

/** Of several series, the one that is furthest towards firing. */
async function promqlValue(
  database: Database,
  rule: AlertCondition,
  query: string,
  time: number,
): Promise<number | undefined> {
  const { runQuery } = await import('../promql/run-query');
  const { data } = await runQuery(database, { query, time, timeout: PROMQL_TIMEOUT_MS });
  if (data.resultType === 'matrix' || data.resultType === 'string') throw new Error(NOT_A_NUMBER);
  if (rule.countsSeries) return data.resultType === 'vector' ? data.result.length : 1;
  const samples = data.resultType === 'vector' ? data.result.map(({ value }) => value) : [data.result];
  if (samples.includes(undefined))
    throw new Error('The query gives histograms. Take a number of them, as histogram_quantile does.');
  const values = samples
    .map((sample) => Number(sample?.[1].replace('Inf', 'Infinity')))
    .filter((value) => !Number.isNaN(value));
  if (values.length === 0) return undefined;
  const furthest = values.reduce((a, b) => (rule.operator.startsWith('>') ? Math.max(a, b) : Math.min(a, b)));
  // JSON has no infinity.
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, furthest));
}

export async function readAlert(database: Database, rule: AlertCondition, nowMs: number): Promise<number | undefined> {
  if (rule.promql) return promqlValue(database, rule, rule.promql, nowMs);
  const from = BigInt(Math.round(nowMs - rule.windowSeconds * 1000)) * 1_000_000n;
  const search = { terms: parseSearch(rule.q), from };
  if (rule.signal === 'metrics') return latestValue(database, rule, search);
  const found =
    rule.signal === 'logs'
      ? listLogs(database, search, 0, { codes: 'drop' })
      : listTraces(database, search, { limit: 0 });
  return (await found).total;
}
