import { existsSync, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { Database } from '../database/database';
import { COUNTS_QUERY, NO_COUNTS } from '../rows/counts';
import type { Counts } from '../rows/counts';
import { SessionWriter } from './session-writer';

/** An open session. */
export interface Session {
  id: string;
  database: Database;
  counts(): Counts;
  /** See `SessionWriter.shrink`. Only for the engine that holds the data folder. */
  shrink(keptBytes: number, stepBytes: number): Promise<Counts>;
  close(): Promise<void>;
}

export interface WritableSession extends Session {
  writer: SessionWriter;
}

export async function createSessionFile(id: string, path: string): Promise<WritableSession> {
  const database = await Database.create(path);
  const writer = await SessionWriter.on(database);
  const close = async (): Promise<void> => {
    await writer.close();
    await database.close();
  };
  return { id, database, writer, counts: () => writer.counts, shrink: writer.shrink.bind(writer), close };
}

export async function openSessionFile(id: string, path: string): Promise<Session> {
  const database = await Database.open(path);
  const [counts = NO_COUNTS] = await database.all<Counts>(COUNTS_QUERY).catch(async (error: unknown) => {
    await database.close();
    throw error;
  });
  let writing: Promise<SessionWriter> | undefined;
  let writer: SessionWriter | undefined;
  return {
    id,
    database,
    counts: () => writer?.counts ?? counts,
    async shrink(keptBytes, stepBytes) {
      writer = await (writing ??= database.reopen().then(() => SessionWriter.on(database)));
      return writer.shrink(keptBytes, stepBytes);
    },
    async close() {
      await (await writing?.catch(() => undefined))?.close();
      await database.close();
    },
  };
}

function filesOf(path: string): string[] {
  return [path, `${path}.wal`];
}

export function sessionFileBytes(path: string): number {
  return filesOf(path).reduce((bytes, file) => bytes + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0);
}

export async function removeSessionFile(path: string): Promise<void> {
  await Promise.all(filesOf(path).map((file) => rm(file, { force: true })));
}

export async function moveSessionFile(from: string, to: string): Promise<void> {
  await rename(from, to);
  if (existsSync(`${from}.wal`)) await rename(`${from}.wal`, `${to}.wal`);
}
