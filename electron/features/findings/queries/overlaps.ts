import type { MetricType } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { hasAttribute } from '../../../store/database/attribute-sql';
import { sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { decodePoint } from '../../../store/rows/metric-rows';
import { IS_DELTA, POINT_IDENTITY, SPELLING } from '../../metrics/queries/series';
import type { OverlappingSeries } from '../analysis/rules/shared-resource';
import type { Inquiry, Scope } from './scope';

const METRICS_PER_SERVICE = 5;
const MOST_SERIES = 100;
const POINTS_PER_SERIES = 200;

interface PointRow {
  metric_id: number;
  service: string;
  hasInstanceId: boolean;
  isDelta: boolean;
  type: MetricType;
  key: number;
  time: bigint;
  data: Uint8Array;
}

const pointsWhere = (filter: Sql): Sql =>
  sql`SELECT *, ${SPELLING} AS spelling, ${IS_DELTA} AS is_delta FROM points WHERE ${filter}`;

const runsIn = ({ filters }: Scope): Sql => sql`
  SELECT metric_id, spelling, start_time, CASE WHEN is_delta THEN hash(data) END AS delta,
    min(time) AS first, max(time) AS last
  FROM (${pointsWhere(filters.metrics)}) WHERE start_time > 0 AND start_time <= time GROUP BY ALL`;

/** The series in which a start time lies furthest inside the interval of another, one for each metric. */
function overlappingPoints({ database, pointFilter }: Inquiry, runs: Sql): Promise<PointRow[]> {
  return database.all(sql`
    WITH found AS NOT MATERIALIZED (${pointsWhere(pointFilter)}),
    runs AS (SELECT * EXCLUDE (first, last), min(first) AS first, max(last) AS last FROM (${runs}) GROUP BY ALL),
    overlapping AS (
      SELECT metric_id, spelling, first, least(last, before)::HUGEINT - start_time AS length
      FROM (SELECT *, max(last) OVER (PARTITION BY metric_id, spelling ORDER BY start_time, last
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before FROM runs)
      WHERE before > start_time
      QUALIFY row_number() OVER (PARTITION BY metric_id ORDER BY length DESC, first, spelling) = 1),
    chosen AS MATERIALIZED (
      SELECT overlapping.*, type, service, has_id
      FROM overlapping JOIN metrics ON metrics.id = metric_id
      JOIN (SELECT id AS source_id, service, ${hasAttribute('service.instance.id')} AS has_id FROM sources) USING (source_id)
      QUALIFY row_number() OVER (PARTITION BY service ORDER BY length DESC, metric_id) <= ${METRICS_PER_SERVICE}
      ORDER BY length DESC LIMIT ${MOST_SERIES})
    SELECT metric_id, service, has_id AS "hasInstanceId", is_delta AS "isDelta", type, key::DOUBLE AS key, time, data
    FROM (SELECT DISTINCT ON (metric_id, ${POINT_IDENTITY}) metric_id, service, has_id, is_delta, type, key, time,
        start_time, data, first
      FROM found JOIN chosen USING (metric_id, spelling))
    QUALIFY rank() OVER (PARTITION BY metric_id ORDER BY abs(time::HUGEINT - first)) <= ${POINTS_PER_SERIES}
    ORDER BY metric_id, time, start_time`);
}

export async function readOverlaps(inquiry: Inquiry): Promise<OverlappingSeries[]> {
  const rows = await inquiry.summarise({
    name: 'runs of series',
    partial: runsIn,
    merge: (runs) => overlappingPoints(inquiry, runs),
  });
  return [...groupBy(rows, ({ metric_id }) => metric_id).values()].map((series) => {
    const [{ service, hasInstanceId, isDelta, key }] = series;
    const points = series.map(({ type, data, time }) => ({ ...decodePoint(type, data), time }));
    return { service, hasInstanceId, isDelta, key, points };
  });
}
