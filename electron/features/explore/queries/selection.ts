/** The records that a question is about, with the values of its keys. Groups, charts and lists all start here. */
import { STATUS_ERROR } from '../../../otlp/model';
import { severityFromText } from '../../../otlp/severity';
import { WRONG_UNIT_NAMES } from '../../../otlp/time-problems';
import type { Database } from '../../../store/database/database';
import { allOf, anyOf, join, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { withoutCodes } from '../../../store/rows/log-text';
import { SOURCES } from '../../../store/rows/service-names';
import { IS_TIMED, timeIsIn } from '../../../store/rows/span-times';
import { latestCopies, oneCopyEach } from '../../../store/search/distinct-spans';
import { logFilter, spanFilter } from '../../../store/search/filter';
import { badRequest, searchFrom } from '../../common/requests';
import type { GroupingParams } from '../contract';
import { dimensionOf, NONE, valueColumn } from './dimensions';
import type { Dimension } from './dimensions';
import { modelCalls, NO_TOKENS } from './model-calls';
import { PRESET_QUERIES } from './presets';

export const TABLES = {
  traces: {
    name: raw('spans'),
    filter: spanFilter,
    isTimed: IS_TIMED,
    duration: sql`CASE WHEN ${IS_TIMED} THEN duration::BIGINT END`,
    isError: sql`status = ${STATUS_ERROR}`,
  },
  logs: {
    name: raw('logs'),
    filter: logFilter,
    isTimed: sql`NOT ${anyOf(WRONG_UNIT_NAMES.map(timeIsIn))}`,
    duration: raw('NULL::BIGINT'),
    isError: sql`severity >= ${severityFromText('error')}`,
  },
};

export interface Selection {
  database: Database;
  signal: keyof typeof TABLES;
  filter: Sql;
  dimensions: Dimension[];
  /** From `modelCalls`. Only these spans are selected. */
  calls?: Sql;
}

export async function select(database: Database, params: GroupingParams): Promise<Selection> {
  const { signal, by } = params;
  const preset = params.preset && PRESET_QUERIES[params.preset];
  if (preset && signal === 'logs') throw badRequest(`The preset "${params.preset}" groups spans, not logs.`);
  const first = preset?.dimensions ?? [];
  const keys = [...new Set(by)].filter((key) => key !== '' && !first.some((other) => other.key === key));
  const dimensions = [...first, ...keys.map((key) => dimensionOf(signal, key))];

  const matches = allOf([TABLES[signal].filter(searchFrom(params)), ...(preset ? [preset.filter] : [])]);
  if (signal === 'logs') return { database, signal, dimensions, filter: matches };
  if (params.preset === 'models') {
    return { database, signal, dimensions, filter: TRUE, calls: await modelCalls(database, matches) };
  }
  // A span counts once, unless the question is how many each pipeline stored.
  const filter = keys.includes('pipeline')
    ? latestCopies(matches)
    : allOf([matches, await oneCopyEach(database, matches)]);
  return { database, signal, dimensions, filter };
}

/** A query with the columns named here, and a `valueColumn` for each dimension. DuckDB reads only those in use. */
export function selectedRows({ signal, filter, dimensions, calls }: Selection): Sql {
  const table = TABLES[signal];
  const each = (column: (dimension: Dimension, index: number) => Sql): Sql =>
    join(
      dimensions.map(column).map((part) => sql`, ${part}`),
      '',
    );
  const column = (name: string, index: number): Sql => raw(`${name}${index}`);

  function value({ own, ofSource, rewrite, isPlain }: Dimension, index: number): Sql {
    if (rewrite) return column('rewritten', index);
    const text = sql`coalesce(${join([...(own ? [column('own', index)] : []), ...(ofSource ? [column('of_source', index)] : [])])})`;
    return signal === 'logs' && !isPlain ? withoutCodes(text) : text;
  }

  const rewrites = dimensions.flatMap(({ rewrite }, index) => {
    const own = column('own', index);
    if (!rewrite) return [];
    return sql`LEFT JOIN (
      SELECT ${own}, ${rewrite(own)} AS ${column('rewritten', index)} FROM (SELECT DISTINCT ${own} FROM matching)
    ) USING (${own})`;
  });

  return sql`(
    WITH matching AS (
      SELECT key, source_id, trace_id, time, ${table.isTimed} AS is_timed, ${table.duration} AS ns, ${table.isError} AS is_error,
        ${calls ? raw('tokens') : NO_TOKENS} AS tokens
        ${each(({ own = NONE }, index) => sql`${own} AS ${column('own', index)}`)}
      FROM ${table.name} ${calls ? sql`JOIN ${calls} USING (key)` : raw('')} WHERE ${filter}
    )
    SELECT key, trace_id, time, is_timed, ns, is_error, tokens
      ${each((dimension, index) => sql`${value(dimension, index)} AS ${raw(valueColumn(index))}`)}
    FROM matching JOIN (
      SELECT id AS source_id ${each(({ ofSource = NONE }, index) => sql`${ofSource} AS ${column('of_source', index)}`)}
      FROM ${SOURCES}
    ) USING (source_id) ${join(rewrites, ' ')})`;
}

export const valueColumns = ({ dimensions }: Selection): Sql[] => dimensions.map((_, index) => raw(valueColumn(index)));

/** Names a group by its values, however long they are. A search could not: it has no words for a normalised text. */
export const groupId = (selection: Selection): Sql => sql`hash(${join([raw('0'), ...valueColumns(selection)])})`;

export const isInGroups = (selection: Selection, ids: bigint[]): Sql =>
  sql`${groupId(selection)} IN (${join(ids.map((id) => sql`${id}::UBIGINT`))})`;
