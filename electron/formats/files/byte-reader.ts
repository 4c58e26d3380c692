export type Bytes = AsyncIterable<Uint8Array>;

/** Takes a stream's bytes in the amounts that a format asks for. */
export class ByteReader {
  private held: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Uint8Array>;

  constructor(bytes: Bytes) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  /** What is at hand, without taking it: at least `least` bytes, unless the stream ends first. */
  async peek(least: number): Promise<Buffer> {
    while (this.held.length < least) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.held = Buffer.concat([this.held, next.value]);
    }
    return this.held;
  }

  /** Fewer, when the stream ends first. */
  async take(count: number): Promise<Buffer> {
    const bytes = (await this.peek(count)).subarray(0, count);
    this.held = this.held.subarray(bytes.length);
    return bytes;
  }

  async *rest(): Bytes {
    yield await this.take(this.held.length);
    yield* { [Symbol.asyncIterator]: () => this.chunks };
  }
}
