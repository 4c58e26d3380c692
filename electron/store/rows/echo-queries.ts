import type { DuckDBConnection } from '@duckdb/node-api';
import { LONGEST_LAG } from '../../formats/console-output/echo-matcher';
import type { EchoMatcher } from '../../formats/console-output/echo-matcher';
import { CAPTURE_SCOPE } from '../../formats/console-output/scope';
import { queryOn } from '../database/database';
import { join, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { readLogRow } from './log-rows';
import type { LogColumns } from './log-rows';
import { readSources } from './source-rows';

const MOST_REMEMBERED = 10_000;

/** A command's first records can be stored before any of its lines arrives. */
export async function rememberStoredLogs(
  connection: DuckDBConnection,
  echoes: EchoMatcher,
  afterKey: bigint,
  now: bigint,
): Promise<void> {
  const all = <Row>(query: Sql): Promise<Row[]> => queryOn<Row>(connection, query);
  const rows = await all<LogColumns>(sql`
    SELECT * FROM logs WHERE key > ${afterKey} AND time >= ${now - LONGEST_LAG} ORDER BY key DESC LIMIT ${MOST_REMEMBERED}`);
  const sourceOf = await readSources(
    { all },
    rows.map((row) => row.source_id),
  );
  for (const row of rows.reverse()) {
    const { pipeline, service, scope } = sourceOf(row.source_id);
    if (scope.name !== CAPTURE_SCOPE)
      echoes.addRecord({ pipeline, service, scope: scope.name, log: readLogRow(row) }, now);
  }
}

/** Resolves to how many there were: the size cap may have taken some already. */
export async function removeLogs(connection: DuckDBConnection, keys: bigint[]): Promise<number> {
  const [least, most] = [keys.reduce((a, b) => (a < b ? a : b)), keys.reduce((a, b) => (a > b ? a : b))];
  const [removed] = await queryOn<{ Count: bigint }>(
    connection,
    sql`DELETE FROM logs WHERE key BETWEEN ${least} AND ${most} AND key IN (${join(keys)})`,
  );
  return Number(removed?.Count);
}
