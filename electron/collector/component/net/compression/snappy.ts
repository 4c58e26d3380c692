import snappy from 'snappyjs';
import { TooLargeError } from '../../../../otlp/errors';

const STREAM_HEADER = Buffer.from('\xff\x06\x00\x00sNaPpY', 'latin1');
const COMPRESSED_CHUNK = 0;
const PLAIN_CHUNK = 1;
const FIRST_SKIPPABLE_CHUNK = 0x80;
const CHECKSUM_BYTES = 4;

/** Reads the block format and the framed one: senders use the name `snappy` for both. */
export function decompressSnappy(body: Buffer, maxBytes: number): Buffer {
  if (!body.subarray(0, STREAM_HEADER.length).equals(STREAM_HEADER)) return decompressBlock(body, maxBytes);
  const parts: Buffer[] = [];
  let room = maxBytes;
  for (let offset = 0; offset < body.length;) {
    const type = body.readUInt8(offset);
    const start = offset + 4;
    offset = start + body.readUIntLE(offset + 1, 3);
    if (offset > body.length) throw new Error('a chunk is truncated');
    if (type >= FIRST_SKIPPABLE_CHUNK) continue;
    if (type !== COMPRESSED_CHUNK && type !== PLAIN_CHUNK) throw new Error(`unknown chunk type ${type}`);
    const data = body.subarray(start + CHECKSUM_BYTES, offset);
    const part = type === COMPRESSED_CHUNK ? decompressBlock(data, room) : data;
    if ((room -= part.length) < 0) throw new TooLargeError();
    if (part.length > 0) parts.push(part);
  }
  return Buffer.concat(parts);
}

function decompressBlock(block: Buffer, maxBytes: number): Buffer {
  let length = 0;
  for (const [index, byte] of block.subarray(0, 5).entries()) {
    length += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) break;
  }
  if (length > maxBytes) throw new TooLargeError();
  return snappy.uncompress(block);
}
