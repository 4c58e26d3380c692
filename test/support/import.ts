import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { importFile } from '../../electron/formats/files/import-file';
import type { Batch } from '../../electron/otlp/model';
import { tempFolder } from './engine';
import { itemsIn } from './telemetry';

export const inputPath = (name: string) => join(import.meta.dirname, '../fixtures/inputs', name);
export const input = (name: string) => readFileSync(inputPath(name));

export async function read(content: string | Uint8Array, pieceBytes?: number, chunkBytes = 1 << 16) {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, i) =>
    bytes.subarray(i * chunkBytes, (i + 1) * chunkBytes),
  );
  const batches: Batch[] = [];
  const report = await importFile(Readable.from(chunks), {
    spoolPath: join(await tempFolder(), 'input'),
    signal: new AbortController().signal,
    pieceBytes,
    write: async (written) => void batches.push(...written),
  });
  return { ...report, batches, names: itemsIn(batches).map((item) => item.name) };
}

export function prefixed(...messages: Uint8Array[]) {
  return Buffer.concat(
    messages.flatMap((message) => [Buffer.from(message.length.toString(16).padStart(8, '0'), 'hex'), message]),
  );
}

/** The body of `POST /api/replays/files`. */
export function replayForm(setup: object, ...files: string[]) {
  const form = new FormData();
  form.append('setup', JSON.stringify(setup));
  files.forEach((content, index) => form.append('file', new Blob([content]), `file-${index}`));
  return form;
}
