/** google.rpc.Status, in which gRPC and OTLP/HTTP say why a request failed and when to try again. */
import { delimited, varint, WIRE_TYPE, type Tag } from '../../../otlp/protobuf/tags';
import { WireReader } from '../../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../../otlp/protobuf/wire-writer';
import type { Refused } from './refused';

export const STATUS_DETAILS_KEY = 'grpc-status-details-bin';
const RETRY_INFO_URL = 'type.googleapis.com/google.rpc.RetryInfo';

const STATUS = { code: varint(1), message: delimited(2), details: delimited(3) };
const ANY = { typeUrl: delimited(1), value: delimited(2) };
const RETRY_INFO = { retryDelay: delimited(1) };
const DURATION = { seconds: varint(1), nanos: varint(2) };

export function encodeStatus(refused: Refused): Uint8Array {
  return WireWriter.encode((writer) => {
    writer.int32(STATUS.code, refused.status.grpc);
    writer.string(STATUS.message, refused.explanation);
    if (refused.retryAfterMs !== undefined) writer.message(STATUS.details, writeRetryInfoAsAny, refused.retryAfterMs);
  }, undefined);
}

function writeRetryInfoAsAny(writer: WireWriter, delayMs: number): void {
  writer.string(ANY.typeUrl, RETRY_INFO_URL);
  writer.message(ANY.value, () => writer.message(RETRY_INFO.retryDelay, writeDuration, delayMs), undefined);
}

function writeDuration(writer: WireWriter, ms: number): void {
  writer.int64(DURATION.seconds, BigInt(Math.floor(ms / 1000)));
  writer.int32(DURATION.nanos, Math.floor((ms % 1000) * 1e6));
}

/** Empty if the bytes are something else. */
export function decodeStatus(bytes: Uint8Array): { message?: string; retryAfterMs?: number } {
  try {
    const status = fieldsOf(bytes);
    const delay = detailOf(status, RETRY_INFO_URL)?.message(RETRY_INFO.retryDelay);
    return {
      message: status.text(STATUS.message),
      retryAfterMs: delay && delay.number(DURATION.seconds) * 1000 + delay.number(DURATION.nanos) / 1e6,
    };
  } catch {
    return {};
  }
}

/** The detail of that type in a status, if it has one. */
export function detailOf(status: Fields, typeUrl: string): Fields | undefined {
  return status
    .all(STATUS.details)
    .map(fieldsOf)
    .find((detail) => detail.text(ANY.typeUrl) === typeUrl)
    ?.message(ANY.value);
}

interface Fields {
  all(tag: Tag<'delimited'>): Uint8Array[];
  message(tag: Tag<'delimited'>): Fields;
  text(tag: Tag<'delimited'>): string;
  number(tag: Tag<'varint'>): number;
}

/** Reads a small message by tag. Throws DecodeError. */
export function fieldsOf(bytes: Uint8Array = new Uint8Array()): Fields {
  const reader = new WireReader(bytes);
  const numbers = new Map<number, number>();
  const contents: [tag: number, bytes: Uint8Array][] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag % 8 === WIRE_TYPE.varint) numbers.set(tag, Number(reader.int64()));
    else if (tag % 8 === WIRE_TYPE.delimited) contents.push([tag, reader.bytes()]);
    else reader.skip(tag);
  }
  const all = (tag: Tag<'delimited'>): Uint8Array[] =>
    contents.filter(([each]) => each === tag).map(([, value]) => value);
  return {
    all,
    message: (tag) => fieldsOf(all(tag).at(-1)),
    text: (tag) => new TextDecoder().decode(all(tag).at(-1)),
    number: (tag) => numbers.get(tag) ?? 0,
  };
}
