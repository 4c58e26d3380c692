import type { Span } from '../../../otlp/model';
import { ATTRIBUTE_COLUMNS } from '../../../store/database/attribute-columns';
import { traceIdSql } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { readSources } from '../../../store/rows/source-rows';
import type { Source } from '../../../store/rows/source-rows';
import { readSpanRow } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import { latestCopies } from '../../../store/search/distinct-spans';
import { spanFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';

export type TreeColumns = Pick<
  SpanColumns,
  'key' | 'span_id' | 'parent_span_id' | 'name' | 'kind' | 'status' | 'time' | 'duration' | 'rest'
> & { service: string };

export const SPANS_WITH_SERVICE = sql`spans JOIN (SELECT id AS source_id, service FROM ${SOURCES}) USING (source_id)`;

/** By start time. A span that came unchanged through several pipelines, or before it ended too, is given once. */
export async function readTrace(database: Database, traceId: string): Promise<TreeColumns[]> {
  const columns = raw('span_id, parent_span_id, name, kind, status, time, duration, rest, service');
  const inTrace = sql`trace_id = ${traceIdSql(traceId)}`;
  const read = (selection: Sql, rest: Sql): Promise<TreeColumns[]> =>
    database.all(sql`SELECT ${selection}, ${columns} FROM ${SPANS_WITH_SERVICE} WHERE ${rest} ORDER BY time, 1`);
  const rows = await read(raw('key'), inTrace);
  if (new Set(rows.map((row) => row.span_id)).size === rows.length) return rows;
  const content = sql`${columns}, ${join(ATTRIBUTE_COLUMNS.map(raw))}`;
  return read(raw('min(key) AS key'), sql`${latestCopies(inTrace)} GROUP BY ${content}`);
}

export async function countStoredSpans(database: Database, traceId: string): Promise<number> {
  const [row] = await database.all<{ spans: number }>(
    sql`SELECT count(*)::DOUBLE AS spans FROM spans WHERE trace_id = ${traceIdSql(traceId)}`,
  );
  return row?.spans ?? 0;
}

/** The keys of the spans of one trace that a search finds. */
export async function findSpans(database: Database, traceId: string, search: Search): Promise<number[]> {
  const [row] = await database.all<{ keys: number[] | null }>(sql`
    SELECT list(key::DOUBLE ORDER BY key) AS keys FROM spans
    WHERE trace_id = ${traceIdSql(traceId)} AND (${spanFilter(search)})`);
  return row?.keys ?? [];
}

export async function readStoredSpan(
  database: Database,
  key: number,
): Promise<{ span: Span; source: Source } | undefined> {
  const [row] = await database.all<SpanColumns>(sql`SELECT * FROM spans WHERE key = ${key}`);
  return row && { span: readSpanRow(row), source: (await readSources(database, [row.source_id]))(row.source_id) };
}
