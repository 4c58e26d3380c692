import { promisify } from 'node:util';
import { gunzip, inflate, inflateRaw } from 'node:zlib';
import { DecodeError, TooLargeError } from '../../../../otlp/errors';
import { codeOf, messageOf } from '../../../../shared/errors';
import { Refused } from '../refused';

type Decompressor = (body: Buffer, maxBytes: number) => Promise<Buffer>;

const zlib =
  (run: typeof gunzip): Decompressor =>
  (body, maxOutputLength) =>
    promisify(run)(body, { maxOutputLength });

/** Some clients send `deflate` without the zlib wrapper that HTTP asks for. */
const deflate: Decompressor = (body, maxBytes) => {
  const isWrapped = body.length >= 2 && (body.readUInt8(0) & 0x0f) === 8 && body.readUInt16BE(0) % 31 === 0;
  return zlib(isWrapped ? inflate : inflateRaw)(body, maxBytes);
};

const snappy: Decompressor = async (body, maxBytes) => (await import('./snappy')).decompressSnappy(body, maxBytes);

const DECOMPRESSORS = new Map<string, Decompressor>([
  ['gzip', zlib(gunzip)],
  ['deflate', deflate],
  ['zlib', deflate],
  ['zstd', async (body, maxBytes) => (await import('./zstd')).decompressZstd(body, maxBytes)],
  ['snappy', snappy],
  ['x-snappy-framed', snappy],
]);

/** Undoes a Content-Encoding, and gives up as soon as the result would pass `maxBytes`. */
export async function decompress(body: Buffer, contentEncoding: string, maxBytes: number): Promise<Buffer> {
  const encoding = contentEncoding.trim().toLowerCase();
  if (encoding === '' || encoding === 'identity') return body;
  const decompressor = DECOMPRESSORS.get(encoding);
  if (!decompressor) {
    const fix = 'Use gzip, deflate, zstd, snappy or none: set OTEL_EXPORTER_OTLP_COMPRESSION=gzip.';
    throw new Refused('unsupported', `the Content-Encoding "${encoding}" is not supported`, fix);
  }
  try {
    return body.length === 0 ? body : await decompressor(body, maxBytes);
  } catch (error) {
    if (error instanceof TooLargeError || codeOf(error) === 'ERR_BUFFER_TOO_LARGE') {
      throw new TooLargeError(`the body is over ${maxBytes} bytes once decompressed`);
    }
    throw new DecodeError(`the body is not valid ${encoding}: ${messageOf(error)}`);
  }
}
