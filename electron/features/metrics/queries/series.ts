/** What the metric queries share: which stored rows are one metric, and which points are one series. */
import { distinctAttributes } from '../../../otlp/attributes';
import { TEMPORALITY_DELTA, type Attribute } from '../../../otlp/model';
import { valueJson } from '../../../otlp/values';
import { ATTRIBUTE_TEXT_COLUMNS, KEY, VALUE } from '../../../store/database/attribute-columns';
import type { Database } from '../../../store/database/database';
import { join, raw, sql, TRUE, type Sql } from '../../../store/database/sql';
import { isService, SOURCES } from '../../../store/rows/service-names';
import { readSources, type Source } from '../../../store/rows/source-rows';
import type { MetricKind } from '../../../store/settings/schemas/names';

/** One name with one kind and one unit, which has a row of `metrics` for each source that sent it. */
export interface StoredMetric {
  kind: MetricKind;
  unit: string;
  rows: { id: number; source_id: number }[];
}

export const KIND = raw(`CASE WHEN type <> 'sum' THEN type WHEN is_monotonic THEN 'counter' ELSE 'upDownCounter' END`);

/** Every metric of that name. Without a service, those of all services. */
export function findMetrics(database: Database, name: string, service?: string): Promise<StoredMetric[]> {
  return database.all<StoredMetric>(sql`
    SELECT ${KIND} AS kind, unit, list({id: metrics.id, source_id: source_id}) AS rows
    FROM metrics JOIN ${SOURCES} ON sources.id = source_id
    WHERE name = ${name} AND type <> 'empty' AND ${service === undefined ? TRUE : isService(service)}
    GROUP BY ALL ORDER BY kind, unit`);
}

export function isPointOf({ rows }: StoredMetric): Sql {
  return sql`metric_id IN (${join([-1, ...rows.map(({ id }) => id)])})`;
}

/** For a row of `points`. */
export const IS_DELTA = sql`metric_id IN (SELECT id FROM metrics WHERE temporality = ${TEMPORALITY_DELTA})`;

/** A row's attributes as a sorted list of entries, without those that a repeated key hides. */
export function entriesOf(table: string): Sql {
  const text = raw(ATTRIBUTE_TEXT_COLUMNS.map((column) => `${table}.${column}`).join(' || '));
  return sql`list_sort([entry FOR entry IN string_split(${text}, ${KEY}) IF contains(entry, ${VALUE})])`;
}

/** Tells apart the ways in which rows of `points` list their attributes. */
export const SPELLING = raw(`hash(${ATTRIBUTE_TEXT_COLUMNS.join(' || ')})`);

/**
 * With its series, tells a point of `found` from its copies. Writers that report in step send deltas with the same
 * times, where a retry has the same numbers too.
 */
export const POINT_IDENTITY = raw('time, start_time, CASE WHEN is_delta THEN hash(data) END');

/**
 * Defines two tables for a WITH clause. `found` is the points that meet the filter. `spellings` has a row for each
 * `metric_id` and `spelling` among them, with its attributes and its `series`, which is the same whatever the order of
 * the attributes and whichever pipeline stored it. Sorting attributes there spares doing it for every point.
 */
export async function seriesTables(database: Database, sourceIds: number[], filter: Sql): Promise<Sql> {
  const sourceOf = await readSources(database, sourceIds);
  const origins = new Map<string, number>();
  const distinctIds = [...new Set(sourceIds)];
  const originIds = distinctIds.map((id) => {
    const origin = originOf(sourceOf(id));
    if (!origins.has(origin)) origins.set(origin, origins.size);
    return origins.get(origin) ?? 0;
  });
  const integers = (values: number[]): Sql => sql`unnest([${join(values)}]::INTEGER[])`;
  return sql`
    origins AS (SELECT ${integers(distinctIds)} AS id, ${integers(originIds)} AS origin),
    found AS NOT MATERIALIZED (SELECT *, ${SPELLING} AS spelling FROM points WHERE ${filter}),
    spellings AS MATERIALIZED (
      SELECT spelt.*, source_id, ${SPELLING} AS spelling, temporality = ${TEMPORALITY_DELTA} AS is_delta,
        hash(concat_ws(${KEY}, origin, temporality, array_to_string(${entriesOf('spelt')}, ${KEY}))) AS series
      FROM (SELECT DISTINCT metric_id, ${raw(ATTRIBUTE_TEXT_COLUMNS.join(', '))} FROM points WHERE ${filter}) AS spelt
        JOIN metrics ON metrics.id = metric_id JOIN origins ON origins.id = source_id)`;
}

export function seriesTablesOf(database: Database, metric: StoredMetric, filter: Sql): Promise<Sql> {
  const sourceIds = metric.rows.map(({ source_id }) => source_id);
  return seriesTables(database, sourceIds, sql`${isPointOf(metric)} AND ${filter}`);
}

function originOf({ resource, scope }: Source): string {
  const sorted = (attributes: Attribute[]): string[] =>
    distinctAttributes(attributes)
      .map((attribute) => valueJson({ entries: [attribute] }))
      .sort();
  return JSON.stringify([sorted(resource.attributes), scope.name, scope.version, sorted(scope.attributes)]);
}
