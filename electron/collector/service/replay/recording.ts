import { open, type FileHandle } from 'node:fs/promises';
import { countItems } from '../../../otlp/batch';
import { SIGNALS, type Batch } from '../../../otlp/model';
import { decodeProtobuf, encodeProtobuf } from '../../../otlp/protobuf/codec';
import type { CollectorConfig } from '../../config/model';
import { arrivalsOf, type Arrival } from './arrivals';

const HEADER_BYTES = 5;
const STRETCH_BYTES = 1024 * 1024;
const SAME_MOMENT_MS = 100;

/** Batches that follow one another in the file, and arrive together. */
interface Stretch {
  atMs: number;
  start: number;
  size: number;
}

const dependsOnTiming = ({ pipelines }: CollectorConfig): boolean =>
  pipelines.some(({ processors, toConnectors }) =>
    [...processors, ...toConnectors].some(({ definition }) => definition.dependsOnTiming),
  );

/**
 * A replay's input, on disk. Each config is given the same, though a live session moves on. And files can be played in
 * order of time, so that a trace which lies in several is judged whole.
 */
export class Recording {
  items = 0;
  private readonly stretches: Stretch[] = [];
  private size = 0;

  private constructor(
    private readonly file: FileHandle,
    /** Whether the order and pace matter. If not, batches stay as they are. */
    readonly isTimed: boolean,
  ) {}

  static async create(path: string, configs: CollectorConfig[]): Promise<Recording> {
    return new Recording(await open(path, 'a+', 0o600), configs.some(dependsOnTiming));
  }

  get startsAtMs(): number {
    const first = this.stretches.reduce((least, { atMs }) => Math.min(least, atMs || Infinity), Infinity);
    return first === Infinity ? Date.now() : first;
  }

  /** `areRequests`: they may be grouped as they were sent, which a session's are not. */
  async add(batches: Batch[], areRequests: boolean): Promise<void> {
    const arrivals = batches.flatMap((batch) => (this.isTimed ? arrivalsOf(batch, areRequests) : { atMs: 0, batch }));
    const frames = arrivals.flatMap(({ atMs, batch }) => {
      const [header, content] = [Buffer.alloc(HEADER_BYTES), encodeProtobuf(batch)];
      header.writeUInt8(SIGNALS.indexOf(batch.signal));
      header.writeUInt32LE(content.length, 1);
      this.index(atMs, HEADER_BYTES + content.length);
      this.items += countItems(batch);
      return [header, content];
    });
    await this.file.appendFile(Buffer.concat(frames));
  }

  async *play(): AsyncGenerator<Arrival> {
    for (const { atMs, start, size } of this.stretches.sort((a, b) => a.atMs - b.atMs)) {
      const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(size), 0, size, start);
      if (bytesRead < size) throw new Error("The replay's temporary file could not be read back.");
      for (let at = 0; at < size;) {
        const end = at + HEADER_BYTES + buffer.readUInt32LE(at + 1);
        yield {
          atMs,
          batch: decodeProtobuf(SIGNALS[buffer.readUInt8(at)] ?? 'traces', buffer.subarray(at + HEADER_BYTES, end)),
        };
        at = end;
      }
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }

  /** A batch without a time arrives with the one before it. */
  private index(time: number, size: number): void {
    const last = this.stretches.at(-1);
    const atMs = time || (last?.atMs ?? 0);
    if (last && Math.abs(last.atMs - atMs) < SAME_MOMENT_MS && last.size < STRETCH_BYTES) last.size += size;
    else this.stretches.push({ atMs, start: this.size, size });
    this.size += size;
  }
}
