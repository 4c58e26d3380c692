/**
 * The file from which small batches are acknowledged. An entry is its length, a CRC-32 of the rest, a header and OTLP
 * protobuf. Entries are numbered, so a reader stops at a torn one, or at an older one that has not been written over.
 */
import { constants, writeSync } from 'node:fs';
import { open, readFile, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import type { Batch, Signal } from '../../otlp/model';
import { decodeProtobuf } from '../../otlp/protobuf/codec';
import { codeOf } from '../../shared/errors';
import { PRIVATE_FILE } from '../../shared/private-files';

/** Filled with zeros at first: a write that leaves the size as it is takes half the time to reach the disk. */
export const JOURNAL_BYTES = 256 * 1024;

/** Where each field of an entry starts. This and the order of the signals are part of the stored format. */
const AT = { length: 0, checksum: 4, number: 8, receivedAtMs: 14, signal: 20, pipelineLength: 21, pipeline: 25 };
const UINT48 = 6;
const SIGNALS: Signal[] = ['traces', 'metrics', 'logs'];

/** Handing a write to another thread takes nearly as long as a quick disk does. A slow one must not block. */
const QUICK_WRITE_MS = 1;

/** Windows lacks it, and there each write is followed by a sync. */
const O_DSYNC = constants.O_DSYNC as number | undefined;

export interface JournalEntry {
  /** Counts from 1 in each session. */
  number: number;
  receivedAtMs: number;
  pipeline: string;
  batch: Batch;
}

export const journalPathOf = (sessionPath: string): string => `${sessionPath}.journal`;

export function encodeEntry({ number, receivedAtMs, pipeline, batch }: JournalEntry, protobuf: Uint8Array): Buffer {
  const pipelineLength = Buffer.byteLength(pipeline);
  const bytes = Buffer.allocUnsafe(AT.pipeline + pipelineLength + protobuf.length);
  bytes.writeUInt32LE(bytes.length, AT.length);
  bytes.writeUIntLE(number, AT.number, UINT48);
  bytes.writeUIntLE(receivedAtMs, AT.receivedAtMs, UINT48);
  bytes.writeUInt8(SIGNALS.indexOf(batch.signal), AT.signal);
  bytes.writeUInt32LE(pipelineLength, AT.pipelineLength);
  bytes.write(pipeline, AT.pipeline);
  bytes.set(protobuf, AT.pipeline + pipelineLength);
  bytes.writeUInt32LE(crc32(bytes.subarray(AT.number)), AT.checksum);
  return bytes;
}

function* wholeEntries(file: Buffer): Generator<Buffer> {
  for (let rest = file; rest.length >= AT.pipeline;) {
    const length = rest.readUInt32LE(AT.length);
    const bytes = rest.subarray(0, length);
    if (length < AT.pipeline || crc32(bytes.subarray(AT.number)) !== bytes.readUInt32LE(AT.checksum)) return;
    yield bytes;
    rest = rest.subarray(length);
  }
}

/** Those of the last round of writing, in order. None if there is no journal. */
export async function readJournal(path: string): Promise<JournalEntry[]> {
  const file = await readFile(path).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return Buffer.alloc(0);
    throw error;
  });
  const entries: JournalEntry[] = [];
  for (const bytes of wholeEntries(file)) {
    const [number, signal] = [bytes.readUIntLE(AT.number, UINT48), SIGNALS[bytes.readUInt8(AT.signal)]];
    if (!signal || number <= (entries.at(-1)?.number ?? 0)) break;
    const start = AT.pipeline + bytes.readUInt32LE(AT.pipelineLength);
    entries.push({
      number,
      receivedAtMs: bytes.readUIntLE(AT.receivedAtMs, UINT48),
      pipeline: bytes.toString('utf8', AT.pipeline, start),
      batch: decodeProtobuf(signal, bytes.subarray(start)),
    });
  }
  return entries;
}

/** Takes one `append` at a time. */
export class Journal {
  private position = 0;
  private isDiskQuick = false;

  private constructor(
    private readonly file: FileHandle,
    private readonly path: string,
  ) {}

  static async create(path: string): Promise<Journal> {
    const flags = constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC | (O_DSYNC ?? 0);
    const journal = new Journal(await open(path, flags, PRIVATE_FILE), path);
    try {
      await journal.append(Buffer.alloc(JOURNAL_BYTES));
    } catch (error) {
      await journal.remove();
      throw error;
    }
    journal.rewind();
    return journal;
  }

  get room(): number {
    return JOURNAL_BYTES - this.position;
  }

  /** Resolves once the bytes are on the disk. */
  async append(bytes: Buffer, mayBlock = false): Promise<void> {
    const { file, position } = this;
    const startMs = performance.now();
    const bytesWritten =
      mayBlock && this.isDiskQuick
        ? writeSync(file.fd, bytes, 0, bytes.length, position)
        : (await file.write(bytes, 0, bytes.length, position)).bytesWritten;
    this.isDiskQuick = performance.now() - startMs < QUICK_WRITE_MS;
    if (bytesWritten < bytes.length) throw new Error('the disk took only part of a write');
    if (O_DSYNC === undefined) await this.file.datasync();
    this.position += bytes.length;
  }

  /** Where the disk allows, ends the journal before an `append` that failed. */
  async eraseFailedWrite(): Promise<void> {
    await this.file.write(Buffer.alloc(AT.number), 0, AT.number, this.position).catch(() => undefined);
  }

  /** Only once the database has all its entries. */
  rewind(): void {
    this.position = 0;
  }

  close(): Promise<void> {
    return this.file.close();
  }

  async remove(): Promise<void> {
    await this.close();
    await rm(this.path, { force: true });
  }
}
