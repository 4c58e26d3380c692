/** What Spanlight stores is for its owner alone, whatever the umask and the mode of the data folder. */
import { chmodSync, lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;
const GROUP_AND_OTHERS = 0o077;

const OWN_FILE = /^(?:\.?(?:settings|window)\.json(?:\.tmp|\.damaged-\w+)?|token|instance\.json|lock(?:\.wal)?)$/;
const SESSION_FILE = /^[\w-]+\.duckdb\b|^importing$/;

/** Takes away the rights of all but the owner. What a link leads to is the user's own, and is left as it is. */
export function makePrivate(path: string): void {
  if (process.platform === 'win32') return;
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats || stats.isSymbolicLink() || (stats.mode & GROUP_AND_OTHERS) === 0) return;
    chmodSync(path, stats.mode & ~GROUP_AND_OTHERS);
  } catch {
    // Some file systems have no modes, and capture must work there too.
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** For what an earlier release, or a restored backup, left. The folder itself and the user's files in it are spared. */
export function makeStoredFilesPrivate(dataDir: string): void {
  const matching = (folder: string, pattern: RegExp): string[] =>
    namesIn(folder).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
  const [sessions, storage] = [join(dataDir, 'sessions'), join(dataDir, 'storage')];
  const queues = matching(storage, /^file_storage/);
  const paths = [...matching(dataDir, OWN_FILE), sessions, ...matching(sessions, SESSION_FILE), ...queues];
  for (const path of queues.length > 0 ? [...paths, storage] : paths) makePrivate(path);
}
