/** Where copies of a session's rows are put for a moment. It is outside the data folder, which may be read-only. */
import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Fixed for the process, since a database is told what it may reach as it opens. It exists only while in use. */
export const SCRATCH_ROOT = join(tmpdir(), `spanlight-sql-${randomUUID()}`);

let foldersInUse = 0;

/** At once, since the engine or a command may be about to exit. */
function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Windows keeps a file that something else has open. The system clears its temporary files in time.
  }
}

const removeAll = (): void => remove(SCRATCH_ROOT);

export function makeScratchFolder(): string {
  mkdirSync(SCRATCH_ROOT, { mode: 0o700, recursive: true });
  // Other users can see the name, and could take it while it is free.
  if (process.getuid && lstatSync(SCRATCH_ROOT).uid !== process.getuid()) {
    throw new Error(`The temporary folder ${SCRATCH_ROOT} belongs to another user.`);
  }
  const folder = mkdtempSync(join(SCRATCH_ROOT, 'job-'));
  if (foldersInUse++ === 0) process.on('exit', removeAll);
  return folder;
}

export function removeScratchFolder(folder: string): void {
  if (--foldersInUse > 0) return remove(folder);
  process.off('exit', removeAll);
  removeAll();
}
