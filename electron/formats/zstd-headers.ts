/** The headers of zstd (RFC 8878). They are read ahead of fzstd, which allocates whatever window a frame asks for. */
const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const RLE_BLOCK = 1;

export const LONGEST_FRAME_HEADER = 18;

interface FrameHeader {
  length: number;
  /** 0 when the frame does not say. */
  contentSize: number;
  windowSize: number;
  /** After the last block. */
  checksumBytes: number;
}

export const isFrame = (bytes: Buffer, start: number): boolean => bytes.readUInt32LE(start) === FRAME_MAGIC;

export const isSkippableFrame = (bytes: Buffer, start: number): boolean =>
  bytes.readUInt32LE(start) >>> 4 === SKIPPABLE_MAGIC;

export function frameHeader(bytes: Buffer, start: number): FrameHeader | undefined {
  if (!isFrame(bytes, start)) return undefined;
  const descriptor = bytes.readUInt8(start + 4);
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const dictionaryBytes = (1 << (descriptor & 3)) >> 1;
  const sizeBytes = descriptor >> 6 === 0 ? Number(isSingleSegment) : 1 << (descriptor >> 6);
  const sizeAt = start + 5 + Number(!isSingleSegment) + dictionaryBytes;
  const contentSize = bytes.subarray(sizeAt, sizeAt + sizeBytes).reduceRight((size, byte) => size * 256 + byte, 0);
  const windowSize = isSingleSegment ? contentSize : 2 ** (10 + (bytes.readUInt8(start + 5) >> 3));
  return { length: sizeAt + sizeBytes - start, contentSize, windowSize, checksumBytes: descriptor & 4 };
}

/** `length` is of what follows the header's 3 bytes. */
export function blockHeader(bytes: Buffer, start: number): { isLast: boolean; length: number } {
  const header = bytes.readUIntLE(start, 3);
  return { isLast: (header & 1) === 1, length: ((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3 };
}
