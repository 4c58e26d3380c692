/** The number that a rule compares with its threshold. */
import type { Database } from '../../store/database/database';
import type { Search } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import { ALERT_MEASURES } from '../../store/settings/schemas/names';
import { listLogs } from '../logs/queries/records';
import { measuresOf } from '../metrics/analysis/measures';
import { drawChart } from '../metrics/queries/chart-choices';
import { findMetrics } from '../metrics/queries/series';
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

export async function readAlert(database: Database, rule: AlertCondition, nowMs: number): Promise<number | undefined> {
  const from = BigInt(Math.round(nowMs - rule.windowSeconds * 1000)) * 1_000_000n;
  const search = { terms: parseSearch(rule.q), from };
  if (rule.signal === 'metrics') return latestValue(database, rule, search);
  const found =
    rule.signal === 'logs'
      ? listLogs(database, search, 0, { codes: 'drop' })
      : listTraces(database, search, { limit: 0 });
  return (await found).total;
}
