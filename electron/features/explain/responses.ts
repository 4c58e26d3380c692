import type { Database } from '../../store/database/database';
import { allOf, sql, TRUE } from '../../store/database/sql';
import { logFilter, traceFilter } from '../../store/search/filter';
import type { Search } from '../../store/search/filter';
import { findDifferences, findUnusual } from './analysis/differences';
import { extraTime } from './analysis/extra-time';
import { namedBy } from './analysis/named-fields';
import { groupSummary, traceSummary } from './analysis/wording';
import type { Difference, ExplainResponse, Group, TraceExplanation } from './contract';
import { sampleLogs } from './queries/logs';
import { kindOf, readTimings, readTraceSample, splitTraces, tracesWhere } from './queries/traces';
import type { TraceGroup } from './queries/traces';

/** To count as slower takes this many times as long. */
const SLOWER = 1.25;
const SLOW_QUANTILE = 0.9;
const MOST_FOR_ONE_TRACE = 10;

/** All that is given must hold. */
export interface Selection extends Search {
  isSlow: boolean;
  minDuration?: number;
  maxDuration?: number;
}

function responseOf(noun: string, selected: Group, rest: Group, differences: Difference[]): ExplainResponse {
  const figures = ({ count, sampled, medianNs }: Group): Group => ({ count, sampled, medianNs });
  return {
    differences,
    operations: [],
    summary: groupSummary(noun, selected, rest, differences.length),
    selected: figures(selected),
    rest: figures(rest),
    isSampled: selected.sampled < selected.count || rest.sampled < rest.count,
  };
}

const timesOf = (...groups: TraceGroup[]): number[] =>
  groups.flatMap(({ traces }) => traces.map(({ startMs }) => startMs));

export async function explainLogs(
  database: Database,
  search: Search,
  selection: Search,
  limit: number,
): Promise<ExplainResponse> {
  const { selected, rest, sample, times } = await sampleLogs(database, logFilter(search), logFilter(selection));
  const differences = findDifferences(sample, limit, { times, isNamed: namedBy(selection.terms) });
  return responseOf('log record', selected, rest, differences);
}

export async function explainTraces(
  database: Database,
  search: Search,
  selection: Selection,
  limit: number,
): Promise<ExplainResponse> {
  const { terms, from, to, isSlow, minDuration, maxDuration } = selection;
  const isSelected = allOf([
    terms.length > 0 || from !== undefined || to !== undefined
      ? sql`trace_id IN (SELECT trace_id FROM spans WHERE ${traceFilter(selection)})`
      : TRUE,
    isSlow
      ? sql`length >= (SELECT quantile_cont(length, ${SLOW_QUANTILE}) FROM traces) AND length > (SELECT min(length) FROM traces)`
      : TRUE,
    minDuration === undefined ? TRUE : sql`length >= ${minDuration}`,
    maxDuration === undefined ? TRUE : sql`length <= ${maxDuration}`,
  ]);
  const { selected, rest } = await splitTraces(database, tracesWhere(traceFilter(search)), isSelected);
  if (selected.count === 0 || rest.count === 0) return responseOf('trace', selected, rest, []);

  const isSlower = isSlow || (selected.medianNs ?? 0) > (rest.medianNs ?? Infinity) * SLOWER;
  const [sample, timings] = await Promise.all([
    readTraceSample(database, selected.traces, rest.traces),
    isSlower ? readTimings(database, selected.traces, rest.traces) : undefined,
  ]);
  const differences = findDifferences(sample, limit, { times: timesOf(selected, rest), isNamed: namedBy(terms) });
  return {
    ...responseOf('trace', selected, rest, differences),
    operations: timings ? extraTime(...timings) : [],
    slowFromNs: isSlow ? selected.shortestNs : undefined,
  };
}

export async function explainTrace(database: Database, traceId: string): Promise<TraceExplanation | undefined> {
  const kind = await kindOf(database, traceId);
  if (!kind) return undefined;
  const { traces, ...figures } = kind;
  const { durationNs, peers, medianNs } = kind;
  const isSlow = medianNs !== undefined && durationNs > 0 && durationNs >= medianNs * SLOWER;
  const summary = traceSummary(durationNs, peers, medianNs, isSlow);
  const answer = { ...figures, summary, isSlow, operations: [], differences: [], unusual: [] };
  if (!isSlow) return answer;

  // Its slow peers are those nearer to it than to the median, as ratios go. The trace itself is member 0.
  const { selected, rest } = await splitTraces(
    database,
    traces,
    sql`length > ${Math.sqrt(durationNs * medianNs)}`,
    traceId,
  );
  if (selected.count === 0 || rest.count === 0) return answer;
  const [sample, timings] = await Promise.all([
    readTraceSample(database, selected.traces, rest.traces),
    readTimings(database, selected.traces.slice(0, 1), rest.traces),
  ]);
  const differences = findDifferences(sample, MOST_FOR_ONE_TRACE, { times: timesOf(selected, rest), member: 0 });
  const told = new Set(differences.flatMap((each) => [each, ...each.alike]).map(({ key }) => key));
  const unusual = findUnusual(sample, 0, MOST_FOR_ONE_TRACE).filter(({ key }) => !told.has(key));
  return { ...answer, operations: extraTime(...timings), differences, unusual };
}
