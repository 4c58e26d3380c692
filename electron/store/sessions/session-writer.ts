import type { DuckDBConnection } from '@duckdb/node-api';
import pLimit from 'p-limit';
import { countItems } from '../../otlp/batch';
import { RetryableError } from '../../otlp/errors';
import type { Batch } from '../../otlp/model';
import { messageOf } from '../../shared/errors';
import { queryOn } from '../database/database';
import type { Database } from '../database/database';
import { sql } from '../database/sql';
import { BatchAppender } from '../rows/batch-appender';
import { NO_COUNTS, totalOf } from '../rows/counts';
import type { Counts } from '../rows/counts';
import { RecentSpans } from '../rows/recent-spans';
import { summariesOf } from '../summaries/summaries';
import { ALL_KEYS, keysEvery, readRuns, readUsage, SessionCopy } from './compaction';
import type { Run } from './compaction';
import type { JournalEntry } from './journal';

/** A checkpoint ends a row group, so it should come about once per full one. */
export const MAX_LOG_BYTES = 64e6;
const MAX_WAITING_ITEMS = 100_000;
const REOPEN_INTERVAL_MS = 1000;

type Arriving = Pick<JournalEntry, 'batch' | 'pipeline'> & Partial<JournalEntry>;

/** All or none of its batches are stored. */
interface Write {
  batches: Arriving[];
  resolve: () => void;
  reject: (error: Error) => void;
}

interface Open {
  connection: DuckDBConnection;
  appender: BatchAppender;
}

/** The disk did not take a write: it may be full or read-only. */
export class WriteFailedError extends RetryableError {}

/** The only writer of a session. Batches that arrive during one commit share the next. */
export class SessionWriter {
  counts: Counts = NO_COUNTS;
  maxLogBytes = MAX_LOG_BYTES;
  /** Told the log's size whenever that has passed `maxLogBytes`, and its rows have been moved into the file. */
  onLogFull: ((logBytes: number) => void) | undefined;
  private shrinking: Promise<unknown> | undefined;
  private isClosing = false;
  private waiting: Write[] = [];
  private waitingItems = 0;
  private readonly inTurn = pLimit(1);
  private readonly recentSpans = new RecentSpans();
  /** Absent while the file can't be opened again after a failure. */
  private open: Open | undefined;
  private usedKey = 0n;
  private lastFailure = { atMs: 0, message: '' };

  private constructor(private readonly database: Database) {}

  static async on(database: Database): Promise<SessionWriter> {
    const writer = new SessionWriter(database);
    await writer.connect();
    return writer;
  }

  /** Resolves once the batch is on disk. After a rejection, none of it is. */
  write(batch: Batch, pipeline: string): Promise<void> {
    if (this.waitingItems > MAX_WAITING_ITEMS) return Promise.reject(new RetryableError('the store is falling behind'));
    this.waitingItems += countItems(batch);
    return this.enqueue([{ batch, pipeline }]);
  }

  /** Stores the next entries of the journal. The same commit notes how far they go, so none is ever loaded twice. */
  load(entries: JournalEntry[]): Promise<void> {
    return this.enqueue(entries);
  }

  /** If the records take more than `limitBytes`, removes the oldest. The file keeps its size, and reuses their room. */
  trim(limitBytes: number, keptBytes: number): Promise<Counts> {
    return this.maintain(async ({ connection }) => {
      const { used, kept } = await readUsage(connection);
      if (used <= limitBytes || kept <= keptBytes) return NO_COUNTS;
      const [cut] = await queryOn<{ key: bigint | null }>(
        connection,
        sql`SELECT approx_quantile(key, ${1 - keptBytes / kept}::FLOAT) AS key FROM (${ALL_KEYS})`,
      );
      return this.removeUpTo(cut?.key ?? 0n);
    }).then((removed) => removed ?? NO_COUNTS);
  }

  /**
   * Removes the oldest records beyond about `keptBytes`, and moves the rest to a new file, `stepBytes` at a time.
   * Writes go on meanwhile. The old file holds everything until the new one takes its name, so a crash loses nothing.
   */
  shrink(keptBytes: number, stepBytes: number): Promise<Counts> {
    const shrinking = this.removeAndCompact(keptBytes, stepBytes);
    this.shrinking = shrinking.catch(() => undefined);
    return shrinking;
  }

  /** Moves the log's rows into the file, where they are compressed. */
  checkpoint(): Promise<void> {
    return this.inTurn(async () => void (await this.open?.connection.run('CHECKPOINT')));
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await this.shrinking;
    return this.inTurn(() => this.disconnect());
  }

