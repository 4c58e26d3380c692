/** A crash can leave acknowledged batches in a session's journal. Whoever opens the session first loads them. */
import { existsSync } from 'node:fs';
import { chmod, copyFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PRIVATE_FILE } from '../../shared/private-files';
import { Database } from '../database/database';
import { makeScratchFolder, removeScratchFolder } from '../database/scratch-folder';
import { sql } from '../database/sql';
import { journalPathOf, readJournal } from './journal';
import type { JournalEntry } from './journal';
import { SessionWriter } from './session-writer';

interface Opened {
  database: Database;
  /** A change to it would not reach the session's file. */
  isCopy?: true;
  release: () => Promise<void>;
}

/** Opens the file for reading. That fails while an engine writes to it, so a journal in use is never touched. */
export async function openWithJournal(path: string): Promise<Opened> {
  if (existsSync(journalPathOf(path))) {
    const entries = await withDatabase(path, (database) => unloadedOf(database, path));
    try {
      if (entries.length > 0) await withDatabase(path, (database) => load(database, path));
    } catch {
      return openLoadedCopy(path);
    }
    await rm(journalPathOf(path), { force: true }).catch(() => undefined);
  }
  const database = await Database.open(path);
  return { database, release: () => database.close() };
}

async function withDatabase<T>(path: string, use: (database: Database) => Promise<T>): Promise<T> {
  const database = await Database.open(path);
  return use(database).finally(() => database.close());
}

async function unloadedOf(database: Database, path: string): Promise<JournalEntry[]> {
  const [mark] = await database.all<{ last: number | null }>(
    sql`SELECT max(number)::DOUBLE AS last FROM journal_marks`,
  );
  return (await readJournal(journalPathOf(path))).filter(({ number }) => number > (mark?.last ?? 0));
}

/** The mark is read under the write lock, since another process may have loaded them meanwhile. */
async function load(database: Database, path: string): Promise<void> {
  await database.reopen();
  const entries = await unloadedOf(database, path);
  const writer = await SessionWriter.on(database);
  await writer.load(entries).finally(() => writer.close());
}

/** For a file that can't be written: its disk is full or read-only, or another process is reading it. */
async function openLoadedCopy(path: string): Promise<Opened> {
  const folder = makeScratchFolder();
  const copyPath = join(folder, 'session.duckdb');
  try {
    for (const end of ['', '.wal'].filter((end) => existsSync(path + end))) {
      await copyFile(path + end, copyPath + end);
      await chmod(copyPath + end, PRIVATE_FILE);
    }
    await withDatabase(copyPath, (database) => load(database, path));
    const database = await Database.open(copyPath);
    return { database, isCopy: true, release: () => database.close().finally(() => removeScratchFolder(folder)) };
  } catch (error) {
    removeScratchFolder(folder);
    throw error;
  }
}
