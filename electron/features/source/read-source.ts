import { readFileSync, realpathSync, statSync } from 'node:fs';
import { isSourceFile } from './analysis/paths';
import { isInside } from './folders';

export interface SourceText {
  path: string;
  lines: string[];
}

const LARGEST_BYTES = 2_000_000;

export const OUTSIDE = 'It is outside the source folders.';
export const NOT_SOURCE = 'It is not a source file.';
export const MISSING = 'It is not in a source folder.';

/** The only place where a path from telemetry meets the disk. A string says why the file is not read. */
export function readSource(wanted: string, folders: string[]): SourceText | string {
  const isAllowed = (path: string): boolean => folders.some((folder) => isInside(folder, path));
  // First by its text: on Windows, merely looking at a network path signs in to its server.
  if (!isAllowed(wanted)) return OUTSIDE;
  try {
    const path = realpathSync.native(wanted);
    if (!isAllowed(path)) return OUTSIDE;
    const stats = statSync(path);
    if (!stats.isFile() || !isSourceFile(path)) return NOT_SOURCE;
    if (stats.size > LARGEST_BYTES) return 'It is too large to be read as source.';
    return {
      path,
      lines: readFileSync(path, 'utf8')
        .replace(/^\uFEFF|\r?\n$/g, '')
        .split(/\r?\n/),
    };
  } catch {
    return MISSING;
  }
}
