import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, parse, resolve, sep } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { unreadableFormat } from '../../../formats/log-lines/encodings';
import { codeOf, messageOf } from '../../../shared/errors';
import type { Refusal } from '../../component/refusals';
import type { FileLogConfig } from './config';
import { startsWith, TailedFile, type EntrySink, type Position } from './tailed-file';

/** For so many polls a file that was renamed away is still read, and a copy of a truncated one is still expected. */
const GRACE_POLLS = 10;
const MAX_FILES = 10_000;
const MAX_DEPARTED = 100;

const slashed = (pattern: string): string => pattern.replaceAll(sep, '/');

async function matching(pattern: string): Promise<string[]> {
  if (!isDynamicPattern(slashed(pattern))) return [resolve(pattern)];
  const { root } = parse(pattern);
  const cwd = isAbsolute(pattern) ? root : undefined;
  return (
    await glob(slashed(pattern.slice(root.length)), { cwd, absolute: true, dot: true, expandDirectories: false })
  ).map((path) => resolve(path));
}

/** The files that the patterns match, through rotation by renaming and by copying and truncating. */
export class FileSet {
  private readonly files = new Map<string, TailedFile>();
  private former: { position: Position; age: number }[];
  /** Of plain files that have left the patterns, since rotation may bring one back compressed. */
  private departed: Position[] = [];
  /** By path and cause, for how many polls in a row each problem has been seen. */
  private problems = new Map<string, number>();
  private earlierProblems = new Map<string, number>();
  private startsAtEnd: boolean;

  /** With `stored` positions, a file that is not among them was made since, and is read whole. */
  constructor(
    private readonly config: FileLogConfig,
    stored: Position[] | undefined,
    private readonly report: (refusal: Refusal) => void,
  ) {
    this.former = (stored ?? []).map((position) => ({ position, age: 0 }));
    this.startsAtEnd = config.start_at === 'end' && !stored;
  }

  get positions(): Position[] {
    return [...this.files.values(), ...this.former].flatMap(({ position }) => position ?? []);
  }

  get isEmpty(): boolean {
    return this.files.size === 0;
  }

  /** Without a sink, only finds where reading will start. */
  async poll(sink?: EntrySink): Promise<void> {
    [this.earlierProblems, this.problems] = [this.problems, new Map<string, number>()];
    this.former = this.former.filter((each) => ++each.age <= GRACE_POLLS);
    await this.discover();
    // Older files come first, so that entries keep their order across a rotation.
    for (const [index, file] of [...this.files.values()].entries()) {
      await this.follow(file, sink).catch((error: unknown) => this.noteFailure(file.path, error));
      if (index >= this.config.max_concurrent_files) await file.close();
      if (file.missedPolls >= GRACE_POLLS) await this.forget(file);
    }
    this.startsAtEnd = false;
  }

  async close(): Promise<void> {
    await Promise.all([...this.files.values()].map((file) => file.close()));
  }

  private async discover(): Promise<void> {
    const { include, exclude } = this.config;
    const all = async (patterns: string[]): Promise<Set<string>> =>
      new Set((await Promise.all(patterns.map(matching))).flat().sort());
    const [included, excluded] = await Promise.all([all(include), all(exclude)]);
    for (const file of this.files.values()) file.missedPolls++;
    for (const path of included) {
      if (!excluded.has(path)) await this.find(path).catch((error: unknown) => this.noteFailure(path, error));
    }
  }

  private async find(path: string): Promise<void> {
    const stats = await stat(path, { bigint: true });
    const id = `${stats.dev}:${stats.ino}`;
    const known = this.files.get(id);
    if (known) {
      // A second name for the same file, such as a link, changes nothing.
      if (known.missedPolls > 0) Object.assign(known, { path, missedPolls: 0 });
      return;
    }
    const maxAge = this.config.exclude_older_than || Infinity;
    if (!stats.isFile() || Date.now() - Number(stats.mtimeMs) > maxAge) return;
    if (this.files.size < MAX_FILES) this.files.set(id, new TailedFile(id, path, await realpath(path), this.config));
    else this.note('include', `more than ${MAX_FILES} files match`, 'Narrow the patterns.');
  }

  private async follow(file: TailedFile, sink?: EntrySink): Promise<void> {
    const outdated = await file.refresh();
    if (outdated) this.former.push({ position: outdated, age: 0 });
    file.position ??= this.positionFor(file);
    if (sink) await file.drain(sink, file.missedPolls >= GRACE_POLLS);
  }

  private positionFor(file: TailedFile): Position | undefined {
    const { id, path, head, size, damage } = file;
    if (damage) return this.note(path, `a gzip file is damaged: ${damage}`, 'Add it to exclude.');
    if (size === 0) return undefined;
    const format = unreadableFormat(head);
    if (format) {
      const fix = format === 'gzip' && !file.isPacked ? 'Set compression: auto' : 'Convert it';
      return this.note(path, `a file is ${format}, which is not read`, `${fix}, or add it to exclude.`);
    }

    // The same file with less in it was truncated. Another with the same start is a copy, perhaps an earlier one.
    const earlier = this.former.find(
      ({ position }) => startsWith(head, position.head) && (size >= position.offset || id !== position.id),
    );
    if (earlier) {
      this.former = this.former.filter((each) => each !== earlier);
      return { ...earlier.position, id, head, offset: Math.min(earlier.position.offset, size) };
    }
    if (this.startsAtEnd) return { id, head, offset: size, records: 0 };
    return file.isPacked ? this.positionForPacked(file) : this.positionForNew(file);
  }

  /** Carries on where the file that it was made from ended. */
  private positionForPacked(file: TailedFile): Position | undefined {
    const { id, head, size } = file;
    const isOriginal = (other: Position): boolean => startsWith(head, other.head) || startsWith(other.head, head);
    // An original that has only just left the patterns is still being read.
    const leaving = [...this.files.values()].filter((other) => other.missedPolls > 0 && !other.isPacked);
    if (leaving.some(({ position }) => position && isOriginal(position))) return undefined;
    const original = this.departed.findLast(isOriginal);
    if (!original) return this.positionForNew(file);
    // It is only half written.
    if (size < original.offset) return undefined;
    this.departed = this.departed.filter((each) => each !== original);
    return { ...original, id, head };
  }

  private positionForNew({ id, path, head }: TailedFile): Position | undefined {
    const twin = [...this.files.values()].find(
      (other) => other.position && other.missedPolls === 0 && startsWith(other.head, head),
    );
    if (!twin) return { id, head, offset: 0, records: 0 };
    const fix = `It starts like ${twin.path}. If it is no copy, raise fingerprint_size.`;
    return this.note(path, 'a file is not read, since it looks like a copy of another', fix, GRACE_POLLS);
  }

  private async forget(file: TailedFile): Promise<void> {
    this.files.delete(file.id);
    if (file.position && !file.isPacked) this.departed = [...this.departed, file.position].slice(-MAX_DEPARTED);
    await file.close();
  }

  private noteFailure(path: string, error: unknown): void {
    if (codeOf(error) !== 'ENOENT')
      this.note(path, `a file can't be read: ${messageOf(error)}`, 'Check its permissions.');
  }

  /** Reports a problem once, when it has lasted for `polls`. */
  private note(from: string, cause: string, fix: string, polls = 1): undefined {
    const key = `${from}\n${cause}`;
    const seen = (this.earlierProblems.get(key) ?? 0) + 1;
    if (seen === polls && !this.problems.has(key)) this.report({ cause, fix, from });
    this.problems.set(key, seen);
    return undefined;
  }
}
