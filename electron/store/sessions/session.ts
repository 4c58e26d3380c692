import { existsSync, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { Database } from '../database/database';
import { COUNTS_QUERY, NO_COUNTS } from '../rows/counts';
import type { Counts } from '../rows/counts';
import { Intake } from './intake';
import { journalPathOf } from './journal';
import { openWithJournal } from './recovery';
import { SessionWriter } from './session-writer';

/** An open session. */
export interface Session {
  id: string;
  database: Database;
  counts(): Counts;
  /** See `Intake.settle`. */
  settle?(): Promise<void>;
  /** See `SessionWriter.shrink`. Only for the engine that holds the data folder. */
  shrink(keptBytes: number, stepBytes: number): Promise<Counts>;
  close(): Promise<void>;
}

export interface WritableSession extends Session {
  writer: SessionWriter;
  intake: Intake;
}

export async function createSessionFile(id: string, path: string): Promise<WritableSession> {
  const database = await Database.create(path);
  const writer = await SessionWriter.on(database);
  const intake = new Intake(writer, journalPathOf(path));
  const close = async (): Promise<void> => {
    await intake.close();
    await writer.close();
    await database.close();
  };
  return {
    id,
    database,
    writer,
    intake,
    counts: () => writer.counts,
    settle: () => intake.settle(),
    shrink: writer.shrink.bind(writer),
    close,
  };
}

export async function openSessionFile(id: string, path: string): Promise<Session> {
  const { database, isCopy, release } = await openWithJournal(path);
  const [counts = NO_COUNTS] = await database.all<Counts>(COUNTS_QUERY).catch(async (error: unknown) => {
    await release();
    throw error;
  });
  let writing: Promise<SessionWriter> | undefined;
  let writer: SessionWriter | undefined;
  return {
    id,
    database,
    counts: () => writer?.counts ?? counts,
    async shrink(keptBytes, stepBytes) {
      if (isCopy) throw new Error(`the file of session ${id} can't be written`);
      writer = await (writing ??= database.reopen().then(() => SessionWriter.on(database)));
      return writer.shrink(keptBytes, stepBytes);
    },
    async close() {
      await (await writing?.catch(() => undefined))?.close();
      await release();
    },
  };
}

function filesOf(path: string): string[] {
  return [path, `${path}.wal`, journalPathOf(path)];
}

export const hasJournal = (path: string): boolean => existsSync(journalPathOf(path));

export function sessionFileBytes(path: string): number {
  return filesOf(path).reduce((bytes, file) => bytes + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0);
}

export async function removeSessionFile(path: string): Promise<void> {
  await Promise.all(filesOf(path).map((file) => rm(file, { force: true })));
}

export async function moveSessionFile(from: string, to: string): Promise<void> {
  await rename(from, to);
  for (const file of filesOf(from).filter(existsSync)) await rename(file, to + file.slice(from.length));
}
