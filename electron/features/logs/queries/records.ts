import { getAttribute } from '../../../otlp/attributes';
import type { Attribute, Value } from '../../../otlp/model';
import { ATTRIBUTE_COLUMNS, readAttributes } from '../../../store/database/attribute-columns';
import type { AttributeColumns } from '../../../store/database/attribute-columns';
import type { Database } from '../../../store/database/database';
import { join, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import type { LogColumns } from '../../../store/rows/log-rows';
import { readSources } from '../../../store/rows/source-rows';
import type { Source } from '../../../store/rows/source-rows';
import { logFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { builtInField } from '../../../store/search/syntax/terms';
import type { Field } from '../../../store/search/syntax/terms';
import { readListedLogs } from './listing';
import type { LogListColumns, Reading } from './listing';

/** A log's place in the order of every list: by time, then by arrival. */
export type LogPlace = Pick<LogColumns, 'time' | 'key'>;

const olderThan = ({ time, key }: LogPlace): Sql => sql`(time <= ${time} AND (time < ${time} OR key < ${key}))`;
const newerThan = ({ time, key }: LogPlace): Sql => sql`(time >= ${time} AND (time > ${time} OR key > ${key}))`;

async function readRows(database: Database, places: LogPlace[], reading: Reading): Promise<LogListColumns[]> {
  if (places.length === 0) return [];
  const rows = sql`SELECT * FROM logs WHERE key IN (${join(places.map(({ key }) => key))})`;
  return readListedLogs(database, rows, raw('time DESC, key DESC'), reading);
}

/** Newest first, from the log that follows `after`. `next` is where to go on from, if there are more. */
export async function listLogs(
  database: Database,
  search: Search,
  limit: number,
  reading: Reading,
  after?: LogPlace,
): Promise<{ logs: LogListColumns[]; total: number; next?: LogPlace }> {
  // The outer join keeps the total on a page with no rows.
  const rows = await database.all<{ key: bigint | null; time: bigint; total: bigint }>(sql`
    WITH found AS MATERIALIZED (SELECT key, time FROM logs WHERE ${logFilter(search)})
    SELECT * FROM (SELECT count(*) AS total FROM found) LEFT JOIN (
      SELECT * FROM found WHERE ${after ? olderThan(after) : TRUE} ORDER BY time DESC, key DESC LIMIT ${limit + 1}
    ) ON TRUE ORDER BY time DESC, key DESC`);
  const page = rows.slice(0, limit).flatMap(({ key, time }) => (key === null ? [] : [{ key, time }]));
  const next = rows.length > limit ? page.at(-1) : undefined;
  return { logs: await readRows(database, page, reading), total: Number(rows[0]?.total), next };
}

/** A log, whether or not it matches, among up to `limit` matching logs on each side. Newest first. */
export async function logsAround(
  database: Database,
  search: Search,
  limit: number,
  reading: Reading,
  centre: LogPlace,
): Promise<{ logs: LogListColumns[]; hasMore: boolean }> {
  const nearest = (side: Sql, order: Sql): Promise<LogPlace[]> =>
    database.all<LogPlace>(sql`
      SELECT key, time FROM logs WHERE ${logFilter(search)} AND ${side}
      ORDER BY time ${order}, key ${order} LIMIT ${limit + 1}`);
  const sides = await Promise.all([nearest(olderThan(centre), raw('DESC')), nearest(newerThan(centre), raw('ASC'))]);
  return {
    logs: await readRows(database, [centre, ...sides.flatMap((side) => side.slice(0, limit))], reading),
    hasMore: sides.some((side) => side.length > limit),
  };
}

/** For each log, by its key, the value of each field: its own attribute, else its resource's. `scope` is its logger. */
export async function readLogFields(
  database: Database,
  logs: LogPlace[],
  fields: Field[],
): Promise<Map<bigint, (Value | undefined)[]>> {
  if (logs.length === 0 || fields.length === 0) return new Map();
  const rows = await database.all<AttributeColumns & Pick<LogColumns, 'key' | 'source_id'>>(sql`
    SELECT key, source_id, ${join(ATTRIBUTE_COLUMNS.map(raw))} FROM logs
    WHERE key IN (${join(logs.map(({ key }) => key))})`);
  const sourceOf = await readSources(database, [...new Set(rows.map((row) => row.source_id))]);
  return new Map(
    rows.map((row) => {
      const source = sourceOf(row.source_id);
      const [attr, resource] = [readAttributes(row), source.resource.attributes];
      const scopes: Record<Field['scope'], Attribute[]> = { attr, resource, any: [...resource, ...attr] };
      const valueOf = (field: Field): Value | undefined =>
        (builtInField(field) === 'scope' && source.scope.name) || getAttribute(scopes[field.scope], field.key);
      return [row.key, fields.map(valueOf)];
    }),
  );
}

export async function readStoredLog(
  database: Database,
  key: number,
): Promise<{ row: LogColumns; source: Source } | undefined> {
  const [row] = await database.all<LogColumns>(sql`SELECT * FROM logs WHERE key = ${key}`);
  return row && { row, source: (await readSources(database, [row.source_id]))(row.source_id) };
}
