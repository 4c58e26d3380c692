import protobuf from 'protobufjs/minimal.js';
import { fromHex } from '../bytes';
import type { Tag } from './tags';

function toLong(value: bigint): protobuf.Long {
  return { low: Number(BigInt.asIntN(32, value)), high: Number(BigInt.asIntN(32, value >> 32n)), unsigned: false };
}

/**
 * Writes fields by tag. As proto3 asks, a default value is left out, unless `always` says that the field's
 * presence has a meaning.
 */
export class WireWriter {
  private readonly writer = protobuf.Writer.create();

  static encode<T>(write: (writer: WireWriter, message: T) => void, message: T): Uint8Array {
    const writer = new WireWriter();
    write(writer, message);
    return writer.writer.finish();
  }

  message<T>(tag: Tag<'delimited'>, write: (writer: WireWriter, message: T) => void, message: T): void {
    this.writer.uint32(tag).fork();
    write(this, message);
    this.writer.ldelim();
  }

  messages<T>(tag: Tag<'delimited'>, write: (writer: WireWriter, message: T) => void, messages: readonly T[]): void {
    for (const message of messages) this.message(tag, write, message);
  }

  string(tag: Tag<'delimited'>, value: string, always = false): void {
    // A lone surrogate, which JSON can carry, has no UTF-8 form.
    if (value !== '' || always) this.writer.uint32(tag).string(value.toWellFormed());
  }

  bytes(tag: Tag<'delimited'>, value: Uint8Array): void {
    this.writer.uint32(tag).bytes(value);
  }

  hex(tag: Tag<'delimited'>, id: string): void {
    if (id !== '') this.bytes(tag, fromHex(id));
  }

  bool(tag: Tag<'varint'>, value: boolean, always = false): void {
    if (value || always) this.writer.uint32(tag).bool(value);
  }

  uint32(tag: Tag<'varint'>, value: number): void {
    if (value !== 0) this.writer.uint32(tag).uint32(value);
  }

  int32(tag: Tag<'varint'>, value: number): void {
    if (value !== 0) this.writer.uint32(tag).int32(value);
  }

  sint32(tag: Tag<'varint'>, value: number): void {
    if (value !== 0) this.writer.uint32(tag).sint32(value);
  }

  int64(tag: Tag<'varint'>, value: bigint, always = false): void {
    if (value !== 0n || always) this.writer.uint32(tag).int64(toLong(value));
  }

  fixed32(tag: Tag<'fixed32'>, value: number): void {
    if (value !== 0) this.writer.uint32(tag).fixed32(value);
  }

  /** Signed or unsigned: the bits are the same. */
  fixed64(tag: Tag<'fixed64'>, value: bigint, always = false): void {
    if (value !== 0n || always) this.writer.uint32(tag).fixed64(toLong(value));
  }

  double(tag: Tag<'fixed64'>, value: number): void {
    if (!Object.is(value, 0)) this.optionalDouble(tag, value);
  }

  optionalDouble(tag: Tag<'fixed64'>, value: number | null): void {
    if (value !== null) this.writer.uint32(tag).double(value);
  }

  packedDoubles(tag: Tag<'delimited'>, values: number[]): void {
    this.packed(tag, values, (value) => this.writer.double(value));
  }

  packedFixed64(tag: Tag<'delimited'>, values: bigint[]): void {
    this.packed(tag, values, (value) => this.writer.fixed64(toLong(value)));
  }

  packedUint64(tag: Tag<'delimited'>, values: bigint[]): void {
    this.packed(tag, values, (value) => this.writer.uint64(toLong(value)));
  }

  private packed<T>(tag: Tag<'delimited'>, values: T[], write: (value: T) => void): void {
    if (values.length > 0) this.message(tag, () => values.forEach(write), undefined);
  }
}
