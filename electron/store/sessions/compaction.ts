/** A DuckDB file reuses the room of deleted rows, but only a copy gives it back to the disk. */
import { rm } from 'node:fs/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import { makePrivate } from '../../shared/private-files';
import { queryOn, textSql } from '../database/database';
import { JOURNAL_MARKS } from '../database/schema';
import { join, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';

const RECORD_TABLES = ['spans', 'logs', 'points'];
/** Small, and never trimmed. */
const OTHER_TABLES = ['format', 'journal_marks', 'sources', 'metrics'];
const MOST_RUNS = 4096;
/** For a row's numbers and ids. */
const FIXED_ROW_BYTES = 48;

/** Records that arrived one after another. `bytes` is their size before compression. */
export interface Run {
  lastKey: bigint;
  bytes: number;
}

const ofEachTable = (select: (table: string) => Sql): Sql => join(RECORD_TABLES.map(select), ' UNION ALL ');

export const ALL_KEYS = ofEachTable((table) => sql`SELECT key FROM ${raw(table)}`);

/** The bytes of the file's blocks in use, and how many of them are for rows that have not been deleted. */
export async function readUsage(connection: DuckDBConnection): Promise<{ used: number; kept: number }> {
  // A deleted row stays until its whole row group is deleted, and no reader is left who can see it.
  const [usage = { used: 0, kept: 0 }] = await queryOn<{ used: number; kept: number }>(
    connection,
    sql`SELECT (used_blocks * block_size)::DOUBLE AS used, used * (SELECT count(*) FROM (${ALL_KEYS})) / (
          SELECT greatest(sum(estimated_size), 1) FROM duckdb_tables()
          WHERE database_name = current_database() AND table_name IN (${join(RECORD_TABLES)})) AS kept
        FROM pragma_database_size() WHERE database_name = current_database()`,
  );
  return usage;
}

/** All the records, oldest first. This reads the whole file. */
export async function readRuns(connection: DuckDBConnection): Promise<Run[]> {
  const columns = await queryOn<{ owner: string; size: string }>(
    connection,
    sql`SELECT table_name AS owner,
          format('coalesce({}("{}"), 0)', if(data_type = 'BLOB', 'octet_length', 'strlen'), column_name) AS size
        FROM duckdb_columns() WHERE database_name = current_database() AND data_type IN ('BLOB', 'VARCHAR')`,
  );
  const sized = ofEachTable((table) => {
    const sizes = columns.filter(({ owner }) => owner === table).map(({ size }) => raw(size));
    return sql`SELECT key, ${join([FIXED_ROW_BYTES, ...sizes], ' + ')} AS bytes FROM ${raw(table)}`;
  });
  return queryOn<Run>(
    connection,
    sql`SELECT max(key) AS "lastKey", sum(bytes)::DOUBLE AS bytes FROM (${sized})
        GROUP BY key // (SELECT (max(key) - min(key)) // ${MOST_RUNS} + 1 FROM (${ALL_KEYS})) ORDER BY 1`,
  );
}

/** The keys at which the runs come to each further `bytes`. */
export function keysEvery(runs: Run[], bytes: number): bigint[] {
  let sum = 0;
  return runs.flatMap((run) => {
    if ((sum += run.bytes) < bytes) return [];
    sum = 0;
    return run.lastKey;
  });
}

/** Copies a session to a new file, in order of arrival, while more may be arriving. */
export class SessionCopy {
  private copiedKey = -1n;
  private isReleased = false;

  constructor(
    private readonly connection: DuckDBConnection,
    private readonly path: string,
  ) {}

  async begin(): Promise<void> {
    await this.connection.run(`${JOURNAL_MARKS} ATTACH ${textSql(this.path)} AS compacted`);
    for (const table of [...OTHER_TABLES, ...RECORD_TABLES]) {
      await this.connection.run(`CREATE TABLE compacted.${table} AS FROM ${table} LIMIT 0`);
    }
    this.makePrivate();
  }

  /** Each call makes row groups of its own, so that a later removal of the oldest records frees their room. */
  async copyRecords(lastKey?: bigint): Promise<void> {
    const isWanted = `key > ${this.copiedKey}${lastKey === undefined ? '' : ` AND key <= ${lastKey}`}`;
    for (const table of RECORD_TABLES) {
      await this.connection.run(`INSERT INTO compacted.${table} FROM ${table} WHERE ${isWanted}`);
      this.makePrivate();
    }
    await this.connection.run('CHECKPOINT compacted');
    this.copiedKey = lastKey ?? this.copiedKey;
  }

  /** Nothing may be written to the session from here on. */
  async finish(): Promise<void> {
    for (const table of OTHER_TABLES) await this.connection.run(`INSERT INTO compacted.${table} FROM ${table}`);
    await this.copyRecords();
    if (!(await this.hasAllOf('logs'))) await this.copyReplacedLogs();
    for (const table of RECORD_TABLES) {
      if (!(await this.hasAllOf(table))) throw new Error(`the compacted copy of the session's ${table} is not whole`);
    }
    await this.connection.run('DETACH compacted');
    this.connection.closeSync();
    this.isReleased = true;
  }

  /** Closes the connection, and removes the copy unless it has been moved. */
  async discard(): Promise<void> {
    if (this.isReleased) return this.removeFiles();
    await this.connection.run('DETACH DATABASE IF EXISTS compacted').catch(() => undefined);
    this.connection.closeSync();
    await this.removeFiles();
  }

  private async hasAllOf(table: string): Promise<boolean> {
    const digest = (from: string): Sql => raw(`(SELECT coalesce(sum(hash(key, source_id)), 0) FROM ${from})`);
    const [row] = await queryOn<{ isSame: boolean }>(
      this.connection,
      sql`SELECT ${digest(table)} = ${digest(`compacted.${table}`)} AS "isSame"`,
    );
    return row?.isSame ?? false;
  }

  /** An SDK's record replaces the printed line that echoes it, under the line's key, which may have been copied. */
  private async copyReplacedLogs(): Promise<void> {
    await this.connection.run(`
      DELETE FROM compacted.logs AS copied
        WHERE NOT EXISTS (FROM logs AS kept WHERE kept.key = copied.key AND kept.source_id = copied.source_id);
      INSERT INTO compacted.logs FROM logs WHERE key IN (SELECT key FROM logs ANTI JOIN compacted.logs USING (key))`);
    this.makePrivate();
    await this.connection.run('CHECKPOINT compacted');
  }

  private async removeFiles(): Promise<void> {
    for (const file of this.files) await rm(file, { force: true });
  }

  private get files(): string[] {
    return [this.path, `${this.path}.wal`];
  }

  private makePrivate(): void {
    for (const file of this.files) makePrivate(file);
  }
}
