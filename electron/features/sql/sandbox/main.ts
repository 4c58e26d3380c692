/**
 * The process that runs one user's query, or writes one Parquet file. DuckDB's memory limit and its interrupt both miss
 * what happens inside one function, such as `repeat`, so only a process of its own keeps a query from harming the engine.
 */
import { once } from 'node:events';
import { rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { messageOf } from '../../../shared/errors';
import { isOutOfMemory, textSql } from '../../../store/database/database';
import { MOST_MEMORY_MB } from '../analysis/limits';
import type { SqlResponse } from '../contract';
import { allowedFunctions, checkQuery } from './check-query';
import { readRows } from './json-values';
import { lookedUpKeys } from './looked-up-keys';
import type { Failure, Job, SandboxMessage } from './messages';
import { createViews, loadExtracts, needsOf, openSandboxDatabase } from './sandbox-database';

const MEMORY_CHECK_MS = 10;
const OUT_OF_MEMORY: Failure = {
  status: 422,
  message: `The query needs more than its ${MOST_MEMORY_MB} MB of memory. Select fewer rows or columns.`,
};

const [folder = ''] = process.argv.slice(2);

const send = (message: SandboxMessage): void => void process.send?.(message);
/** An ordinary exit would wait for DuckDB's threads. */
const die = (): void => void process.kill(process.pid, 'SIGKILL');

async function fetchDataFor(connection: DuckDBConnection, query: string): Promise<void> {
  const needs = await needsOf(connection, query);
  send({ needs });
  await once(process, 'message');
  await loadExtracts(connection, folder, needs);
}

async function runQuery(connection: DuckDBConnection, text: string, limit: number): Promise<SqlResponse> {
  const tree = await checkQuery(connection, text, await allowedFunctions(connection));
  await createViews(connection, lookedUpKeys(tree));
  // As it was written, so that an error shows the user's own line, and columns of one name keep it.
  const statement = await connection.prepare(text);
  const columns = Array.from({ length: statement.columnCount }, (_, index) => statement.columnName(index));
  const limited = `FROM query(${textSql(text)}) LIMIT ${limit + 1}`;
  await fetchDataFor(connection, limited);
  const result = await connection.run(limited);
  return { columns, types: result.columnTypes().map(String), ...(await readRows(result, limit)) };
}

async function run(job: Job): Promise<SqlResponse | undefined> {
  const connection = await openSandboxDatabase(folder);
  if ('sql' in job) return runQuery(connection, job.sql, job.limit);
  await createViews(connection);
  await fetchDataFor(connection, `FROM ${job.view}`);
  await connection.run(`COPY (FROM ${job.view}) TO ${textSql(job.parquetPath)}
    (FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 16384, PRESERVE_ORDER false)`);
  return undefined;
}

function failureOf(error: unknown): Failure {
  const message = messageOf(error).replace(/^Failed to extract statements: /, '');
  return isOutOfMemory(error) ? OUT_OF_MEMORY : { status: 400, message };
}

// The engine ends this process, unless it dies first. Ctrl-C reaches both.
process.on('SIGINT', () => undefined);
process.on('disconnect', () => {
  try {
    rmSync(folder, { recursive: true, force: true });
    // Fails while another sandbox has its folder there, which then does this in its turn.
    rmdirSync(dirname(folder));
  } finally {
    die();
  }
});
setInterval(() => {
  if (process.memoryUsage.rss() > MOST_MEMORY_MB * 2 ** 20) process.send?.({ failure: OUT_OF_MEMORY }, die);
}, MEMORY_CHECK_MS);

const [job] = (await once(process, 'message')) as [Job];
send(
  await run(job).then(
    (result) => ({ result }),
    (error: unknown) => ({ failure: failureOf(error) }),
  ),
);
