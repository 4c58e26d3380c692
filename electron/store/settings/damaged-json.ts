/** Reading a JSON file that may have been edited by hand: a bad value costs only itself. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { codeOf } from '../../shared/errors';
import { PRIVATE_FILE } from '../../shared/private-files';

const MOST_NAMED = 10;

export type Fields = Record<PropertyKey, unknown>;

export interface JsonFormat<T> {
  /** Must accept `{}`. */
  schema: z.ZodType<T>;
  /** Called for a bad or missing field, once it is removed from `owner`. It may put a value in its place. */
  mend?(owner: Fields, path: PropertyKey[]): void;
}

export interface StoredJson<T> {
  data: T;
  damage?: { warning: string; original: Buffer; copyPath: string };
}

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

const isContainer = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** Editors on Windows add a byte order mark, and PowerShell writes UTF-16. */
function objectIn(bytes: Buffer): Fields | undefined {
  try {
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    const value: unknown = JSON.parse(bytes.toString(isUtf16 ? 'utf16le' : 'utf8').replace(/^\uFEFF/, ''));
    return isContainer(value) && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Removes the value at a path or, where it is missing and nothing mends that, what holds it. Returns what went. */
function drop<T>(root: Fields, path: PropertyKey[], format: JsonFormat<T>): PropertyKey[] {
  const [key, above] = [path.at(-1), path.slice(0, -1)];
  if (key === undefined) throw new Error('The schema of a JSON file must accept an empty object.');
  const owner = above.reduce((value, step) => value[step] as Fields, root);
  if (Array.isArray(owner)) {
    owner.splice(Number(key), 1);
    return path;
  }
  const wasPresent = Object.hasOwn(owner, key);
  delete owner[key];
  format.mend?.(owner, path);
  return wasPresent || Object.hasOwn(owner, key) ? path : drop(root, above, format);
}

function salvage<T>(stored: Fields, format: JsonFormat<T>): { data: T; dropped: string[] } {
  let dropped: string[] = [];
  for (;;) {
    const result = format.schema.safeParse(stored);
    if (result.success) return { data: result.data, dropped };
    // From the end, so that the entries of a list keep the numbers that they have in the file.
    const name = z.core.toDotPath(drop(stored, result.error.issues.at(-1)?.path ?? [], format));
    dropped = [name, ...dropped.filter((inner) => inner !== name && !inner.startsWith(`${name}.`))];
  }
}

function describe(dropped: string[]): string {
  const more = dropped.length > MOST_NAMED ? [`${dropped.length - MOST_NAMED} more`] : [];
  const names = new Intl.ListFormat('en').format([...dropped.slice(0, MOST_NAMED), ...more]);
  return `has ${dropped.length > 1 ? 'bad values' : 'a bad value'} at ${names}, and the rest of it is used`;
}

/** Changes nothing on disk. A missing file reads as the schema's defaults. `check` sees the file as it was written. */
export function readJson<T>(path: string, format: JsonFormat<T>, check?: (stored: Fields) => void): StoredJson<T> {
  const original = readIfPresent(path);
  const stored = original ? objectIn(original) : {};
  if (stored) check?.(stored);
  const { data, dropped } = salvage(stored ?? {}, format);
  if (!original || (stored && dropped.length === 0)) return { data };
  const description = `${path} ${stored ? describe(dropped) : 'is not a JSON object, so the defaults are used'}.`;
  const copyPath = `${path}.damaged-${createHash('sha256').update(original).digest('hex').slice(0, 8)}`;
  const warning = `${description} Before it is overwritten, its text is copied to ${copyPath}.`;
  return { data, damage: { warning, original, copyPath } };
}

/** Call before each write by lowdb. It keeps a copy of damaged text, and makes the new file its owner's alone. */
export function prepareWrite<T>(path: string, format: JsonFormat<T>): void {
  const { damage } = readJson(path, format);
  if (damage && !(existsSync(damage.copyPath) && readFileSync(damage.copyPath).equals(damage.original))) {
    writeFileSync(damage.copyPath, damage.original, { mode: PRIVATE_FILE });
  }
  // lowdb takes no mode. It fills this file, and renames it.
  writeFileSync(join(dirname(path), `.${basename(path)}.tmp`), '', { mode: PRIVATE_FILE });
}
