/** When a resource reported without a series: before that series' first point, or after its last. */
import type { Point } from '../../../otlp/model';
import type { Database } from '../../../store/database/database';
import { join, raw, sql, type Sql } from '../../../store/database/sql';
import { COLLECTION_SPREAD, type EarlierReports } from '../analysis/start-times';
import { entriesOf, IS_DELTA, isPointOf, SPELLING, type StoredMetric } from './series';

export type EarlierReportsOf = (sourceId: number, first: Point) => EarlierReports | undefined;

interface FirstRow {
  source_id: number;
  start_time: bigint;
  time: bigint;
  same_start: bigint | null;
  same_collection: bigint | null;
}

const spread = raw(`${COLLECTION_SPREAD}::UBIGINT`);

const sourceIdsOf = (metric: StoredMetric): Sql => join([-1, ...metric.rows.map(({ source_id }) => source_id)]);

/** Every source of the metric's services, whatever the search, so that a filter does not change a series' rate. */
const resourcesOf = (metric: StoredMetric): Sql => sql`
  resources AS MATERIALIZED (
    SELECT id AS source_id, hash(${entriesOf('sources')}) AS resource FROM sources
    WHERE service IN (SELECT service FROM sources WHERE id IN (${sourceIdsOf(metric)})))`;

/** For a row of `reports`: when the same process reported before. */
const REPORT_BEFORE = raw(`CASE WHEN is_delta AND start_time > 0 THEN start_time
  ELSE lag(time) OVER (PARTITION BY resource, start_time, is_delta ORDER BY time) END`);

export async function readEarlierReports(
  database: Database,
  metric: StoredMetric,
  filter: Sql,
  since: bigint,
): Promise<EarlierReportsOf> {
  const rows = await database.all<FirstRow>(sql`
    WITH ${resourcesOf(metric)},
    firsts AS MATERIALIZED (
      SELECT DISTINCT resource, start_time, time FROM (
        SELECT source_id, arg_min(start_time, time) AS start_time, min(time) AS time
        FROM (SELECT *, CASE WHEN ${IS_DELTA} THEN 0 ELSE start_time END AS run FROM points
          WHERE ${isPointOf(metric)} AND ${filter} AND start_time > 0)
        GROUP BY source_id, metric_id, ${SPELLING}, run) JOIN resources USING (source_id)
      WHERE time >= ${since} AND time > start_time AND time > ${spread}),
    collections AS (
      SELECT DISTINCT resource, time FROM points JOIN resources USING (source_id)
      WHERE time < (SELECT max(time) FROM firsts)),
    -- Most series have no report of their resource to miss, and cost nothing further.
    late AS MATERIALIZED (
      SELECT firsts.* FROM firsts
      ASOF JOIN collections ON collections.resource = firsts.resource AND collections.time < firsts.time - ${spread}
      WHERE collections.time > start_time),
    reports AS MATERIALIZED (
      SELECT DISTINCT resource, start_time, time, ${IS_DELTA} AS is_delta FROM points JOIN resources USING (source_id)
      WHERE resource IN (SELECT resource FROM late)
        AND time BETWEEN (SELECT min(start_time) FROM late) AND (SELECT max(time) + ${spread} FROM late)),
    -- Points without a start time may be of any writer, so they count only where there are no others.
    previous AS (
      SELECT resource, time, max(before) FILTER (start_time > 0) AS own, max(before) AS any_writer
      FROM (SELECT *, ${REPORT_BEFORE} AS before FROM reports)
      WHERE before::HUGEINT + ${spread} < time GROUP BY ALL),
    slots AS (SELECT *, (time // ${spread})::BIGINT + unnest([-1, 0, 1]) AS slot FROM previous),
    together AS (
      SELECT late.resource, late.time, coalesce(max(own), max(any_writer)) AS same_collection
      FROM (SELECT DISTINCT resource, time FROM late) AS late
      JOIN slots ON slots.resource = late.resource AND slot = (late.time // ${spread})::BIGINT
      WHERE abs(slots.time::HUGEINT - late.time) <= ${spread} GROUP BY ALL)
    SELECT source_id, late.start_time, late.time, reports.time AS same_start, same_collection
    FROM late LEFT JOIN together USING (resource, time)
    ASOF LEFT JOIN reports ON reports.resource = late.resource AND reports.start_time = late.start_time
      AND reports.time < late.time - ${spread}
    JOIN resources ON resources.resource = late.resource AND source_id IN (${sourceIdsOf(metric)})`);
  const found = new Map(
    rows.map((row) => [
      `${row.source_id} ${row.start_time} ${row.time}`,
      { sameStart: row.same_start ?? undefined, sameCollection: row.same_collection ?? undefined },
    ]),
  );
  return (sourceId, { startTime, time }) => found.get(`${sourceId} ${startTime} ${time}`);
}

/** Tells whether the process that sent a point between these times has reported again. Only deltas need to know. */
export async function readLaterReports(
  database: Database,
  metric: StoredMetric,
  since: bigint,
  until: bigint,
): Promise<(sourceId: number, point: Point) => boolean> {
  const isRecent = sql`time BETWEEN ${since} AND ${until}`;
  const rows = await database.all<{ source_id: number; time: bigint }>(sql`
    WITH ${resourcesOf(metric)},
    deltas AS MATERIALIZED (
      SELECT DISTINCT source_id, resource, time FROM points JOIN resources USING (source_id)
      WHERE ${isPointOf(metric)} AND ${IS_DELTA} AND ${isRecent}),
    reports AS (
      SELECT DISTINCT resource, start_time, time, ${IS_DELTA} AS is_delta FROM points JOIN resources USING (source_id)
      WHERE ${isRecent} AND start_time > 0 AND resource IN (SELECT resource FROM deltas)),
    followed AS (
      SELECT DISTINCT resource, before FROM (SELECT *, ${REPORT_BEFORE} AS before FROM reports)
      WHERE before::HUGEINT + ${spread} * 2 < time)
    SELECT source_id, time FROM deltas
    ASOF JOIN followed ON followed.resource = deltas.resource AND before::HUGEINT <= time::HUGEINT + ${spread}
    WHERE before::HUGEINT + ${spread} >= time`);
  const found = new Set(rows.map(({ source_id, time }) => `${source_id} ${time}`));
  return (sourceId, { time }) => found.has(`${sourceId} ${time}`);
}
