/** Queries over all the traces that a search finds. */
import { STATUS_ERROR } from '../../../otlp/model';
import { traceIdSql, traceIdText } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { allOf, join, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { ifOddlyTimed, IS_TIMED, LIKELY_START } from '../../../store/rows/span-times';
import { IS_SUPERSEDED } from '../../../store/search/distinct-spans';
import { traceFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { SlicedSession } from '../../../store/summaries/sliced-session';
import type { Portion } from '../../../store/summaries/sliced-session';
import { summariesOf } from '../../../store/summaries/summaries';
import { tracesWithLoggedExceptions } from './logged-exceptions';
import { SPANS_WITH_SERVICE } from './spans';

/** The bounds are on the whole trace, in nanoseconds, where a `duration` term is met by any one span. */
export interface TraceSearch extends Search {
  minDuration?: number;
  maxDuration?: number;
}

/** A place in a sorted list: it holds while traces arrive, where a row number would not. */
export interface TraceCursor {
  measure: bigint;
  traceId: string;
}

interface TracePage {
  limit: number;
  sort?: 'start' | 'duration' | 'spans' | 'errors';
  order?: 'asc' | 'desc';
  after?: TraceCursor;
}

export interface StoredTrace {
  traceId: string;
  rootName: string;
  rootService: string;
  hasRoot: boolean;
  services: string[];
  spanCount: number;
  errorCount: number;
  hasLoggedException?: true;
  startTime: bigint;
  endTime: bigint;
}

interface StoredDot {
  traceId: string;
  startMs: number;
  durationNs: number;
  hasErrors: boolean;
  count: number;
}

/** A span with unusable times must not stretch the trace around it. */
export const TRACE_START = sql`coalesce(min(CASE WHEN ${IS_TIMED} THEN time END), min(${LIKELY_START}))`;
const TRACE_END = sql`coalesce(max(CASE WHEN ${IS_TIMED} THEN time + duration END), min(${LIKELY_START}))`;
export const TRACE_DURATION = sql`(${TRACE_END} - ${TRACE_START})`;
const IS_ERROR = sql`status = ${STATUS_ERROR}`;
const IDENTITY = raw('hash(span_id, name, time, duration)');

const MOST_PLOT_COLUMNS = 150;
const PLOT_ROWS_PER_DECADE = 6;

/** A row for each trace, with its id and the given aggregates of its spans. */
function matchingTraces({ search }: Portion, { minDuration, maxDuration }: TraceSearch, aggregates: Sql): Sql {
  const bounds = [
    minDuration === undefined ? TRUE : sql`${TRACE_DURATION} >= ${minDuration}`,
    maxDuration === undefined ? TRUE : sql`${TRACE_DURATION} <= ${maxDuration}`,
  ];
  return sql`SELECT trace_id, ${aggregates} FROM spans WHERE ${traceFilter(search)} GROUP BY trace_id HAVING ${allOf(bounds)}`;
}

async function measureOf(portion: Portion, sort: TracePage['sort'] = 'start'): Promise<Sql> {
  if (sort === 'start') return TRACE_START;
  if (sort === 'duration') return TRACE_DURATION;
  return sql`count(CASE WHEN ${sort === 'errors' ? IS_ERROR : TRUE} AND ${await portion.oneCopyEach()} THEN 1 END)`;
}

/** `firstKey` is at or before their first span, which spares a scan of all that is older. */
async function summarise(database: Database, traceIds: string[], firstKey: bigint): Promise<StoredTrace[]> {
  if (traceIds.length === 0) return [];
  const summaries = database.all<Omit<StoredTrace, 'traceId'> & { trace_id: bigint }>(sql`
    SELECT trace_id,
      first(name ORDER BY is_root DESC, time, key) AS "rootName",
      first(service ORDER BY is_root DESC, time, key) AS "rootService",
      bool_or(is_root) AS "hasRoot",
      list(DISTINCT service ORDER BY service) AS services,
      count(DISTINCT ${IDENTITY})::INTEGER AS "spanCount",
      (count(DISTINCT ${IDENTITY}) FILTER (${IS_ERROR}))::INTEGER AS "errorCount",
      ${TRACE_START} AS "startTime", ${TRACE_END} AS "endTime"
    FROM (
      SELECT *, coalesce(parent_span_id, 0) = 0 AS is_root
      FROM ${SPANS_WITH_SERVICE} WHERE key >= ${firstKey} AND trace_id IN (${join(traceIds.map(traceIdSql))})
      ${ifOddlyTimed(sql`QUALIFY NOT ${IS_SUPERSEDED}`, raw(''))}
    )
    GROUP BY trace_id`);
  const [rows, logged] = await Promise.all([summaries, tracesWithLoggedExceptions(database, traceIds)]);
  const byId = new Map(rows.map(({ trace_id, ...trace }) => [traceIdText(trace_id), trace]));
  return traceIds.flatMap((traceId) => {
    const trace = byId.get(traceId);
    return trace ? { traceId, ...trace, hasLoggedException: logged.has(traceId) || undefined } : [];
  });
}

export async function listTraces(
  database: Database,
  search: TraceSearch,
  { limit, sort, order, after }: TracePage,
): Promise<{ traces: StoredTrace[]; total: number; next?: TraceCursor }> {
  const [direction, beyond] = order === 'asc' ? [raw('ASC'), raw('>')] : [raw('DESC'), raw('<')];
  const isOnPage = after
    ? sql`measure ${beyond} ${after.measure} OR (measure = ${after.measure} AND trace_id > ${traceIdSql(after.traceId)})`
    : TRUE;
  const inOrder = sql`ORDER BY measure ${direction}, trace_id`;
  const name = ['trace list', search.minDuration, search.maxDuration, sort, order, limit].join();
  // A later page is read once, so it is not worth remembering.
  const session = after
    ? new SlicedSession(database, search)
    : await summariesOf(database).sliceIfRepeated(name, search);
  const rows = await session.summarise<{ trace_id: bigint | null; measure: bigint; first_key: bigint; total: bigint }>({
    name,
    partial: async (portion) => sql`
      WITH traces AS MATERIALIZED (
        ${matchingTraces(portion, search, sql`${await measureOf(portion, sort)} AS measure, min(key) AS first_key`)})
      (SELECT *, 0 AS total FROM traces WHERE ${isOnPage} ${inOrder} LIMIT ${limit + 1})
      UNION ALL SELECT NULL, NULL, NULL, count(*) FROM traces`,
    merge: (pages) =>
      database.all(sql`
        WITH pages AS MATERIALIZED (${pages})
        SELECT * FROM (SELECT sum(total) AS total FROM pages)
        LEFT JOIN (SELECT * EXCLUDE (total) FROM pages WHERE trace_id IS NOT NULL ${inOrder} LIMIT ${limit + 1}) ON TRUE
        ${inOrder}`),
  });
  const page = rows
    .slice(0, limit)
    .flatMap(({ trace_id, measure }) => (trace_id === null ? [] : { traceId: traceIdText(trace_id), measure }));
  const traceIds = page.map(({ traceId }) => traceId);
  const firstKey = rows.reduce(
    (least, row) => (row.first_key < least ? row.first_key : least),
    rows[0]?.first_key ?? 0n,
  );
  return {
    traces: await summarise(database, traceIds, firstKey),
    total: Number(rows[0]?.total),
    next: rows.length > limit ? page.at(-1) : undefined,
  };
}

/**
 * Joins dots by start and by the logarithm of duration. A column's width is a power of two, so those of a slice fit
 * into those of the session. Each dot stands for its slowest trace.
 */
const binned = (dots: Sql): Sql => sql`
  WITH dots AS MATERIALIZED (${dots}),
    axis AS (SELECT 2 ** ceil(log2(greatest(max(last) - min(first), 1) / ${MOST_PLOT_COLUMNS})) AS step FROM dots)
  SELECT unnest(max({length: length, trace_id: trace_id, start: start})), failed,
    min(first) AS first, max(last) AS last, sum(size) AS size
  FROM dots, axis GROUP BY floor(start / step), floor(log10(length + 1) * ${PLOT_ROWS_PER_DECADE}), failed`;

/** Nothing is sampled, so a lone outlier or failure keeps its dot. */
export async function plotTraces(database: Database, search: TraceSearch): Promise<StoredDot[]> {
  const aggregates = sql`${TRACE_START} / 1e6 AS start, ${TRACE_DURATION}::DOUBLE AS length, bool_or(${IS_ERROR}) AS failed`;
  const name = ['trace plot', search.minDuration, search.maxDuration].join();
  const session = await summariesOf(database).sliceIfRepeated(name, search);
  const rows = await session.summarise<Omit<StoredDot, 'traceId'> & { trace_id: bigint }>({
    name,
    partial: (portion) =>
      binned(
        sql`SELECT *, start AS first, start AS last, 1 AS size FROM (${matchingTraces(portion, search, aggregates)})`,
      ),
    merge: (dots) =>
      database.all(sql`
        SELECT trace_id, start AS "startMs", length AS "durationNs", failed AS "hasErrors", size::INTEGER AS count
        FROM (${binned(dots)}) ORDER BY start, trace_id`),
  });
  return rows.map(({ trace_id, ...dot }) => ({ traceId: traceIdText(trace_id), ...dot }));
}
