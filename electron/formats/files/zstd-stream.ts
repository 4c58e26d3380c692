/** Unpacks zstd a block at a time: a plain stream, or frames that each follow their length, as the file exporter writes. */
import { Decompress } from 'fzstd';
import { DecodeError } from '../../otlp/errors';
import { messageOf } from '../../shared/errors';
import { blockHeader, frameHeader, isSkippableFrame, LONGEST_FRAME_HEADER } from '../zstd-headers';
import type { ByteReader, Bytes } from './byte-reader';
import { OPEN_OBJECT } from './json-scanner';

/** What the zstd command also allows unasked. */
const MOST_WINDOW_BYTES = 128 * 1024 * 1024;
const PREFIX_BYTES = 4;

const damaged = (cause: string): DecodeError => new DecodeError(`The file's zstd data ${cause}.`);

async function* frameContent(reader: ByteReader): Bytes {
  const parts: Uint8Array[] = [];
  const decoder = new Decompress((part) => void parts.push(part));
  const take = async (count: number): Promise<Buffer> => {
    const bytes = await reader.take(count);
    if (bytes.length < count) throw damaged('is cut short');
    return bytes;
  };
  const header = frameHeader(Buffer.concat([await reader.peek(LONGEST_FRAME_HEADER)], LONGEST_FRAME_HEADER), 0);
  if (!header) throw damaged('is damaged: no frame starts where one should');
  if (header.windowSize > MOST_WINDOW_BYTES) throw damaged('needs over 128 MiB to unpack: use "zstd -d --long=31"');
  let lead = await take(header.length);
  for (let isLast = false; !isLast; lead = Buffer.alloc(0)) {
    const start = await take(3);
    const block = blockHeader(start, 0);
    isLast = block.isLast;
    const content = await take(block.length + (isLast ? header.checksumBytes : 0));
    try {
      decoder.push(Buffer.concat([lead, start, content]), isLast);
    } catch (error) {
      throw damaged(`is damaged: ${messageOf(error)}`);
    }
    yield* parts.splice(0);
  }
}

export async function* unzstd(reader: ByteReader, isPrefixed: boolean): Bytes {
  while ((await reader.peek(1)).length > 0) {
    if (isPrefixed) await reader.take(PREFIX_BYTES);
    const head = await reader.peek(8);
    if (head.length < 8) throw damaged('is cut short');
    if (isSkippableFrame(head, 0)) {
      for (let left = 8 + head.readUInt32LE(4); left > 0; left -= 65536) await reader.take(Math.min(left, 65536));
      continue;
    }
    let first: number | undefined;
    for await (const part of frameContent(reader)) {
      first ??= part[0];
      yield part;
    }
    // Each frame is a request. Those in JSON get a line each, and those in protobuf read as one when joined.
    if (isPrefixed && first === OPEN_OBJECT) yield Buffer.from('\n');
  }
}
