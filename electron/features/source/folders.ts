/** The folders that source may be read from: those that the user ran `exec` in, or chose. */
import { realpathSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { Settings } from '../../store/settings/settings';
import type { SourceSettings } from './contract';
import { forgetListing } from './listing';

/** Past it the oldest goes, since every run of `exec` may add one. */
const MOST_FOLDERS = 50;

/** By their text alone. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return isAbsolute(path) && !isAbsolute(way) && way.split(sep)[0] !== '..';
}

export function homeFolder(): string {
  try {
    return realpathSync(homedir());
  } catch {
    return homedir();
  }
}

const isTooWide = (folder: string): boolean => dirname(folder) === folder || isInside(folder, homeFolder());

export function sourceSettingsOf({ data: { sourceFolders = [], pathPrefixes = [] } }: Settings): SourceSettings {
  // The file can be edited by hand.
  return {
    folders: sourceFolders.filter((folder) => isAbsolute(folder) && !isTooWide(folder)),
    prefixes: pathPrefixes,
  };
}

async function checkedFolder(typed: string): Promise<string> {
  const path = /^~(?:[\\/]|$)/.test(typed) ? join(homedir(), typed.slice(1)) : typed;
  if (!isAbsolute(path)) throw new Error(`${typed} is not a full path.`);
  const folder = await realpath(path).catch(() => undefined);
  if (!folder || !(await stat(folder)).isDirectory()) throw new Error(`There is no folder ${path}.`);
  if (isTooWide(folder)) throw new Error(`${folder} holds far more than a project. Choose a folder inside it.`);
  return folder;
}

export async function addFolder(settings: Settings, path: string): Promise<void> {
  const folder = await checkedFolder(path);
  forgetListing(folder);
  await settings.update((data) => {
    data.sourceFolders = [...new Set([folder, ...(data.sourceFolders ?? [])])].slice(0, MOST_FOLDERS);
  });
}

export function removeFolder(settings: Settings, path: string): Promise<void> {
  return settings.update((data) => (data.sourceFolders = data.sourceFolders?.filter((folder) => folder !== path)));
}

export async function setPrefixes(settings: Settings, wanted: SourceSettings['prefixes']): Promise<void> {
  const { folders, prefixes: before } = sourceSettingsOf(settings);
  // One that is kept is not checked again: its folder may be gone, or have been removed from the list on purpose.
  const isKept = ({ from, to }: (typeof wanted)[number]): boolean =>
    before.some((old) => old.from === from && old.to === to);
  const prefixes: typeof wanted = [];
  for (const prefix of wanted) {
    const to = isKept(prefix) ? prefix.to : await checkedFolder(prefix.to);
    if (!isKept(prefix) && !folders.some((folder) => isInside(folder, to))) await addFolder(settings, to);
    prefixes.push({ ...prefix, to });
  }
  await settings.update((data) => (data.pathPrefixes = prefixes));
}
