import { open, type FileHandle } from 'node:fs/promises';
import { declaredEncoding, unreadableFormat, type Encoding } from '../../../formats/log-lines/encodings';
import { cutEntries, type Cutting, type Piece } from '../../../formats/log-lines/entries';
import { messageOf } from '../../../shared/errors';
import type { Regex } from '../../component/matching/regex';
import type { FileLogConfig } from './config';
import { GzipContent } from './gzip-content';

const WINDOW_BYTES = 256 * 1024;

/** How far a file has been read. A file is known by its first bytes, which survive a rename and a copy. */
export interface Position {
  /** The device and inode. */
  id: string;
  head: Buffer;
  offset: number;
  /** The entries before the offset. */
  records: number;
}

/** Resolves with false if the entries could not be handed on, and must be read again. */
export type EntrySink = (file: TailedFile, entries: Piece[]) => Promise<boolean>;

export const startsWith = (bytes: Buffer, head: Buffer): boolean => bytes.subarray(0, head.length).equals(head);

/** A pattern may ask for the line break itself. */
function lineTest(pattern: Regex | undefined): Cutting['isFirstLine'] {
  const ending = /\\n|\n/.test(pattern?.pattern() ?? '') ? '\n' : '';
  return pattern && ((line) => pattern.test(line + ending));
}

/** One file, followed under whatever name it comes to have. */
export class TailedFile {
  /** Absent until the file is known to be a new one, or one that was read before. */
  position: Position | undefined;
  head: Buffer = Buffer.alloc(0);
  /** Of a gzip file, this, the head and the position refer to what it unpacks to. */
  size = 0;
  /** Why a gzip file can't be unpacked. */
  damage: string | undefined;
  /** How many polls in a row have not found it among the paths. */
  missedPolls = 0;
  private handle: FileHandle | undefined;
  private gzip: GzipContent | undefined;
  private sizeOnDisk = 0;
  private modifiedMs = 0;
  private changedAtMs = 0;

  constructor(
    readonly id: string,
    public path: string,
    public resolvedPath: string,
    private readonly config: FileLogConfig,
  ) {}

  get encoding(): Encoding {
    return declaredEncoding(this.head) ?? this.config.encoding;
  }

  get isPacked(): boolean {
    return this.gzip !== undefined;
  }

  /** Looks at the file again. If it was truncated or rewritten, gives the position that no longer applies. */
  async refresh(): Promise<Position | undefined> {
    // Without a handle there is no way to a file that has lost its name.
    if (!this.handle && this.missedPolls > 0) return undefined;
    const handle = (this.handle ??= await open(this.path));
    const { size, mtimeMs } = await handle.stat();
    if (size === this.sizeOnDisk && mtimeMs === this.modifiedMs) return undefined;
    await this.measure(handle, size);
    [this.sizeOnDisk, this.modifiedMs, this.changedAtMs] = [size, mtimeMs, performance.now()];
    const { position } = this;
    if (position && this.size >= position.offset && startsWith(this.head, position.head)) {
      position.head = this.head;
      return undefined;
    }
    this.position = undefined;
    return position;
  }

  /** Hands on the complete entries, and an unfinished one too once the file has been quiet, or `isLastChance`. */
  async drain(sink: EntrySink, isLastChance: boolean): Promise<void> {
    const { position, size } = this;
    if (!position || position.offset >= size) return;
    const { multiline, max_log_size, force_flush_period } = this.config;
    const isQuiet = force_flush_period > 0 && performance.now() - this.changedAtMs >= force_flush_period;
    const cutting = {
      encoding: this.encoding,
      maxBytes: max_log_size,
      isFirstLine: lineTest(multiline.line_start_pattern),
      isLastLine: lineTest(multiline.line_end_pattern),
    };
    for (let window = WINDOW_BYTES; position.offset < size;) {
      const bytes = await this.read(position.offset, Math.min(window, size - position.offset));
      const isAtEnd = bytes.length < window || position.offset + window === size;
      const entries = cutEntries(bytes, cutting, isAtEnd && (isLastChance || (isQuiet && (await this.isUnchanged()))));
      if (entries.length > 0 && !(await sink(this, entries))) return;
      position.offset += entries.at(-1)?.end ?? 0;
      if (position.offset >= size) await this.gzip?.rewind();
      if (isAtEnd) return;
      window = entries.length > 0 ? WINDOW_BYTES : window * 2;
    }
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    await this.gzip?.rewind();
    await handle?.close();
  }

  private async measure(handle: FileHandle, sizeOnDisk: number): Promise<void> {
    const { compression, fingerprint_size } = this.config;
    await this.gzip?.rewind();
    [this.gzip, this.damage] = [undefined, undefined];
    [this.head, this.size] = [await this.read(0, Math.min(sizeOnDisk, fingerprint_size)), sizeOnDisk];
    if (!compression || unreadableFormat(this.head) !== 'gzip') return;
    this.gzip = new GzipContent();
    try {
      ({ head: this.head, size: this.size } = await this.gzip.measure(handle, fingerprint_size));
    } catch (error) {
      [this.head, this.size, this.damage] = [Buffer.alloc(0), 0, messageOf(error)];
    }
  }

  /** Reading a long backlog takes time, in which the file may have gone on. */
  private async isUnchanged(): Promise<boolean> {
    return (await this.handle?.stat())?.size === this.sizeOnDisk;
  }

  private async read(at: number, length: number): Promise<Buffer> {
    if (this.gzip && this.handle) return this.gzip.read(this.handle, at, length);
    const buffer = Buffer.alloc(length);
    return buffer.subarray(0, (await this.handle?.read(buffer, 0, length, at))?.bytesRead ?? 0);
  }
}
