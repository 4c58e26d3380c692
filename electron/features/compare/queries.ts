import { STATUS_ERROR } from '../../otlp/model';
import { traceIdText } from '../../store/database/columns';
import type { Database } from '../../store/database/database';
import { sql } from '../../store/database/sql';
import { SOURCES } from '../../store/rows/service-names';
import { IS_TIMED } from '../../store/rows/span-times';
import { distinctSpanFilter } from '../../store/search/distinct-spans';
import type { Search } from '../../store/search/filter';
import { groupByPattern } from '../logs/analysis/patterns';
import { sampleMessages, summarise } from '../logs/queries/patterns';
import type { LogPattern } from '../logs/queries/patterns';
import type { Operation, SessionOperations } from './analysis/operations';

const MAX_OPERATIONS = 2000;
const TRACES_SAMPLED = 500;

export async function readOperations(database: Database, search: Search): Promise<SessionOperations> {
  const filter = sql`${await distinctSpanFilter(database, search)} AND ${IS_TIMED}`;
  const [totals] = await database.all<{ traces: number }>(
    sql`SELECT count(DISTINCT trace_id)::DOUBLE AS traces FROM spans WHERE ${filter}`,
  );
  const rows = await database.all<Omit<Operation, 'typicalTraceId'> & { typical: bigint }>(sql`
    WITH found AS NOT MATERIALIZED (
      SELECT *, hash(service, name, kind) AS operation
      FROM spans JOIN (SELECT id AS source_id, service FROM ${SOURCES}) USING (source_id) WHERE ${filter}
    ),
    commonest AS (
      SELECT operation, any_value(service) AS service, any_value(name) AS name, any_value(kind) AS kind,
        count(*)::DOUBLE AS count, count_if(status = ${STATUS_ERROR})::DOUBLE AS errors,
        quantile_disc(duration::DOUBLE, [0.5, 0.95]) AS percentiles
      FROM found GROUP BY operation ORDER BY count DESC, operation LIMIT ${MAX_OPERATIONS + 1}
    ),
    in_trace AS (
      SELECT operation, trace_id, count(*)::DOUBLE AS calls, bool_or(status = ${STATUS_ERROR}) AS has_failed,
        arg_min(duration, hash(trace_id, span_id))::DOUBLE AS duration
      FROM found WHERE operation IN (SELECT operation FROM commonest) GROUP BY ALL
    ),
    samples AS (
      SELECT operation, count(*)::DOUBLE AS traces, count_if(has_failed)::DOUBLE AS "failedTraces",
        arg_min(duration, hash(trace_id), ${TRACES_SAMPLED}) AS durations, arg_min(calls, hash(trace_id), ${TRACES_SAMPLED}) AS calls,
        arg_min(trace_id, abs(duration - percentiles[1])) AS typical
      FROM in_trace JOIN commonest USING (operation) GROUP BY operation
    )
    SELECT * EXCLUDE (operation, percentiles), percentiles[1] AS "p50Ns", percentiles[2] AS "p95Ns"
    FROM commonest JOIN samples USING (operation) ORDER BY count DESC, operation`);
  const operations = rows
    .slice(0, MAX_OPERATIONS)
    .map(({ typical, ...row }) => ({ ...row, typicalTraceId: traceIdText(typical) }));
  return { traces: totals?.traces ?? 0, operations, isPartial: rows.length > MAX_OPERATIONS };
}

export interface NewLogPatterns {
  /** The most severe first, then the most frequent. */
  patterns: LogPattern[];
  logsBefore: number;
  logsAfter: number;
  isSampled: boolean;
}

/** Both sessions' messages are grouped together, so that they agree on what is data and what is wording. */
export async function newLogPatterns(before: Database, after: Database, search: Search): Promise<NewLogPatterns> {
  const [earlier, later] = await Promise.all([sampleMessages(before, search), sampleMessages(after, search)]);
  const known = new Set(earlier);
  const all = [...earlier, ...later];
  const patterns = [...groupByPattern(all, ({ message }) => message)]
    .filter(([, samples]) => !samples.some((sample) => known.has(sample)))
    .map(([pattern, samples]) => summarise(pattern, samples))
    .sort((a, b) => b.severity - a.severity || b.count - a.count || a.pattern.localeCompare(b.pattern));
  const [logsBefore, logsAfter] = [summarise('', earlier).count, summarise('', later).count];
  return { patterns, logsBefore, logsAfter, isSampled: all.some(({ isEstimate }) => isEstimate) };
}
