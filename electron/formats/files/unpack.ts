/** Undoes what was done to a file on its way: gzip, zstd and UTF-16. */
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { DecodeError } from '../../otlp/errors';
import { codeOf, messageOf } from '../../shared/errors';
import { isFrame, isSkippableFrame } from '../zstd-headers';
import { ByteReader } from './byte-reader';
import type { Bytes } from './byte-reader';
import { unzstd } from './zstd-stream';

const HEAD_BYTES = 8;
const MOST_LAYERS = 2;

async function* gunzip(bytes: Bytes): Bytes {
  // A file that is cut short, or still being written, gives what it has. Errors surface through the last stream.
  const inflated = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 256 * 1024 });
  try {
    yield* pipeline(Readable.from(bytes, { objectMode: false }), inflated, () => undefined);
  } catch (cause) {
    if (!String(codeOf(cause)).startsWith('Z_')) throw cause;
    throw new DecodeError(`The file's gzip data is damaged: ${messageOf(cause)}.`, { cause });
  }
}

/** By its byte-order mark, or by the zeros between the first characters, which in JSON are ASCII. */
function utf16Of(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, HEAD_BYTES);
  if (/^\xff\xfe|^(?:[^\0]\0){4}/.test(start)) return 'utf-16le';
  return /^\xfe\xff|^(?:\0[^\0]){4}/.test(start) ? 'utf-16be' : undefined;
}

async function* toUtf8(bytes: Bytes, encoding: string): Bytes {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of bytes) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

function decompressed(reader: ByteReader, head: Buffer): Bytes | undefined {
  if (head.toString('hex', 0, 2) === '1f8b') return gunzip(reader.rest());
  if (head.length < HEAD_BYTES) return undefined;
  if (isFrame(head, 0) || isSkippableFrame(head, 0)) return unzstd(reader, false);
  return isFrame(head, 4) ? unzstd(reader, true) : undefined;
}

/** Throws DecodeError where the data is damaged, after giving what came before. */
export async function* unpack(bytes: Bytes, layersLeft = MOST_LAYERS): Bytes {
  const reader = new ByteReader(bytes);
  const head = await reader.peek(HEAD_BYTES);
  const inner = layersLeft > 0 && decompressed(reader, head);
  const encoding = utf16Of(head);
  if (inner) yield* unpack(inner, layersLeft - 1);
  else yield* encoding ? toUtf8(reader.rest(), encoding) : reader.rest();
}
