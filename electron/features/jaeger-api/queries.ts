/** What Jaeger's query API asks of a session. */
import type { ResourceGroup, Span } from '../../otlp/model';
import { ATTRIBUTE_COLUMNS } from '../../store/database/attribute-columns';
import { traceIdSql } from '../../store/database/columns';
import type { Database } from '../../store/database/database';
import { join, raw, sql } from '../../store/database/sql';
import { SOURCES } from '../../store/rows/service-names';
import { readSpanRow, type SpanColumns } from '../../store/rows/span-rows';
import { latestCopies } from '../../store/search/distinct-spans';
import { groupBySource } from '../../store/search/read-batches';
import { SPANS_WITH_SERVICE } from '../traces/queries/spans';

export async function listTracedServices(database: Database): Promise<string[]> {
  const rows = await database.all<{ service: string }>(
    sql`SELECT DISTINCT service FROM ${SOURCES} WHERE id IN (SELECT source_id FROM spans) ORDER BY 1`,
  );
  return rows.map(({ service }) => service);
}

export function listOperations(database: Database, service: string): Promise<{ name: string; kind: number }[]> {
  return database.all(
    sql`SELECT DISTINCT name, kind FROM ${SPANS_WITH_SERVICE} WHERE service = ${service} ORDER BY 1, 2`,
  );
}

/** A span that reached the viewer unchanged through several pipelines is given once. */
export async function readWholeTraces(database: Database, traceIds: string[]): Promise<ResourceGroup<Span>[]> {
  if (traceIds.length === 0) return [];
  const content = raw(`trace_id, span_id, name, kind, status, time, duration, rest, ${ATTRIBUTE_COLUMNS.join(', ')}`);
  const rows = await database.all<SpanColumns>(sql`
    SELECT * FROM spans WHERE ${latestCopies(sql`trace_id IN (${join(traceIds.map(traceIdSql))})`)}
    QUALIFY row_number() OVER (PARTITION BY ${content} ORDER BY key) = 1 ORDER BY time, key`);
  return groupBySource(database, rows, readSpanRow);
}
