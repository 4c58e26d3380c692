/** Turns the arguments of `spanlight import` into one request body. */
import { randomUUID } from 'node:crypto';
import { open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { isHiddenPath } from '../../formats/files/names';
import type { ImportProblem } from '../../formats/files/report';
import { codeOf, messageOf } from '../../shared/errors';

interface Body {
  bytes: Readable;
  size?: number;
  type?: string;
}

async function openFile(path: string): Promise<Body> {
  if (path === '-') return { bytes: process.stdin };
  const file = await open(path);
  const stats = await file.stat();
  // The Collector may still be appending to it.
  const size = stats.isFile() && stats.size > 0 ? stats.size : undefined;
  return { bytes: file.createReadStream({ end: size && size - 1, highWaterMark: 1024 * 1024 }), size };
}

export class ImportInputs {
  /** The files and folders that could not be opened. It grows while the body is read. */
  readonly unopened: ImportProblem[] = [];

  /** Throws when there is no file to send. */
  async body(paths: string[]): Promise<Body> {
    const files = new Set<string>();
    for (const path of paths) await this.collect(path, files);
    const [only] = files;
    if (only === undefined) {
      throw new Error(
        this.unopened.map(({ message }) => message).join(' ') || `There are no files in ${paths.join(', ')}.`,
      );
    }
    if (paths.length === 1 && only === paths[0]) return openFile(only);
    const boundary = randomUUID();
    const bytes = Readable.from(this.form(files, boundary), { objectMode: false });
    return { bytes, type: `multipart/form-data; boundary=${boundary}` };
  }

  private async collect(path: string, files: Set<string>, isNamed = true): Promise<void> {
    try {
      const stats = path === '-' && isNamed ? undefined : await stat(path);
      if (!stats?.isDirectory()) {
        // A pipe that merely lies in a folder would be waited on for ever.
        if (isNamed || stats?.isFile()) files.add(path);
        return;
      }
      const entries = await readdir(path, { withFileTypes: true });
      for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))) {
        const inner = join(path, entry.name);
        if (isHiddenPath(entry.name + '/')) continue;
        if (!entry.isSymbolicLink() || !(await stat(inner).catch(() => undefined))?.isDirectory()) {
          await this.collect(inner, files, false);
        } else this.unopened.push({ place: inner, message: 'A link to a folder is followed only when it is named.' });
      }
    } catch (error) {
      this.fail(path, error);
    }
  }

  private fail(path: string, error: unknown): void {
    const message = codeOf(error) === 'ENOENT' ? `There is no file ${path}.` : messageOf(error);
    this.unopened.push({ place: path, message });
  }

  private async *form(paths: Iterable<string>, boundary: string): AsyncGenerator<Uint8Array> {
    for (const path of paths) {
      const file = await openFile(path).catch((error: unknown) => this.fail(path, error));
      if (!file) continue;
      const name = (path === '-' ? 'standard input' : path).replace(/["\r\n]/g, encodeURIComponent);
      yield Buffer.from(`--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="${name}"\r\n\r\n`);
      yield* file.bytes;
      yield Buffer.from('\r\n');
    }
    yield Buffer.from(`--${boundary}--\r\n`);
  }
}
