import { Decompress } from 'fzstd';
import { blockHeader, frameHeader, isSkippableFrame } from '../../../../formats/zstd-headers';
import { TooLargeError } from '../../../../otlp/errors';

export function decompressZstd(body: Buffer, maxBytes: number): Buffer {
  const parts: Uint8Array[] = [];
  let room = maxBytes;
  for (let start = 0; start < body.length;) {
    if (isSkippableFrame(body, start)) {
      start += 8 + body.readUInt32LE(start + 4);
      continue;
    }
    const end = endOfFrame(body, start, maxBytes);
    new Decompress((part) => {
      if ((room -= part.length) < 0) throw new TooLargeError();
      parts.push(part);
    }).push(body.subarray(start, end), true);
    start = end;
  }
  return Buffer.concat(parts);
}

function endOfFrame(body: Buffer, start: number, maxBytes: number): number {
  const frame = frameHeader(body, start);
  if (!frame) throw new Error('no frame starts here');
  // The format asks decoders to allow a window of 8 MiB, whatever the content's size.
  if (frame.contentSize > maxBytes || frame.windowSize > Math.max(maxBytes, 8 * 1024 * 1024)) throw new TooLargeError();

  for (let offset = start + frame.length; ;) {
    const block = blockHeader(body, offset);
    offset += 3 + block.length;
    if (block.isLast) return offset + frame.checksumBytes;
  }
}
