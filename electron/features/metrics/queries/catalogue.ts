import { TEMPORALITY_DELTA, type MetricType, type Point } from '../../../otlp/model';
import { END, unescapeText, VALUE } from '../../../store/database/attribute-columns';
import type { Database } from '../../../store/database/database';
import { join, sql } from '../../../store/database/sql';
import { readPointRow, type PointColumns } from '../../../store/rows/metric-rows';
import { SOURCES } from '../../../store/rows/service-names';
import { readSources, type Source } from '../../../store/rows/source-rows';
import { pointFilter, type Search } from '../../../store/search/filter';
import type { MetricKind } from '../../../store/settings/schemas/names';
import { entriesOf, KIND, POINT_IDENTITY, seriesTables, seriesTablesOf, type StoredMetric } from './series';

export interface MetricListColumns {
  service: string;
  name: string;
  kind: MetricKind;
  unit: string;
  description: string;
  has_delta: boolean;
  has_cumulative: boolean;
  series_count: bigint;
  point_count: bigint;
  last_time: bigint;
  total: bigint;
}

export async function listMetrics(database: Database, search: Search, limit: number): Promise<MetricListColumns[]> {
  const sources = await database.all<{ source_id: number }>(sql`SELECT DISTINCT source_id FROM metrics`);
  const sourceIds = sources.map(({ source_id }) => source_id);
  return database.all<MetricListColumns>(sql`
    WITH ${await seriesTables(database, sourceIds, pointFilter(search))},
    named AS (
      SELECT metrics.id AS metric_id, service, name, ${KIND} AS kind, unit, description, temporality,
        dense_rank() OVER (ORDER BY service, name, ${KIND}, unit) AS metric
      FROM metrics JOIN ${SOURCES} ON sources.id = source_id),
    counted AS (
      SELECT metric, count(DISTINCT series) AS series_count, count(*) AS point_count, max(time) AS last_time
      FROM (SELECT DISTINCT metric, series, ${POINT_IDENTITY}
        FROM found JOIN spellings USING (metric_id, spelling) JOIN named USING (metric_id))
      GROUP BY metric),
    described AS (
      SELECT metric, service, name, kind, unit, max(description) AS description,
        bool_or(temporality = ${TEMPORALITY_DELTA}) AS has_delta,
        bool_or(temporality <> ${TEMPORALITY_DELTA}) AS has_cumulative
      FROM named GROUP BY ALL)
    SELECT *, count(*) OVER () AS total FROM described JOIN counted USING (metric) ORDER BY metric LIMIT ${limit}`);
}

const MOST_KEYS = 100;
const MOST_VALUES = 8;

interface AttributeCounts {
  key: string;
  valueCount: number;
  values: { value: string; seriesCount: number }[];
}

/** Series by attribute and value. A resource attribute is listed only if it tells some series from others. */
export async function countSeriesByAttribute(
  database: Database,
  metric: StoredMetric,
  search: Search,
): Promise<AttributeCounts[]> {
  const rows = await database.all<AttributeCounts>(sql`
    WITH ${await seriesTablesOf(database, metric, pointFilter(search))},
    one_each AS MATERIALIZED (SELECT DISTINCT ON (series) * FROM spellings),
    entries AS (
      SELECT 'attr.' || unnest(${entriesOf('one_each')}) AS entry, 1 AS series FROM one_each
      UNION ALL
      SELECT 'resource.' || unnest(${entriesOf('sources')}), series
      FROM ${SOURCES} JOIN (SELECT source_id AS id, count(*) AS series FROM one_each GROUP BY ALL) USING (id)),
    counted AS (
      SELECT split_part(entry, ${VALUE}, 1) AS key, split_part(split_part(entry, ${VALUE}, 2), ${END}, 1) AS value,
        sum(series)::INTEGER AS series
      FROM entries GROUP BY ALL)
    SELECT key, count(*)::INTEGER AS "valueCount",
      min_by({value: value, "seriesCount": series}, (-series, value), ${MOST_VALUES}) AS "values"
    FROM counted WHERE starts_with(key, 'attr.') OR series < (SELECT count(*) FROM one_each)
    GROUP BY key ORDER BY starts_with(key, 'resource.'), "valueCount" DESC, key LIMIT ${MOST_KEYS}`);
  return rows.map(({ key, valueCount, values }) => ({
    key: unescapeText(key),
    valueCount,
    values: values.map(({ value, seriesCount }) => ({ value: unescapeText(value), seriesCount })),
  }));
}

export interface StoredPoint {
  /** Its `time` is the arrival's where it had none. */
  point: Point;
  source: Source;
}

export function typeOf(kind: MetricKind): MetricType {
  return kind === 'counter' || kind === 'upDownCounter' ? 'sum' : kind;
}

/** In the order of the keys. */
export async function readPoints(database: Database, kind: MetricKind, keys: bigint[]): Promise<StoredPoint[]> {
  const rows = await database.all<PointColumns>(sql`SELECT * FROM points WHERE key IN (${join([-1, ...keys])})`);
  const sourceOf = await readSources(
    database,
    rows.map(({ source_id }) => source_id),
  );
  const places = new Map(keys.map((key, index) => [key, index]));
  return rows
    .sort((a, b) => (places.get(a.key) ?? 0) - (places.get(b.key) ?? 0))
    .map((row) => ({ point: { ...readPointRow(typeOf(kind), row), time: row.time }, source: sourceOf(row.source_id) }));
}

export async function listPoints(
  database: Database,
  metric: StoredMetric,
  search: Search,
  limit: number,
): Promise<{ points: StoredPoint[]; total: number }> {
  const page = await database.all<{ key: bigint; total: bigint }>(sql`
    WITH ${await seriesTablesOf(database, metric, pointFilter(search))},
    once AS MATERIALIZED (
      SELECT time, max(key) AS key FROM found JOIN spellings USING (metric_id, spelling)
      GROUP BY series, ${POINT_IDENTITY})
    SELECT key, (SELECT count(*) FROM once) AS total FROM once ORDER BY time DESC, key LIMIT ${limit}`);
  const points = await readPoints(
    database,
    metric.kind,
    page.map(({ key }) => key),
  );
  return { points, total: Number(page[0]?.total ?? 0) };
}
