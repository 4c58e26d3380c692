import type { FileHandle } from 'node:fs/promises';

const WINDOW_BYTES = 1024 * 1024;

export interface Range {
  start: number;
  /** Exclusive. */
  end: number;
}

export const sizeOf = ({ start, end }: Range): number => end - start;

/**
 * An import's bytes, on disk. What a span needs can come a gigabyte after it (a schema URL, Jaeger's processes), so
 * reading in bounded memory takes looking ahead, which a stream can't do.
 */
export class Spool {
  private window = { start: 0, bytes: Buffer.alloc(0) };

  constructor(
    private readonly file: FileHandle,
    readonly size: number,
    private readonly signal: AbortSignal,
  ) {}

  /** What is at hand from `start` on: at least `least` bytes, unless the file ends first. */
  async from(start: number, least = 1): Promise<Buffer> {
    this.signal.throwIfAborted();
    const left = Math.max(0, this.size - start);
    const offset = start - this.window.start;
    if (offset >= 0 && offset + Math.min(least, left) <= this.window.bytes.length) {
      return this.window.bytes.subarray(offset);
    }
    const bytes = Buffer.allocUnsafe(Math.min(Math.max(least, WINDOW_BYTES), left));
    const { bytesRead } = await this.file.read(bytes, 0, bytes.length, start);
    if (bytesRead < bytes.length) throw new Error("The import's temporary file could not be read back.");
    this.window = { start, bytes };
    return bytes;
  }

  async read(range: Range): Promise<Buffer> {
    return (await this.from(range.start, sizeOf(range))).subarray(0, sizeOf(range));
  }

  async *chunks(): AsyncGenerator<Buffer> {
    for (let position = 0; position < this.size;) {
      const bytes = await this.from(position);
      position += bytes.length;
      yield bytes;
    }
  }

  /** The position of the first byte from `start` on that meets the test, or else the size. */
  async find(start: number, test: (byte: number) => boolean): Promise<number> {
    for (let position = start; position < this.size;) {
      const bytes = await this.from(position);
      const index = bytes.findIndex(test);
      if (index >= 0) return position + index;
      position += bytes.length;
    }
    return this.size;
  }
}
