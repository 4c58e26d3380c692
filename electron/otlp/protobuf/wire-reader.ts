import { DecodeError } from '../errors';
import { MAX_RECORDS, MAX_VALUES, tooManyParts } from '../limits';
import { RecurringText } from './recurring-text';
import { WIRE_TYPE } from './tags';

const strings = new RecurringText('utf8');
const ids = new RecurringText('hex');

/**
 * Reads protobuf's wire format. Unlike protobufjs's Reader it yields bigints and hex ids directly, reuses recurring
 * strings, and refuses a field that runs past the end of its own message.
 */
export class WireReader {
  private readonly buffer: Buffer;
  private readonly view: DataView;
  private position = 0;
  private end: number;
  private records = 0;
  private values = 0;

  constructor(bytes: Uint8Array) {
    this.buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.end = bytes.length;
  }

  hasMore(): boolean {
    return this.position < this.end;
  }

  /** Reads the embedded message that comes next. */
  message<T>(read: (reader: WireReader, depth: number) => T, depth = 0): T {
    const length = this.length();
    const outerEnd = this.end;
    this.end = this.position + length;
    const result = read(this, depth);
    this.end = outerEnd;
    return result;
  }

  /** Like `message`, for a span, log, point or other large object, which counts against the request's limit. */
  record<T>(read: (reader: WireReader) => T): T {
    if (++this.records > MAX_RECORDS) throw tooManyParts();
    return this.message(read);
  }

  /** Adds one element of a repeated field, which counts against the request's limit. */
  append<T>(list: T[], element: T): void {
    if (++this.values > MAX_VALUES) throw tooManyParts();
    list.push(element);
  }

  packed<T>(list: T[], read: () => T): void {
    this.message(() => {
      while (this.hasMore()) this.append(list, read());
    });
  }

  /** The low 32 bits of a varint. */
  uint32(): number {
    const first = this.view.getUint8(this.advance(1));
    return first < 0x80 ? first : this.restOfVarint(first & 0x7f);
  }

  int32(): number {
    return this.uint32() | 0;
  }

  sint32(): number {
    const zigzag = this.uint32();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  uint64(): bigint {
    const start = this.position;
    const low = this.uint32();
    if (this.position - start <= 4) return BigInt(low);
    let result = 0n;
    for (let i = this.position - 1; i >= start; i--) result = (result << 7n) | BigInt(this.view.getUint8(i) & 0x7f);
    return BigInt.asUintN(64, result);
  }

  int64(): bigint {
    return BigInt.asIntN(64, this.uint64());
  }

  bool(): boolean {
    return this.uint64() !== 0n;
  }

  fixed32(): number {
    return this.view.getUint32(this.advance(4), true);
  }

  fixed64(): bigint {
    return this.view.getBigUint64(this.advance(8), true);
  }

  /** Exact up to 2^53, and far quicker than a bigint. */
  fixed64AsNumber(): number {
    const at = this.advance(8);
    return this.view.getUint32(at, true) + this.view.getUint32(at + 4, true) * 2 ** 32;
  }

  sfixed64(): bigint {
    return this.view.getBigInt64(this.advance(8), true);
  }

  double(): number {
    return this.view.getFloat64(this.advance(8), true);
  }

  /** A copy, so that a kept value does not pin the whole request in memory. */
  bytes(): Uint8Array {
    const start = this.advance(this.length());
    return new Uint8Array(this.buffer.subarray(start, this.position));
  }

  /** Like `bytes`, without the copy. */
  slice(): Uint8Array {
    const start = this.advance(this.length());
    return this.buffer.subarray(start, this.position);
  }

  hex(): string {
    const start = this.advance(this.length());
    return ids.read(this.buffer, this.view, start, this.position);
  }

  /** Bytes that are not UTF-8 become U+FFFD. */
  string(): string {
    const start = this.advance(this.length());
    return strings.read(this.buffer, this.view, start, this.position);
  }

  skip(tag: number): void {
    const wireType = tag & 7;
    if (tag >>> 3 === 0) throw this.malformed('a field has the number 0');
    if (wireType === WIRE_TYPE.varint) this.uint32();
    else if (wireType === WIRE_TYPE.fixed64) this.advance(8);
    else if (wireType === WIRE_TYPE.delimited) this.advance(this.length());
    else if (wireType === WIRE_TYPE.fixed32) this.advance(4);
    else throw this.malformed(`field ${tag >>> 3} has the unsupported wire type ${wireType}`);
  }

  /** Apart from `uint32`, which is then small enough to be inlined. */
  private restOfVarint(result: number): number {
    for (let shift = 7; shift < 70; shift += 7) {
      const byte = this.view.getUint8(this.advance(1));
      if (shift < 32) result |= (byte & 0x7f) << shift;
      if (byte < 0x80) return result >>> 0;
    }
    throw this.malformed('a varint is longer than 10 bytes');
  }

  private length(): number {
    const length = this.uint32();
    const left = this.end - this.position;
    if (length > left) throw this.malformed(`truncated: a field of ${length} bytes has only ${left} left`);
    return length;
  }

  /** Moves on by `count` bytes, and says where they began. */
  private advance(count: number): number {
    const start = this.position;
    if (start + count > this.end) throw this.malformed('truncated: the message ends inside a field');
    this.position = start + count;
    return start;
  }

  private malformed(cause: string): DecodeError {
    return new DecodeError(`invalid protobuf at byte ${this.position}: ${cause}`);
  }
}
