/** google.rpc.Status, in which gRPC and OTLP/HTTP say why a request failed and when to try again. */
import { WireReader } from '../../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../../otlp/protobuf/wire-writer';
import type { Refused } from './refused';

export const STATUS_DETAILS_KEY = 'grpc-status-details-bin';
const RETRY_INFO = 'type.googleapis.com/google.rpc.RetryInfo';

export function encodeStatus(refused: Refused): Uint8Array {
  return WireWriter.encode((writer) => {
    writer.int32(1, refused.status.grpc);
    writer.string(2, refused.explanation);
    if (refused.retryAfterMs !== undefined) writer.message(3, writeRetryInfoAsAny, refused.retryAfterMs);
  }, undefined);
}

function writeRetryInfoAsAny(writer: WireWriter, delayMs: number): void {
  writer.string(1, RETRY_INFO);
  writer.message(2, () => writer.message(1, writeDuration, delayMs), undefined);
}

function writeDuration(writer: WireWriter, ms: number): void {
  writer.int64(1, BigInt(Math.floor(ms / 1000)));
  writer.int32(2, Math.floor((ms % 1000) * 1e6));
}

/** Empty if the bytes are something else. */
export function decodeStatus(bytes: Uint8Array): { message?: string; retryAfterMs?: number } {
  try {
    const status = fieldsOf(bytes);
    const retryInfo = status
      .all(3)
      .map(fieldsOf)
      .find((detail) => detail.text(1) === RETRY_INFO);
    const delay = retryInfo?.message(2).message(1);
    return { message: status.text(2), retryAfterMs: delay && delay.number(1) * 1000 + delay.number(2) / 1e6 };
  } catch {
    return {};
  }
}

interface Fields {
  all(field: number): Uint8Array[];
  message(field: number): Fields;
  text(field: number): string;
  number(field: number): number;
}

/** Reads a small message by field number. Throws DecodeError. */
export function fieldsOf(bytes: Uint8Array = new Uint8Array()): Fields {
  const reader = new WireReader(bytes);
  const numbers = new Map<number, number>();
  const delimited: [field: number, bytes: Uint8Array][] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag % 8 === 0) numbers.set(tag >>> 3, Number(reader.int64()));
    else if (tag % 8 === 2) delimited.push([tag >>> 3, reader.bytes()]);
    else reader.skip(tag);
  }
  const all = (field: number): Uint8Array[] => delimited.filter(([each]) => each === field).map(([, value]) => value);
  return {
    all,
    message: (field) => fieldsOf(all(field).at(-1)),
    text: (field) => new TextDecoder().decode(all(field).at(-1)),
    number: (field) => numbers.get(field) ?? 0,
  };
}
