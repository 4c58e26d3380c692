/** Reads a session back into the data model, a bounded batch at a time. */
import { pointsOf } from '../../otlp/batch';
import type { Batch, Metric, ResourceGroup, Signal } from '../../otlp/model';
import type { Database } from '../database/database';
import { FALSE, join, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { readLogRow } from '../rows/log-rows';
import type { LogColumns } from '../rows/log-rows';
import { decodeMetric, readPointRow } from '../rows/metric-rows';
import type { PointColumns } from '../rows/metric-rows';
import { readSources } from '../rows/source-rows';
import { readSpanRow } from '../rows/span-rows';
import type { SpanColumns } from '../rows/span-rows';
import { logFilter, pointFilter, traceFilter } from './filter';
import type { Search } from './filter';

type MetricColumns = { id: number; source_id: number; data: Uint8Array };

function matching(search: Search, signals: readonly Signal[]): Record<Signal, Sql> {
  return {
    traces: sql`spans WHERE ${signals.includes('traces') ? traceFilter(search) : FALSE}`,
    logs: sql`logs WHERE ${signals.includes('logs') ? logFilter(search) : FALSE}`,
    metrics: sql`points WHERE ${signals.includes('metrics') ? pointFilter(search) : FALSE}`,
  };
}

/** How many spans, log records and points `readBatches` would give. */
export async function countMatches(database: Database, search: Search, signals: readonly Signal[]): Promise<number> {
  const counts = Object.values(matching(search, signals)).map((rows) => sql`(SELECT count(*) FROM ${rows})`);
  const [row] = await database.all<{ total: bigint }>(sql`SELECT ${join(counts, ' + ')} AS total`);
  return Number(row?.total ?? 0);
}

/** Matching traces come whole. A faulty search throws here, before the first batch is asked for. */
export function readBatches(database: Database, search: Search, signals: readonly Signal[]): AsyncGenerator<Batch> {
  const { traces, logs, metrics } = matching(search, signals);
  const isEverything = search.terms.length === 0 && search.from === undefined && search.to === undefined;

  return (async function* (): AsyncGenerator<Batch> {
    for await (const rows of database.stream<SpanColumns>(sql`SELECT * FROM ${traces}`)) {
      yield { signal: 'traces', resources: await groupBySource(database, rows, readSpanRow) };
    }
    for await (const rows of database.stream<LogColumns>(sql`SELECT * FROM ${logs}`)) {
      yield { signal: 'logs', resources: await groupBySource(database, rows, readLogRow) };
    }
    for await (const rows of database.stream<PointColumns>(sql`SELECT * FROM ${metrics}`)) {
      yield { signal: 'metrics', resources: await groupPoints(database, rows) };
    }
    if (!isEverything || !signals.includes('metrics')) return;
    const pointless = sql`SELECT id, source_id, data FROM metrics WHERE id NOT IN (SELECT metric_id FROM points)`;
    for await (const rows of database.stream<MetricColumns>(pointless)) {
      yield { signal: 'metrics', resources: await groupBySource(database, rows, ({ data }) => decodeMetric(data)) };
    }
  })();
}

/** The last spans, log records or points that were stored, oldest first. Nothing, if there are none. */
export async function readLatest(database: Database, signal: Signal, count: number): Promise<Batch[]> {
  const latest = <Row>(table: Sql): Promise<Row[]> =>
    database.all<Row>(sql`
      SELECT * FROM ${table} WHERE key >= (SELECT min(key) FROM (SELECT key FROM ${table} ORDER BY key DESC LIMIT ${count}))
      ORDER BY key`);
  if (signal === 'metrics') {
    const rows = await latest<PointColumns>(sql`points`);
    return rows.length > 0 ? [{ signal, resources: await groupPoints(database, rows) }] : [];
  }
  const batch: Batch =
    signal === 'traces'
      ? { signal, resources: await groupBySource(database, await latest<SpanColumns>(sql`spans`), readSpanRow) }
      : { signal, resources: await groupBySource(database, await latest<LogColumns>(sql`logs`), readLogRow) };
  return batch.resources.length > 0 ? [batch] : [];
}

export async function groupBySource<Row extends { source_id: number }, Item>(
  database: Database,
  rows: Row[],
  toItem: (row: Row) => Item,
): Promise<ResourceGroup<Item>[]> {
  const itemsBySource = new Map(rows.map((row): [number, Item[]] => [row.source_id, []]));
  for (const row of rows) itemsBySource.get(row.source_id)?.push(toItem(row));
  const sourceOf = await readSources(database, itemsBySource.keys());
  return [...itemsBySource].map(([id, items]) => {
    const { resource, resourceSchemaUrl, scope, scopeSchemaUrl } = sourceOf(id);
    return { resource, schemaUrl: resourceSchemaUrl, scopes: [{ scope, schemaUrl: scopeSchemaUrl, items }] };
  });
}

async function groupPoints(database: Database, rows: PointColumns[]): Promise<ResourceGroup<Metric>[]> {
  const ids = join([...new Set(rows.map((row) => row.metric_id))]);
  const found = await database.all<MetricColumns>(sql`SELECT id, source_id, data FROM metrics WHERE id IN (${ids})`);
  const metrics = new Map(found.map(({ id, source_id, data }) => [id, { source_id, metric: decodeMetric(data) }]));
  for (const row of rows) {
    const metric = metrics.get(row.metric_id)?.metric;
    if (metric) pointsOf(metric).push(readPointRow(metric.data.type, row));
  }
  return groupBySource(database, [...metrics.values()], ({ metric }) => metric);
}
