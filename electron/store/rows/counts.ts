import { sql } from '../database/sql';

export interface Counts {
  spans: number;
  logs: number;
  metricPoints: number;
}

export const NO_COUNTS: Counts = { spans: 0, logs: 0, metricPoints: 0 };

export const COUNTS_QUERY = sql`
  SELECT (SELECT count(*) FROM spans)::DOUBLE AS spans, (SELECT count(*) FROM logs)::DOUBLE AS logs,
    (SELECT count(*) FROM points)::DOUBLE AS "metricPoints"`;

export function totalOf({ spans, logs, metricPoints }: Counts): number {
  return spans + logs + metricPoints;
}
