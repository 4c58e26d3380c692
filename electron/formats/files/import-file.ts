import { open, rm, writeFile } from 'node:fs/promises';
import { countItems, isEmpty } from '../../otlp/batch';
import { DecodeError } from '../../otlp/errors';
import type { Batch } from '../../otlp/model';
import type { Bytes } from './byte-reader';
import { ImportTally } from './import-tally';
import { JsonFile } from './json-file';
import { hasLinePrefixes, withoutLinePrefixes } from './line-prefixes';
import { BrokenForm } from './multipart';
import type { NamedFile } from './multipart';
import { framingOf, protobufBatches } from './protobuf-file';
import { isFault, Reading, WHOLE_FILE } from './reading';
import type { ImportReport } from './report';
import { Spool } from './spool';
import { unpack } from './unpack';
import { isZip, zipFiles } from './zip';
import { ZipkinWindow } from './zipkin-window';

const PIECE_BYTES = 1024 * 1024;
const MOST_ITEMS_IN_A_WRITE = 10_000;
/** A zip in a zip is read, and so is the copy of a file without its line prefixes. */
const MOST_DEPTH = 3;

interface ImportOptions {
  /** Where the bytes are kept meanwhile. Files inside others are kept beside it. */
  spoolPath: string;
  signal: AbortSignal;
  /** The batches come from about `bytes` of a file, and with them `share` of it is done. */
  write(batches: Batch[], extent: { bytes: number; share: number }): Promise<void>;
  pieceBytes?: number;
}

interface Source extends NamedFile {
  /** How many files it lies within. */
  depth: number;
  /** Where its own progress, from 0 to 1, puts that of the outermost one. */
  shareAt(share: number): number;
  /** Why its bytes end early. */
  damage?: Error;
}

const isFilesFault = (error: unknown): error is Error => isFault(error) && !(error instanceof BrokenForm);

class Import {
  private readonly tally = new ImportTally();
  private readonly zipkin = new ZipkinWindow();

  constructor(private readonly options: ImportOptions) {}

  /** A file that can't be read costs only itself. */
  async add(source: Source): Promise<void> {
    const { spoolPath, signal } = this.options;
    const path = source.depth === 0 ? spoolPath : `${spoolPath}.${source.depth}`;
    try {
      await writeFile(path, upToDamage(source), { signal, mode: 0o600 });
      const file = await open(path);
      const { size } = await file.stat();
      await this.read(source, new Spool(file, size, signal), path).finally(() => file.close());
    } catch (error) {
      if (!isFilesFault(error)) throw error;
      this.tally.skip(source.name, source.damage ?? error);
    } finally {
      await rm(path, { force: true });
    }
  }

  async finish(): Promise<ImportReport> {
    const report = this.tally.report();
    const held = this.zipkin.finish();
    if (!isEmpty(held)) await this.options.write([held], { bytes: Math.max(this.zipkin.bytes, PIECE_BYTES), share: 1 });
    return report;
  }

  private async read(source: Source, spool: Spool, path: string): Promise<void> {
    const head = await spool.from(0);
    if (isZip(head)) return this.readZip(source, path);
    const start = head.toString('latin1');
    const framing = await framingOf(spool);
    if (!framing && source.depth < MOST_DEPTH && hasLinePrefixes(start)) {
      return this.add({ ...source, depth: source.depth + 1, bytes: withoutLinePrefixes(spool.chunks()) });
    }
    const reading = new Reading(spool, this.options.pieceBytes ?? PIECE_BYTES, this.zipkin, start);
    if (source.damage)
      reading.report({ place: WHOLE_FILE, message: `${source.damage.message} What came before is kept.` });
    await this.writeAll(framing ? protobufBatches(reading, framing) : new JsonFile(reading).batches(), reading, source);
    if (!reading.hasItems) throw reading.nothingFound();
    this.tally.read(source.name, reading);
  }

  private async readZip(zip: Source, path: string): Promise<void> {
    if (zip.depth >= MOST_DEPTH - 1) throw new DecodeError('The zip archive lies within two others. Unpack it first.');
    let done = 0;
    for await (const { name, bytes, share } of zipFiles(path)) {
      const shareAt = (own: number): number => zip.shareAt(done + own * share);
      await this.add({ name: zip.name ? `${zip.name}/${name}` : name, bytes, depth: zip.depth + 1, shareAt });
      done += share;
    }
  }

  /** Small batches share a write, since each write is a commit. */
  private async writeAll(batches: AsyncIterable<Batch>, reading: Reading, source: Source): Promise<void> {
    let waiting = { batches: [] as Batch[], items: 0, since: 0 };
    const write = (share: number): Promise<void> =>
      this.options.write(waiting.batches, { bytes: reading.position - waiting.since, share: source.shareAt(share) });
    for await (const batch of batches) {
      if (isEmpty(batch)) continue;
      reading.hasItems = true;
      waiting.batches.push(batch);
      waiting.items += countItems(batch);
      if (waiting.items < MOST_ITEMS_IN_A_WRITE && reading.position - waiting.since < reading.pieceBytes) continue;
      await write(reading.position / reading.spool.size);
      waiting = { batches: [], items: 0, since: reading.position };
    }
    await write(1);
  }
}

async function* upToDamage(source: Source): Bytes {
  try {
    yield* unpack(source.bytes);
  } catch (error) {
    if (!isFilesFault(error)) throw error;
    source.damage = error;
  }
}

/** Reads files of any accepted formats, in bounded memory. Throws DecodeError when nothing in them is of use. */
export async function importFiles(
  files: AsyncIterable<NamedFile> | NamedFile[],
  options: ImportOptions,
): Promise<ImportReport> {
  const all = new Import(options);
  for await (const file of files) await all.add({ ...file, depth: 0, shareAt: (share) => share });
  return all.finish();
}

export const importFile = (bytes: Bytes, options: ImportOptions): Promise<ImportReport> =>
  importFiles([{ name: '', bytes }], options);
