import { mkdir, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { codeOf } from '../../shared/errors';
import { defineExtension } from '../component/contract';
import { noEffect } from '../component/schema/schemas';
import type { Storage, StorageExtension } from '../component/storage';

const UNFINISHED = '.tmp';
const FILE_NAME = /^(?:[a-z0-9_-]|%[0-9a-f]{2})+$/;

/** Keeps what components must not lose at a restart: a folder for each, and a file for each key. */
export const fileStorageExtension = defineExtension({
  type: 'file_storage',
  config: z.strictObject({
    directory: z.string().min(1).optional(),
    create_directory: z.boolean().default(false),
    directory_permissions: z
      .string()
      .regex(/^0?[0-7]{3}$/, 'is not an octal mode such as "0750"')
      .default('0750'),
    fsync: z.boolean().default(false),
    compaction: noEffect('has no effect: space is freed as soon as a value is deleted'),
    max_size: noEffect('has no effect: limit the queue, with "sizer: bytes"'),
    timeout: noEffect(),
    recreate: noEffect(),
  }),
  create({ directory, create_directory, directory_permissions, fsync }, context): StorageExtension {
    const root = directory ?? join(context.dataDir, 'storage', fileName(context.id));
    return {
      async start() {
        // The default folder is part of the data folder, which is its owner's alone.
        const mode = directory === undefined ? 0o700 : parseInt(directory_permissions, 8);
        if (create_directory || directory === undefined) await mkdir(root, { recursive: true, mode });
        const found = await stat(root).catch(() => undefined);
        if (!found?.isDirectory())
          throw new Error(`${root} is not a directory: make it, or set create_directory: true`);
      },
      async openStorage(name) {
        const folder = join(root, fileName(name));
        await mkdir(folder, { recursive: true, mode: 0o700 });
        for (const file of await readdir(folder)) if (file.endsWith(UNFINISHED)) await rm(join(folder, file));
        return new FolderStorage(folder, fsync);
      },
    };
  },
});

/** Safe on every file system, those that ignore case included. */
function fileName(key: string): string {
  return key.replace(/[^a-z0-9_-]+/g, (text) => Buffer.from(text).toString('hex').replace(/../g, '%$&'));
}

class FolderStorage implements Storage {
  private readonly changes = new Map<string, Promise<void>>();

  constructor(
    private readonly folder: string,
    private readonly fsync: boolean,
  ) {}

  async get(key: string): Promise<Uint8Array | undefined> {
    await this.changes.get(key);
    return readFile(this.pathOf(key)).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    });
  }

  set(key: string, value: Uint8Array): Promise<void> {
    return this.inTurn(key, async (path) => {
      try {
        await this.write(path + UNFINISHED, value);
        await rename(path + UNFINISHED, path);
      } catch (error) {
        await rm(path + UNFINISHED, { force: true });
        throw error;
      }
      if (this.fsync && process.platform !== 'win32') await this.syncFolder();
    });
  }

  delete(key: string): Promise<void> {
    return this.inTurn(key, (path) => rm(path, { force: true }));
  }

  async keys(): Promise<string[]> {
    return (await readdir(this.folder)).filter((name) => FILE_NAME.test(name)).map(decodeURIComponent);
  }

  private pathOf(key: string): string {
    if (key === '') throw new Error('a storage key can not be empty');
    return join(this.folder, fileName(key));
  }

  /** Changes to one key happen in the order in which they were asked for. */
  private inTurn(key: string, change: (path: string) => Promise<void>): Promise<void> {
    const result = (this.changes.get(key) ?? Promise.resolve()).then(() => change(this.pathOf(key)));
    const forget = (): void => void (this.changes.get(key) === settled && this.changes.delete(key));
    const settled: Promise<void> = result.then(forget, forget);
    this.changes.set(key, settled);
    return result;
  }

  private async write(path: string, value: Uint8Array): Promise<void> {
    const file = await open(path, 'w', 0o600);
    try {
      await file.writeFile(value);
      if (this.fsync) await file.sync();
    } finally {
      await file.close();
    }
  }

  private async syncFolder(): Promise<void> {
    const folder = await open(this.folder, 'r');
    await folder.sync().finally(() => folder.close());
  }
}
