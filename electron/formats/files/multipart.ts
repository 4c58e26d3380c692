/** The files of a `multipart/form-data` body, one after another, without holding any in memory. */
import { DecodeError } from '../../otlp/errors';
import { ByteReader } from './byte-reader';
import type { Bytes } from './byte-reader';

const LONGEST_HEADERS = 16 * 1024;

export interface NamedFile {
  name: string;
  bytes: Bytes;
}

export function boundaryOf(contentType = ''): string | undefined {
  return /^multipart\/form-data\s*;.*\bboundary="?([^";]+)/i.exec(contentType)?.[1];
}

/** Its own error class, since it is no fault of one file and must end the import. */
export class BrokenForm extends DecodeError {
  constructor() {
    super('The multipart body is cut short, or does not use the boundary that its Content-Type names.');
  }
}

/** The bytes before the mark, which stays. */
async function* upTo(reader: ByteReader, mark: Buffer): AsyncGenerator<Uint8Array> {
  for (;;) {
    const held = await reader.peek(mark.length);
    if (held.length < mark.length) throw new BrokenForm();
    const index = held.indexOf(mark);
    if (index === 0) return;
    yield await reader.take(index > 0 ? index : held.length - mark.length + 1);
  }
}

async function* afterLineBreak(body: Bytes): Bytes {
  yield Buffer.from('\r\n');
  yield* body;
}

export async function* formFiles(body: Bytes, boundary: string): AsyncGenerator<NamedFile> {
  const reader = new ByteReader(afterLineBreak(body));
  const mark = Buffer.from(`\r\n--${boundary}`);
  for (;;) {
    for await (const unread of upTo(reader, mark)) void unread;
    await reader.take(mark.length);
    const held = await reader.peek(LONGEST_HEADERS);
    if (held.toString('latin1', 0, 2) === '--') return;
    const length = held.subarray(0, LONGEST_HEADERS).indexOf('\r\n\r\n');
    if (length < 0) throw new BrokenForm();
    const headers = (await reader.take(length + 4)).toString();
    const name = (/\bfilename="([^"]*)"/i.exec(headers) ?? /\bname="([^"]*)"/i.exec(headers))?.[1] ?? 'a file';
    const bytes = upTo(reader, mark);
    yield { name: name.replace(/%(?:22|0A|0D)/g, decodeURIComponent), bytes };
    // A decompressor that gave up may still be reading ahead.
    await bytes.return(undefined);
  }
}
