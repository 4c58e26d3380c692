import type { DuckDBConnection } from '@duckdb/node-api';
import pLimit from 'p-limit';
import { countItems } from '../otlp/batch';
import { messageOf, RetryableError } from '../otlp/errors';
import type { Batch } from '../otlp/model';
import { BatchAppender } from './batch-appender';
import { NO_COUNTS, totalOf } from './counts';
import type { Counts } from './counts';
import { queryOn } from './database';
import type { Database } from './database';
import { RecentSpans } from './recent-spans';
import { sql } from './sql';

const MAX_WAITING_ITEMS = 100_000;
const REOPEN_INTERVAL_MS = 1000;

interface Write {
  batch: Batch;
  pipeline: string;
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
  /** A checkpoint rewrites the last row group, so it should come about once per full one. */
  maxLogBytes = 64e6;
  private waiting: Write[] = [];
  private waitingItems = 0;
  private readonly inTurn = pLimit(1);
  private readonly recentSpans = new RecentSpans();
  /** Absent while the file can't be opened again after a failure. */
  private open: Open | undefined;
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
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ batch, pipeline, resolve, reject }) > 1) return;
      void this.inTurn(async () => {
        this.waitingItems = 0;
        await this.commitOrSplit(this.waiting.splice(0));
        // After a failure the rows stay in the log, and the next write meets the cause.
        await this.checkpointIfDue().catch((error: unknown) => this.recover(error));
      });
    });
  }

  /** Removes about that share of the items, by order of arrival. A trace goes whole, with its oldest span. */
  removeOldest(share: number): Promise<Counts> {
    return this.inTurn(async () => {
      const { connection, appender } = this.open ?? (await this.reconnect());
      const [cut] = await queryOn<{ key: bigint | null }>(
        connection,
        sql`SELECT approx_quantile(key, ${share}::FLOAT) AS key
            FROM (SELECT key FROM spans UNION ALL SELECT key FROM logs UNION ALL SELECT key FROM points)`,
      );
      const isOld = sql`key <= ${cut?.key ?? 0n}`;
      await queryOn(connection, sql`DELETE FROM spans WHERE trace_id IN (SELECT trace_id FROM spans WHERE ${isOld})`);
      await queryOn(connection, sql`DELETE FROM logs WHERE ${isOld}`);
      await queryOn(connection, sql`DELETE FROM points WHERE ${isOld}`);
      const before = this.counts;
      await appender.recount();
      this.counts = appender.committedCounts;
      await connection.run('CHECKPOINT');
      const { spans, logs, metricPoints } = this.counts;
      return {
        spans: before.spans - spans,
        logs: before.logs - logs,
        metricPoints: before.metricPoints - metricPoints,
      };
    });
  }

  /** Moves the log's rows into the file, where they are compressed. */
  checkpoint(): Promise<void> {
    return this.inTurn(async () => void (await this.open?.connection.run('CHECKPOINT')));
  }

  close(): Promise<void> {
    return this.inTurn(() => this.disconnect());
  }

  private async checkpointIfDue(): Promise<void> {
    if (this.database.logBytes() > this.maxLogBytes) await this.open?.connection.run('CHECKPOINT');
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
      for (const { batch, pipeline } of writes) await appender.append(batch, pipeline);
      appender.flush();
      await connection.run('COMMIT');
      this.database.makeLogPrivate();
      appender.markCommitted();
      this.counts = appender.committedCounts;
    } catch (error) {
      await this.recover(error);
      // A commit can fail after it has reached the log. Refusing it would have it sent, and stored, twice.
      if (totalOf(this.counts) === before) throw error;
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
    const appender = await BatchAppender.on(connection, this.recentSpans);
    this.counts = appender.committedCounts;
    return (this.open = { connection, appender });
  }

  private disconnect(): void {
    const { open } = this;
    this.open = undefined;
    try {
      open?.appender.close();
    } finally {
      open?.connection.closeSync();
    }
  }
}
