// A running Spanlight loads chunks of its own build as it needs them, so a new build leaves them for a while.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const KEPT_MS = 14 * 24 * 60 * 60 * 1000;
/** When each file was first left out of a build. Its own date would not do: an app may have run for months on it. */
const RECORD = '.retired.json';

function readRecord(path) {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return {};
  }
}

/** Deletes the files of `folder` that no build has written for two weeks. */
export function retireChunks(folder, written, now = Date.now()) {
  if (!existsSync(folder)) return;
  const recordPath = join(folder, RECORD);
  const earlier = readRecord(recordPath);
  const current = new Set([RECORD, ...written.map((path) => basename(path))]);
  const retired = {};
  for (const name of readdirSync(folder).filter((name) => !current.has(name))) {
    const since = earlier[name] ?? now;
    if (now - since < KEPT_MS) retired[name] = since;
    else rmSync(join(folder, name), { recursive: true });
  }
  if (Object.keys(retired).length > 0) writeFileSync(recordPath, JSON.stringify(retired));
  else rmSync(recordPath, { force: true });
}
