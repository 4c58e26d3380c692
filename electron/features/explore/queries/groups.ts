import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { badRequest, searchFrom } from '../../common/requests';
import { binOfTime } from '../../common/time-bins';
import type { TimeBins } from '../../common/time-bins';
import { activeSeconds } from '../../services/analysis/tallies';
import { countsCalls, defaultSort, figuresFor } from '../analysis/figures';
import type { GroupParams, GroupSort } from '../contract';
import type { ValueColumns } from './dimensions';
import { groupId, isInGroups, selectedRows, TABLES, valueColumns } from './selection';
import type { Selection } from './selection';

const HOUR_NS = 3_600_000_000_000n;

export interface FigureColumns {
  count: number;
  timed: number;
  errors: number;
  percentiles: bigint[] | null;
  total: number | null;
  input: number | null;
  output: number | null;
  cached: number | null;
}

export type GroupColumns = FigureColumns &
  ValueColumns & {
    id: bigint;
    calls: number | null;
    all_groups: number;
    all_count: number;
    /** For each dimension, whether any group has a value. */
    is_known: boolean[];
  };

export type StepColumns = FigureColumns & { id: bigint; bin: number };

/** `quantile_disc` is the nearest rank. */
const FIGURES = raw(`
  count(*)::DOUBLE AS count, count_if(is_timed)::DOUBLE AS timed, count_if(is_error)::DOUBLE AS errors,
  quantile_disc(ns, [0.5, 0.95, 0.99]) AS percentiles, sum(ns)::DOUBLE AS total,
  sum(tokens.input) AS input, sum(tokens.output) AS output, sum(tokens.cached) AS cached`);

const SORT_COLUMNS: Record<GroupSort, string> = {
  count: 'count',
  rate: 'timed',
  errors: 'errors',
  p50: 'percentiles[1]',
  p95: 'percentiles[2]',
  p99: 'percentiles[3]',
  total: 'total',
  calls: 'calls',
  input: 'input',
  output: 'output',
  cached: 'cached',
};

/** Gives `GroupColumns`. */
export function groupsQuery(selection: Selection, params: GroupParams & { limit?: number }): Sql {
  const { sort = defaultSort(params), order, limit } = params;
  const sorts = figuresFor(params);
  if (!sorts.includes(sort)) throw badRequest(`These groups have no ${sort}. Sort by one of ${sorts.join(', ')}.`);
  const values = valueColumns(selection);
  const calls = raw(countsCalls(params.preset) ? 'count(*) / count(DISTINCT trace_id)' : 'NULL');
  return sql`
    SELECT *, ${groupId(selection)} AS id, (count(*) OVER ())::DOUBLE AS all_groups, sum(count) OVER () AS all_count,
      [${join(values.map((value) => sql`bool_or(${value} IS NOT NULL) OVER ()`))}] AS is_known
    FROM (SELECT ${join([...values, FIGURES])}, ${calls} AS calls FROM ${selectedRows(selection)} GROUP BY ALL)
    WHERE count > 0
    ORDER BY ${join([raw(`${SORT_COLUMNS[sort]} ${order} NULLS LAST, count DESC`), ...values])}
    ${limit === undefined ? raw('') : sql`LIMIT ${Math.min(limit, Number.MAX_SAFE_INTEGER)}`}`;
}

export interface Period {
  seconds: number;
  /** The first and the last start. Absent where no record has a usable time. */
  starts?: [first: bigint, last: bigint];
}

/** When the session has records, within the time range. The search plays no part, so that narrowing it keeps the rates. */
export async function readPeriod({ database, signal }: Selection, { from, to }: GroupParams): Promise<Period> {
  const table = TABLES[signal];
  const stretches = await database.all<{ first: bigint; last_start: bigint; last: bigint }>(sql`
    SELECT min(time) AS first, max(time) AS last_start, max(time ${raw(signal === 'traces' ? '+ duration' : '')}) AS last
    FROM ${table.name} WHERE ${table.filter(searchFrom({ q: '', from, to }))} AND ${table.isTimed}
    GROUP BY time // ${HOUR_NS}::UBIGINT ORDER BY first`);
  const [first, last] = [stretches[0], stretches.at(-1)];
  const inRange = stretches.map((each) => ({ ...each, last: to !== undefined && to < each.last ? to : each.last }));
  return { seconds: activeSeconds(inRange), starts: first && last && [first.first, last.last_start] };
}

export function readSteps(selection: Selection, ids: bigint[], bins: TimeBins): Promise<StepColumns[]> {
  const end = bins.start + bins.step * BigInt(bins.length);
  return selection.database.all<StepColumns>(sql`
    SELECT ${groupId(selection)} AS id, ${binOfTime(bins)} AS bin, ${FIGURES} FROM ${selectedRows(selection)}
    WHERE is_timed AND time >= ${bins.start} AND time < ${end} AND ${isInGroups(selection, ids)} GROUP BY ALL`);
}
