/**
 * Takes a live session's batches. A DuckDB commit takes milliseconds however few its rows, so a small batch is
 * acknowledged from the journal, and loaded later with others. A large one goes straight to the database.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit from 'p-limit';
import { countItems } from '../../otlp/batch';
import type { Batch } from '../../otlp/model';
import { encodeProtobuf } from '../../otlp/protobuf/codec';
import { encodeEntry, Journal, JOURNAL_BYTES } from './journal';
import type { JournalEntry } from './journal';
import type { SessionWriter } from './session-writer';

const MOST_SMALL_ITEMS = 32;
const MOST_SMALL_BYTES = JOURNAL_BYTES / 8;
/** After so many batches that came one at a time, a write is unlikely to keep another waiting. */
const LONE_SENDER_APPENDS = 16;
const LOAD_AFTER_MS = 50;
const RETRY_AFTER_MS = 1000;

interface Append {
  entry: JournalEntry;
  bytes: Buffer;
  /** With false, the journal did not take it. */
  resolve: (isJournalled: boolean) => void;
}

export class Intake {
  /** Told when acknowledged batches have become readable, or why they have not. */
  onLoad: ((failure?: unknown) => void) | undefined;
  private journal: Journal | undefined;
  private journalFailedAtMs = -Infinity;
  private lastNumber = 0;
  private loneAppends = 0;
  private readonly appends: Append[] = [];
  private readonly appendInTurn = pLimit(1);
  /** Acknowledged, and not in the database yet. */
  private readonly unloaded: JournalEntry[] = [];
  private readonly loadInTurn = pLimit(1);
  private timer: NodeJS.Timeout | undefined;
  private hasLoadFailed = false;
  private isClosing = false;

  constructor(
    private readonly writer: SessionWriter,
    private readonly journalPath: string,
  ) {}

  /** Resolves once the batch is on disk. After a rejection, none of it is. */
  async write(batch: Batch, pipeline: string): Promise<void> {
    if (await this.appendIfSmall(batch, pipeline)) return;
    // What was acknowledged earlier is stored earlier.
    if (this.unloaded.length > 0) await this.load();
    return this.writer.write(batch, pipeline);
  }

  /** Resolves once all that was acknowledged can be read. On a full disk it can't be, and `onLoad` has said so. */
  async settle(): Promise<void> {
    if (this.unloaded.length > 0) await this.load().catch(() => undefined);
  }

  /** A journal that could not be loaded stays, for whoever opens the session next. */
  close(): Promise<void> {
    this.isClosing = true;
    clearTimeout(this.timer);
    return this.appendInTurn(async () => {
      await this.settle();
      await (this.unloaded.length > 0 ? this.journal?.close() : this.journal?.remove());
    });
  }

  private appendIfSmall(batch: Batch, pipeline: string): Promise<boolean> | false {
    const isWorking = !this.hasLoadFailed && performance.now() - this.journalFailedAtMs > RETRY_AFTER_MS;
    if (!isWorking || this.isClosing || countItems(batch) > MOST_SMALL_ITEMS) return false;
    const entry = { number: ++this.lastNumber, receivedAtMs: Date.now(), pipeline, batch };
    const bytes = encodeEntry(entry, encodeProtobuf(batch));
    if (bytes.length > MOST_SMALL_BYTES) return false;
    return new Promise((resolve) => {
      if (this.appends.push({ entry, bytes, resolve }) === 1) void this.appendInTurn(() => this.appendWaiting());
    });
  }

  /** Batches that arrive together, or during one write, share the next. */
  private async appendWaiting(): Promise<void> {
    await nextTurn();
    while (this.appends.length > 0) {
      let size = 0;
      const fitting = this.appends.filter(({ bytes }) => (size += bytes.length) <= JOURNAL_BYTES);
      this.appends.splice(0, fitting.length);
      const isJournalled = await this.append(fitting).then(
        () => true,
        () => this.giveUpJournal().then(() => false),
      );
      for (const { resolve } of fitting) resolve(isJournalled);
    }
  }

  private async append(appends: Append[]): Promise<void> {
    const bytes = Buffer.concat(appends.map((append) => append.bytes));
    const journal = (this.journal ??= await Journal.create(this.journalPath));
    if (bytes.length > journal.room) {
      await this.load();
      journal.rewind();
    }
    this.loneAppends = appends.length === 1 ? this.loneAppends + 1 : 0;
    await journal.append(bytes, this.loneAppends > LONE_SENDER_APPENDS);
    for (const { entry } of appends) this.unloaded.push(entry);
    this.loadAfter(LOAD_AFTER_MS);
  }

  /** Part of the failed write may be in the file, and must not be replayed beside what the database is now given. */
  private async giveUpJournal(): Promise<void> {
    this.journalFailedAtMs = performance.now();
    await this.settle();
    if (this.unloaded.length > 0) return this.journal?.eraseFailedWrite();
    await this.journal?.remove().catch(() => undefined);
    this.journal = undefined;
  }

  private loadAfter(delayMs: number): void {
    if (this.isClosing) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      void this.settle();
    }, delayMs);
  }

  private load(): Promise<void> {
    return this.loadInTurn(async () => {
      const entries = [...this.unloaded];
      if (entries.length === 0) return;
      try {
        await this.writer.load(entries);
      } catch (error) {
        this.hasLoadFailed = true;
        this.loadAfter(RETRY_AFTER_MS);
        this.onLoad?.(error);
        throw error;
      }
      this.unloaded.splice(0, entries.length);
      this.hasLoadFailed = false;
      this.onLoad?.();
    });
  }
}
