import { traceIdSql, traceIdText } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { FALSE, ifAnyRow, join, sql } from '../../../store/database/sql';
import { LOGS_AN_EXCEPTION } from '../../../store/rows/log-exceptions';

/** Those of a page's traces that have a log of an exception. */
export async function tracesWithLoggedExceptions(database: Database, traceIds: string[]): Promise<Set<string>> {
  const isOnPage = sql`trace_id IN (${join(traceIds.map(traceIdSql))})`;
  // The ids are quick to scan, and leave few logs whose text must be read.
  const [keys] = await database.all<{ first: bigint | null; last: bigint }>(
    sql`SELECT min(key) AS first, max(key) AS last FROM logs WHERE ${ifAnyRow('logs', LOGS_AN_EXCEPTION, isOnPage, FALSE)}`,
  );
  if (!keys || keys.first === null) return new Set();
  const rows = await database.all<{ trace_id: bigint }>(sql`
    SELECT DISTINCT trace_id FROM logs
    WHERE key BETWEEN ${keys.first} AND ${keys.last} AND CASE WHEN ${isOnPage} THEN ${LOGS_AN_EXCEPTION} END`);
  return new Set(rows.map(({ trace_id }) => traceIdText(trace_id)));
}
