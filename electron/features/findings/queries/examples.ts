import type { Signal } from '../../../otlp/model';
import type { Database } from '../../../store/database/database';
import { join, sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import type { MetricKind } from '../../../store/settings/schemas/names';
import { KIND } from '../../metrics/queries/series';

export interface ExampleRow {
  key: number;
  signal: Signal;
  service: string;
  time: bigint;
  /** Of a span or a metric. */
  name: string;
  traceId: bigint | null;
  spanId: bigint | null;
  kind: MetricKind;
  unit: string;
}

/** A key is unique among spans, log records and points. */
export async function readExamples(database: Database, keys: number[]): Promise<Map<number, ExampleRow>> {
  if (keys.length === 0) return new Map();
  const isWanted = sql`key IN (${join([...new Set(keys)])})`;
  const rows = await database.all<ExampleRow>(sql`
    SELECT found.* REPLACE (key::DOUBLE AS key), service FROM (
      SELECT key, source_id, time, 'traces' AS signal, name, trace_id AS "traceId", span_id AS "spanId" FROM spans WHERE ${isWanted}
      UNION ALL BY NAME SELECT key, source_id, time, 'logs' AS signal, '' AS name FROM logs WHERE ${isWanted}
      UNION ALL BY NAME SELECT key, points.source_id, time, 'metrics' AS signal, name, ${KIND} AS kind, unit
        FROM points JOIN metrics ON id = metric_id WHERE ${isWanted}
    ) found JOIN ${SOURCES} ON id = source_id`);
  return new Map(rows.map((row) => [row.key, row]));
}
