/** Backups of a rotated file: `data.json` becomes `data-2024-05-14T05-02-14.173.json`. */
import { readdir, rename, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { z } from 'zod';
import { codeOf } from '../../../shared/errors';

const DAY_MS = 86_400_000;
const STAMP = /^(\d{4}-\d\d-\d\dT\d\d)-(\d\d)-(\d\d\.\d{3})$/;

export const rotation = z.strictObject({
  max_megabytes: z
    .uint32()
    .default(0)
    .transform((megabytes) => megabytes || 100),
  max_days: z.uint32().default(0),
  max_backups: z.uint32().default(100),
  localtime: z.boolean().default(false),
});
export type Rotation = z.output<typeof rotation>;

/** The time as backup names give it: the wall clock's reading, taken as UTC. */
function stampTime({ localtime }: Rotation): number {
  return Date.now() - (localtime ? new Date().getTimezoneOffset() * 60_000 : 0);
}

/** Newest first. */
async function backupsOf(path: string): Promise<{ path: string; time: number }[]> {
  const { dir, name, ext } = parse(path);
  const backups = (await readdir(dir)).flatMap((file) => {
    const stamp = file.slice(name.length + 1, file.length - ext.length);
    if (file !== `${name}-${stamp}${ext}` || !STAMP.test(stamp)) return [];
    const time = Date.parse(stamp.replace(STAMP, '$1:$2:$3Z'));
    return Number.isNaN(time) ? [] : [{ path: join(dir, file), time }];
  });
  return backups.sort((a, b) => b.time - a.time);
}

export async function moveToBackup(path: string, settings: Rotation): Promise<void> {
  const { dir, name, ext } = parse(path);
  const [newest] = await backupsOf(path);
  // Names stay distinct and in order, even within one millisecond or when the clock is set back.
  const time = Math.max(stampTime(settings), (newest?.time ?? 0) + 1);
  const stamp = new Date(time).toISOString().slice(0, -1).replaceAll(':', '-');
  await rename(path, join(dir, `${name}-${stamp}${ext}`)).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
}

/** A limit of 0 is no limit. */
export async function pruneBackups(path: string, settings: Rotation): Promise<void> {
  const oldest = settings.max_days > 0 ? stampTime(settings) - settings.max_days * DAY_MS : -Infinity;
  for (const [index, backup] of (await backupsOf(path)).entries()) {
    if (index >= (settings.max_backups || Infinity) || backup.time < oldest) await rm(backup.path, { force: true });
  }
}
