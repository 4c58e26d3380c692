/** The source files of a folder, for frames whose paths are not this machine's. */
import { readdir } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import QuickLRU from 'quick-lru';
import { groupBy } from '../../shared/group-by';
import { isSourceFile } from './analysis/paths';

/** Paths inside the folder, by file name. */
export type Listing = Map<string, string[]>;

const MOST_ENTRIES = 100_000;
const FRESH_MS = 30_000;

const INSTALLED = /^(?:\..*|node_modules|(?:site|dist)-packages|__pycache__)$/;
/** Under `src`, these are the names of packages. */
const BUILT = /^(?:target|obj|vendor)$/;

const listings = new QuickLRU<string, Promise<Listing>>({ maxSize: 100, maxAge: FRESH_MS });

/** Level by level, so that the limit cuts off the deepest. Symbolic links are not followed. */
async function list(folder: string): Promise<Listing> {
  const files: string[] = [];
  const waiting = [''];
  let seen = 0;
  for (const inner of waiting) {
    const entries = await readdir(join(folder, inner), { withFileTypes: true }).catch(() => []);
    for (const entry of entries) {
      const { name } = entry;
      const isSkipped = INSTALLED.test(name) || (BUILT.test(name) && !inner.split(sep).includes('src'));
      if (entry.isDirectory() && !isSkipped) waiting.push(join(inner, name));
      else if (entry.isFile() && isSourceFile(name)) files.push(join(inner, name));
    }
    if ((seen += entries.length) > MOST_ENTRIES) break;
  }
  return groupBy(files, (path) => basename(path));
}

export function listingOf(folder: string): Promise<Listing> {
  let listing = listings.get(folder);
  if (!listing) listings.set(folder, (listing = list(folder)));
  return listing;
}

export const forgetListing = (folder: string): void => void listings.delete(folder);
