import type { IncomingMessage } from 'node:http';
import { DecodeError, RetryableError, TooLargeError } from '../../../otlp/errors';
import { decompress } from './compression/decompress';
import { publishBody } from './message-sizes';

const MAX_BYTES_IN_FLIGHT = 96 * 1024 * 1024;

/** Bounds the bytes of the requests that a receiver holds at once, so that overload is refused, not buffered. */
export class ByteBudget {
  private held = 0;

  /** Runs a request's handler, which calls `take` for the bytes that it holds until it ends. */
  async hold<T>(handle: (take: (bytes: number) => void) => Promise<T>): Promise<T> {
    let own = 0;
    try {
      return await handle((bytes) => {
        // A request that is alone always passes, or one within the size limit could never get in.
        if (this.held > own && this.held + bytes > MAX_BYTES_IN_FLIGHT) {
          throw new RetryableError('too much data is in flight');
        }
        this.held += bytes;
        own += bytes;
      });
    } finally {
      this.held -= own;
    }
  }
}

/** The decompressed body, within `maxBytes` both before and after decompression. */
export async function readBody(
  request: IncomingMessage,
  maxBytes: number,
  take: (bytes: number) => void,
): Promise<Buffer> {
  const tooLarge = (): Error => new TooLargeError(`the body is over ${maxBytes} bytes`);
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // The request stays open on an early exit, so that the sender can be told why.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw tooLarge();
      take(chunk.length);
      chunks.push(chunk);
    }
  } catch (error) {
    throw request.errored ? new DecodeError('the connection closed before the body was complete') : error;
  }
  publishBody(request, 'request', size);
  const body = await decompress(Buffer.concat(chunks), request.headers['content-encoding'] ?? '', maxBytes);
  if (body.length > size) take(body.length - size);
  return body;
}
