import { constants, statSync } from 'node:fs';
import { access, rename } from 'node:fs/promises';
import { DuckDBInstance, JSDuckDBValueConverter } from '@duckdb/node-api';
import type { DuckDBConnection, DuckDBDataChunk, DuckDBResult } from '@duckdb/node-api';
import pLimit from 'p-limit';
import { messageOf } from '../../shared/errors';
import { makePrivate } from '../../shared/private-files';
import { Probes } from './probes';
import type { Growth } from './probes';
import { FORMAT_VERSION, SCHEMA } from './schema';
import { SCRATCH_ROOT } from './scratch-folder';
import { sql } from './sql';
import type { Sql } from './sql';

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  memory_limit: '384MB',
  allocator_flush_threshold: '16MB',
  allocator_bulk_deallocation_flush_threshold: '16MB',
  // SessionWriter makes the checkpoints. One that failed inside a commit would hide that the commit had succeeded.
  checkpoint_threshold: '1TB',
  // Merging row groups rewrites them, which takes their room twice. Unmerged, the oldest can be freed one by one.
  max_vacuum_tasks: '0',
};

/** Small row groups in any order, so that a copy takes little of the memory that it shares with ingest. */
const PARQUET_OPTIONS = 'FORMAT parquet, ROW_GROUP_SIZE 2048, PRESERVE_ORDER false, DICTIONARY_SIZE_LIMIT 256';
const INTERRUPT_CHECK_MS = 50;

const copyPathOf = (path: string): string => `${path}.compacting`;

/** What a crash may leave beside a session: a copy that was being made, or the spill folder of a query. */
export const SCRATCH_FILE = /^[\w-]+\.duckdb\.(?:compacting.*|(?:\d+\.)?tmp)$/;

/** SQL can reach no file but the session's own, the given ones and those in the scratch folder. */
async function openInstance(path: string, settings: Record<string, string>, files: string[]): Promise<DuckDBInstance> {
  const instance = await DuckDBInstance.create(path, { ...SETTINGS, ...settings });
  const connection = await instance.connect();
  try {
    await connection.run(`SET allowed_paths = [${files.map(textSql).join()}];
      SET allowed_directories = [${textSql(SCRATCH_ROOT)}]; SET enable_external_access = false`);
  } catch (error) {
    instance.closeSync();
    throw error;
  } finally {
    connection.closeSync();
  }
  return instance;
}

const openReadOnly = (path: string): Promise<DuckDBInstance> => openInstance(path, { access_mode: 'READ_ONLY' }, []);

async function openWritable(path: string, settings: Record<string, string> = {}): Promise<DuckDBInstance> {
  const copyFiles = ['', '.wal', '.wal.checkpoint', '.wal.recovery'].map((end) => copyPathOf(path) + end);
  const instance = await openInstance(path, settings, copyFiles);
  makePrivate(path);
  return instance;
}

/** For the statements that take no parameters. */
export const textSql = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const CLOSED_WHILE_READ = 'The session was closed while it was being read.';

/** Node has four threads for native calls, and ingest needs some of them however busy the readers are. */
const readSlot = pLimit(2);

/** DuckDB tells its errors apart by their text alone. A file that is locked, missing or newer is not damaged. */
export function isDamage(error: unknown): boolean {
  return /not a valid DuckDB|corrupt|checksum|Serialization Error|Could not read (all|enough) bytes|format does not exist/i.test(
    messageOf(error),
  );
}

export const isOutOfMemory = (error: unknown): boolean => messageOf(error).startsWith('Out of Memory Error');

/** A column at a time, into objects of one shape, which is far quicker than the client's own row objects. */
function rowsOf<Row>(chunk: DuckDBDataChunk, names: string[]): Row[] {
  const blank = Object.fromEntries<unknown>(names.map((name) => [name, null]));
  const rows = Array.from({ length: chunk.rowCount }, () => ({ ...blank }));
  names.forEach((name, column) => {
    const values = chunk.convertColumnValues(column, JSDuckDBValueConverter);
    rows.forEach((row, index) => (row[name] = values[index]));
  });
  return rows as Row[];
}

export async function queryOn<Row>(connection: DuckDBConnection, query: Sql): Promise<Row[]> {
  const result = await connection.run(query.text, query.parameters);
  const names = result.deduplicatedColumnNames();
  const chunks = Array.from({ length: result.chunkCount }, (_, index) => result.getChunk(index));
  return chunks.flatMap((chunk) => rowsOf<Row>(chunk, names));
}

