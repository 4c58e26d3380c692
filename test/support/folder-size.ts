import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** As `du --apparent-size` counts it, in millions of bytes. Files may come and go meanwhile. */
export function folderMb(path: string): number {
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return stats.size / 1e6;
    return readdirSync(path).reduce((sum, name) => sum + folderMb(join(path, name)), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return 0;
    throw error;
  }
}