  private enqueue(batches: Arriving[]): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ batches, resolve, reject }) > 1) return;
      void this.inTurn(async () => {
        this.waitingItems = 0;
        await this.commitOrSplit(this.waiting.splice(0));
        // After a failure the rows stay in the log, and the next write meets the cause.
        await this.checkpointIfDue().catch((error: unknown) => this.recover(error));
      });
    });
  }

  /** Between two commits, unless the session is closing. */
  private maintain<T>(work: (open: Open) => Promise<T>): Promise<T | undefined> {
    return this.inTurn(async () => {
      if (this.isClosing) return undefined;
      try {
        return await work(this.open ?? (await this.reconnect()));
      } catch (error) {
        await this.recover(error);
        throw error;
      }
    });
  }

  private async removeAndCompact(keptBytes: number, stepBytes: number): Promise<Counts> {
    const usage = await this.maintain(({ connection }) =>
      connection.run('CHECKPOINT').then(() => readUsage(connection)),
    );
    if (!usage) return NO_COUNTS;
    const connection = await this.database.connect();
    const copy = new SessionCopy(connection, this.database.copyPath);
    try {
      const runs = await readRuns(connection);
      const excessBytes = runs.reduce((sum, { bytes }) => sum + bytes, 0) * (1 - keptBytes / usage.kept);
      const [cut = 0n] = excessBytes > 0 ? keysEvery(runs, excessBytes) : [];
      const removed = await this.maintain(() => this.removeUpTo(cut));
      await this.compact(
        copy,
        runs.filter(({ lastKey }) => lastKey > cut),
        stepBytes,
      );
      return removed ?? NO_COUNTS;
    } finally {
      await copy.discard();
    }
  }

  private async compact(copy: SessionCopy, runs: Run[], stepBytes: number): Promise<void> {
    await copy.begin();
    for (const key of keysEvery(runs, stepBytes)) if (!this.isClosing) await copy.copyRecords(key);
    await this.maintain(async ({ connection }) => {
      await copy.finish();
      await connection.run('CHECKPOINT');
      if (this.database.logBytes() > 0) throw new Error("the session's log could not be emptied");
      this.disconnect();
      await this.database.replaceWithCopy().finally(() => this.connect());
    });
  }

  /** By order of arrival. A trace goes whole, with its oldest span. */
  private async removeUpTo(key: bigint): Promise<Counts> {
    const { connection, appender } = this.open ?? (await this.reconnect());
    const isOld = sql`key <= ${key}`;
    await connection.run('BEGIN');
    await queryOn(connection, sql`DELETE FROM spans WHERE trace_id IN (SELECT trace_id FROM spans WHERE ${isOld})`);
    await queryOn(connection, sql`DELETE FROM logs WHERE ${isOld}`);
    await queryOn(connection, sql`DELETE FROM points WHERE ${isOld}`);
    await connection.run('COMMIT').finally(() => summariesOf(this.database).noteTrim(key));
    this.database.makeLogPrivate();
    const before = this.counts;
    await appender.recount();
    this.counts = appender.committedCounts;
    await connection.run('CHECKPOINT');
    const { spans, logs, metricPoints } = this.counts;
    return { spans: before.spans - spans, logs: before.logs - logs, metricPoints: before.metricPoints - metricPoints };
  }

  private async checkpointIfDue(): Promise<void> {
    const logBytes = this.database.logBytes();
    if (logBytes <= this.maxLogBytes) return;
    await this.open?.connection.run('CHECKPOINT');
    this.onLogFull?.(logBytes);
  }

  private async commitOrSplit(writes: Write[]): Promise<void> {
    try {
      await this.commit(writes);
      for (const { resolve } of writes) resolve();
    } catch (error) {
      // One batch that can't be stored must not take its neighbours with it.
      if (writes.length > 1) for (const write of writes) await this.commitOrSplit([write]);
      else writes[0]?.reject(new WriteFailedError(`the store could not write: ${messageOf(error)}`));
    }
  }

  private async commit(writes: Write[]): Promise<void> {
    const { connection, appender } = this.open ?? (await this.reconnect());
    const before = totalOf(this.counts);
    try {
      await connection.run('BEGIN');
      const batches = writes.flatMap((write) => write.batches);
      for (const { batch, pipeline, receivedAtMs } of batches) await appender.append(batch, pipeline, receivedAtMs);
      const loaded = batches.findLast(({ number }) => number !== undefined)?.number;
      if (loaded !== undefined) await queryOn(connection, sql`INSERT INTO journal_marks VALUES (${loaded})`);
      appender.flush();
      this.database.expect(appender.growth);
      await connection.run('COMMIT');
      this.database.makeLogPrivate();
      appender.markCommitted();
      this.counts = appender.committedCounts;
    } catch (error) {
      await this.recover(error);
      // A commit can fail after it has reached the log. Refusing it would have it sent, and stored, twice.
      if (totalOf(this.counts) === before) throw error;
    } finally {
      summariesOf(this.database).noteCommit(appender.replacedLogs.splice(0));
    }
  }

  private async recover(error: unknown): Promise<void> {
    if (!this.open) return;
    const { connection, appender } = this.open;
    appender.forgetUncommitted();
    // A failed COMMIT has rolled back already.
    await connection.run('ROLLBACK').catch(() => undefined);
    const isUsable = await connection.run('SELECT count(*) FROM format').then(
      () => true,
      () => false,
    );
    if (isUsable) return;
    this.lastFailure = { atMs: 0, message: messageOf(error) };
    try {
      this.disconnect();
      await this.reconnect();
    } catch {
      // The next write tries again.
    }
  }

  /** Opening replays the log, which is too costly to try for every request. */
  private async reconnect(): Promise<Open> {
    if (Date.now() - this.lastFailure.atMs < REOPEN_INTERVAL_MS) throw new Error(this.lastFailure.message);
    this.lastFailure.atMs = Date.now();
    await this.database.reopen();
    return this.connect();
  }

  private async connect(): Promise<Open> {
    const connection = await this.database.connect();
    const appender = await BatchAppender.on(connection, this.recentSpans, this.usedKey);
    this.counts = appender.committedCounts;
    return (this.open = { connection, appender });
  }

  private disconnect(): void {
    const { open } = this;
    this.usedKey = open?.appender.lastKey ?? this.usedKey;
    this.open = undefined;
    try {
      open?.appender.close();
    } finally {
      open?.connection.closeSync();
    }
  }
}
