import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf } from '../shared/errors';
import { makeStoredFilesPrivate, PRIVATE_FOLDER } from '../shared/private-files';
import { isDamage } from '../store/database/database';
import { findInstance } from './instance-file';

/** The folder is there and no other Spanlight is known to use it, but it takes no writes for now. */
export class FolderUnwritableError extends Error {}

/**
 * Claims a data folder for this process, and makes what is stored there private. Node has no file locks, so this holds
 * an empty DuckDB file open: the system frees that lock when the process dies, however it dies.
 */
export class FolderLock {
  private file: DuckDBInstance | undefined;

  constructor(private readonly dataDir: string) {}

  get isHeld(): boolean {
    return this.file !== undefined;
  }

  async take(): Promise<void> {
    const { dataDir } = this;
    const explain = (cause: unknown): string => `The data folder ${dataDir} can't be used: ${messageOf(cause)}`;
    await mkdir(dataDir, { recursive: true, mode: PRIVATE_FOLDER }).catch((cause: unknown) => {
      throw new Error(explain(cause), { cause });
    });
    try {
      this.file ??= await openLockFile(join(dataDir, 'lock'));
    } catch (cause) {
      if (!/set lock on file|being used by another process|already open in/i.test(messageOf(cause))) {
        throw new FolderUnwritableError(explain(cause), { cause });
      }
      const other = await findInstance(dataDir);
      const who = other ? `Another Spanlight (process ${other.pid}, at ${other.origin})` : 'Another Spanlight';
      throw new Error(`${who} is using the data folder ${dataDir}. Quit it, or choose another with --data-dir.`, {
        cause,
      });
    }
    makeStoredFilesPrivate(dataDir);
  }

  release(): void {
    this.file?.closeSync();
    this.file = undefined;
  }
}

async function openLockFile(path: string): Promise<DuckDBInstance> {
  const open = (): Promise<DuckDBInstance> => DuckDBInstance.create(path, { threads: '1' });
  try {
    return await open();
  } catch (error) {
    // A full disk leaves half a file. DuckDB locks before it reads, so nobody holds one that it finds damaged.
    if (!isDamage(error)) throw error;
    await rm(path);
    return open();
  }
}