/** A query whose rows are taken bit by bit. */
class Cursor {
  result: DuckDBResult | undefined;
  closing: Promise<void> | undefined;

  constructor(readonly connection: DuckDBConnection) {}

  /** A result holds the file open until it has given its last chunk, even after its connection is closed. */
  close(): Promise<void> {
    return (this.closing ??= this.abandon().finally(() => this.connection.closeSync()));
  }

  private async abandon(): Promise<void> {
    this.connection.interrupt();
    while ((await this.result?.fetchChunk().catch(() => null))?.rowCount);
  }
}

/** One session's DuckDB file. 64- and 128-bit integers come back as bigints, blobs as Uint8Arrays. */
export class Database {
  /** Counts how often the file was opened again, which loses whatever was attached in memory. */
  openings = 0;
  private readonly reads = new Set<Promise<unknown>>();
  private readonly streaming = new Set<Cursor>();
  private readonly probes = new Probes();
  private replacements = 0;
  private isClosed = false;
  private hasLostWriteAccess = false;
  private reopening: Promise<void> | undefined;

  private constructor(
    private instance: DuckDBInstance,
    private readonly path: string,
  ) {}

  static async create(path: string): Promise<Database> {
    const database = new Database(await openWritable(path), path);
    try {
      const connection = await database.connect();
      await connection.run(`BEGIN; ${SCHEMA} COMMIT;`).finally(() => connection.closeSync());
      database.makeLogPrivate();
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** Read-only, so that a file of a newer format is left as it is. */
  static async open(path: string): Promise<Database> {
    const database = new Database(await openReadOnly(path), path);
    try {
      const [format] = await database.all<{ version: number }>(sql`SELECT version FROM format`);
      if (format?.version === FORMAT_VERSION) return database;
      throw new Error(`it has format version ${format?.version}, which needs a newer Spanlight`);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** Where a compacted copy is made, for `replaceWithCopy`. */
  get copyPath(): string {
    return copyPathOf(this.path);
  }

  get isBeingRead(): boolean {
    return this.reads.size + this.streaming.size > 0;
  }

  /** A connection of the caller's own, for writing. */
  connect(): Promise<DuckDBConnection> {
    return this.instance.connect();
  }

  /** The writer calls it before each commit. */
  expect(growth: Growth): void {
    this.probes.expect(growth);
  }

  all<Row>(query: Sql): Promise<Row[]> {
    return this.read(async () => {
      const connection = await this.connect();
      return this.simplified(connection, query)
        .then((simple) => queryOn<Row>(connection, simple))
        .finally(() => connection.closeSync());
    });
  }

  /** For a statement that writes to a database in memory. */
  keep(statement: Sql): Promise<void> {
    return this.read(async () => {
      const connection = await this.connect();
      try {
        await queryOn(connection, await this.simplified(connection, statement));
        if (statement.probes.length > 0) await connection.run('COMMIT');
      } finally {
        connection.closeSync();
      }
    });
  }

  /** Yields a large result some two thousand rows at a time, as fast as the caller takes them. */
  async *stream<Row>(query: Sql, signal?: AbortSignal): AsyncGenerator<Row[]> {
    for await (const { chunk, names } of this.chunks(query, signal)) yield rowsOf<Row>(chunk, names);
  }

  /** Like `stream`, as DuckDB's own chunks, for reading by column. */
  async *chunks(query: Sql, signal?: AbortSignal): AsyncGenerator<{ chunk: DuckDBDataChunk; names: string[] }> {
    const cursor = await this.read(async () => {
      const opened = new Cursor(await this.connect());
      this.streaming.add(opened);
      return opened;
    });
    const step = <T>(take: () => Promise<T>): Promise<T> =>
      this.read(() => (cursor.closing ? Promise.reject(new SessionGoneError(CLOSED_WHILE_READ)) : take()));
    const watch =
      signal &&
      setInterval(() => signal.aborted && !cursor.closing && cursor.connection.interrupt(), INTERRUPT_CHECK_MS);
    try {
      const { text, parameters } = await step(() => this.simplified(cursor.connection, query));
      const result = await step(async () => (cursor.result = await cursor.connection.stream(text, parameters)));
      const names = result.columnNames();
      for (;;) {
        const chunk = await step(() => result.fetchChunk());
        // An interrupted result ends as if it were whole.
        signal?.throwIfAborted();
        if (!chunk || chunk.rowCount === 0) break;
        yield { chunk, names };
      }
      cursor.result = undefined;
    } finally {
      clearInterval(watch);
      await cursor.close();
      this.streaming.delete(cursor);
    }
  }

  /** Writes each query's rows to a file in a scratch folder, all as of one moment. */
  writeParquet(files: { query: Sql; path: string }[], signal: AbortSignal): Promise<void> {
    return this.read(async () => {
      const connection = await this.connect();
      // Again and again, since DuckDB forgets an interrupt that comes just before a statement starts.
      const watch = setInterval(() => signal.aborted && connection.interrupt(), INTERRUPT_CHECK_MS);
      try {
        const simplify = await this.probes.begin((probe) => queryOn(connection, probe));
        for (const { query, path } of files) {
          signal.throwIfAborted();
          const { text, parameters } = await simplify(query);
          await connection.run(`COPY (${text}) TO ${textSql(path)} (${PARQUET_OPTIONS})`, parameters);
        }
      } finally {
        clearInterval(watch);
        connection.closeSync();
      }
    });
  }

  /** Opens the file again, for writing. DuckDB refuses all work after some failures to write, until that is done. */
  async reopen(): Promise<void> {
    if (this.hasLostWriteAccess) await access(this.path, constants.W_OK);
    return this.holdingReads(() => this.closeInstance().then(() => this.openAgain()));
  }

  /** The log must be empty, and the writer's connections closed. A stream under way reads on from the old file. */
  replaceWithCopy(): Promise<void> {
    return this.holdingReads(async () => {
      await Promise.allSettled(this.reads);
      // Windows can't replace a file that is open.
      if (process.platform === 'win32') await this.endStreams();
      // The old file may be closed much later, and must then leave the new one's log alone.
      const connection = await this.connect();
      await connection.run('PRAGMA disable_checkpoint_on_shutdown').finally(() => connection.closeSync());
      this.instance.closeSync();
      this.replacements++;
      await rename(this.copyPath, this.path).finally(() => this.openAgain());
    });
  }

  /** DuckDB makes a new log after each checkpoint, with the umask's mode. Until this call, the folder's mode hides it. */
  makeLogPrivate(): void {
    makePrivate(`${this.path}.wal`);
  }

  logBytes(): number {
    return statSync(`${this.path}.wal`, { throwIfNoEntry: false })?.size ?? 0;
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.closeInstance();
  }

  /** The transaction, which ends with the connection, keeps the query from seeing rows that the probes did not. */
  private async simplified(connection: DuckDBConnection, query: Sql): Promise<Sql> {
    if (query.probes.length === 0) return query;
    const simplify = await this.probes.begin((probe) => queryOn(connection, probe));
    return simplify(query);
  }

  private async closeInstance(): Promise<void> {
    await Promise.allSettled(this.reads);
    await this.endStreams();
    this.instance.closeSync();
  }

  private async endStreams(): Promise<void> {
    await Promise.all([...this.streaming].map((cursor) => cursor.close()));
  }

  private async openAgain(): Promise<void> {
    this.openings++;
    try {
      // An instance removes its spill folder as it closes, so a replaced one can't share it.
      this.instance = await openWritable(this.path, { temp_directory: `${this.path}.${this.replacements}.tmp` });
      this.hasLostWriteAccess = false;
    } catch (error) {
      // What was captured can still be read.
      this.instance = await openReadOnly(this.path);
      this.hasLostWriteAccess = true;
      throw error;
    }
  }

  private holdingReads(change: () => Promise<void>): Promise<void> {
    const changed = change();
    const done = (): void => void (this.reopening = undefined);
    this.reopening = changed.then(done, done);
    return changed;
  }

  private async read<T>(step: () => Promise<T>): Promise<T> {
    if (this.reopening) await this.reopening;
    if (this.isClosed) throw new SessionGoneError(CLOSED_WHILE_READ);
    const read = readSlot(step);
    this.reads.add(read);
    return read.finally(() => this.reads.delete(read));
  }
}

/** The session does not exist, or no longer does. */
export class SessionGoneError extends Error {}
