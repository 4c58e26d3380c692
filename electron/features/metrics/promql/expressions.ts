/** Each measure of each kind of metric, in PromQL. */
import type { Aggregate, Measure, MetricKind } from '../../../store/settings/schemas/names';
import type { MatchingQuery } from '../contract';
import type { Place } from './known-series';
import { matcherText, opposite, type Alternatives, type Matcher } from './matchers';
import { matchesAbsent } from './search-matchers';

export interface Drawing {
  /** As Prometheus names it. */
  name: string;
  kind: MetricKind;
  measure: Measure;
  aggregate: Aggregate;
  by: 'series' | Place[];
  series: Alternatives;
  /** Such as `5m`. */
  window: string;
}

type Part = 'count' | 'sum' | 'bucket';

const PERCENTILES = { p50: 0.5, p90: 0.9, p99: 0.99 };
const ON_TARGET = 'on (job, instance)';

const selector = (name: string, matchers: Matcher[]): string =>
  matchers.length > 0 ? `${name}{${matchers.map(matcherText).join(', ')}}` : name;

/** `unless` keeps the series whose resource has no `target_info`. */
const targetClause = (matcher: Matcher): string =>
  matchesAbsent(matcher)
    ? `unless ${ON_TARGET} ${selector('target_info', [opposite(matcher)])}`
    : `and ${ON_TARGET} ${selector('target_info', [matcher])}`;

/** The chosen series, or their rates. An exponential histogram is one series, from which a function takes the part. */
function seriesOf({ name, kind, series, window, by }: Drawing, isRate: boolean, part?: Part): string {
  const isNative = kind === 'exponentialHistogram';
  const clauses = series.map((matchers) => {
    const chosen = selector(
      part && !isNative ? `${name}_${part}` : name,
      matchers.filter(({ isOfTarget }) => !isOfTarget),
    );
    const read = isRate ? `rate(${chosen}[${window}])` : chosen;
    const taken = isNative && part !== 'bucket' ? `histogram_${part}(${read})` : read;
    return [taken, ...matchers.filter(({ isOfTarget }) => isOfTarget).map(targetClause)];
  });
  const all = clauses.map((words) => words.join(' ')).join(' or ');
  const joined = by === 'series' ? '' : by.flatMap(({ label, isOfTarget }) => (isOfTarget ? label : [])).join(', ');
  if (!joined) return all;
  const operand = clauses.flat().length > 1 ? `(${all})` : all;
  return `${operand} * ${ON_TARGET} group_left (${joined}) max by (job, instance, ${joined}) (target_info)`;
}

function combined({ by }: Drawing, aggregate: Aggregate, series: string, kept: string[] = []): string {
  if (by === 'series') return series;
  const labels = [...new Set([...kept, ...by.map(({ label }) => label)])];
  return labels.length > 0 ? `${aggregate} by (${labels.join(', ')}) (${series})` : `${aggregate}(${series})`;
}

export function queriesOf(drawing: Drawing): MatchingQuery['queries'] {
  const { kind, measure, aggregate, by, series } = drawing;
  const only = (query: string): MatchingQuery['queries'] => [{ statistic: '', query }];
  const buckets = (): string =>
    combined(drawing, 'sum', seriesOf(drawing, true, 'bucket'), kind === 'histogram' ? ['le'] : []);
  const percentile = (fraction: number): string => `histogram_quantile(${fraction}, ${buckets()})`;
  switch (measure) {
    case 'value':
    case 'quantiles':
      return only(combined(drawing, aggregate, seriesOf(drawing, false)));
    case 'rate':
    case 'total':
      return only(
        combined(drawing, aggregate, seriesOf(drawing, measure === 'rate', kind === 'counter' ? undefined : 'count')),
      );
    case 'sum':
      return only(combined(drawing, aggregate, seriesOf(drawing, false, 'sum')));
    case 'mean': {
      const needsBrackets =
        by === 'series' && (series.length > 1 || series.flat().some(({ isOfTarget }) => isOfTarget));
      const sides = (['sum', 'count'] as const).map((part) => combined(drawing, 'sum', seriesOf(drawing, true, part)));
      return only(sides.map((side) => (needsBrackets ? `(${side})` : side)).join(' / '));
    }
    case 'heatmap':
      return only(buckets());
    case 'percentiles':
      return Object.entries(PERCENTILES).map(([statistic, fraction]) => ({ statistic, query: percentile(fraction) }));
    default:
      return only(percentile(PERCENTILES[measure]));
  }
}
