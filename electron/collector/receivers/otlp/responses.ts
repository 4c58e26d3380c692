/** The bodies of OTLP's export responses. */
import type { PartialSuccess } from '../../../otlp/ids';
import { ENVELOPE_KEYS } from '../../../otlp/json/envelope';
import type { Signal } from '../../../otlp/model';
import { PARTIAL_SUCCESS, RESPONSE } from '../../../otlp/protobuf/fields';
import { WireWriter } from '../../../otlp/protobuf/wire-writer';

export function successJson(signal: Signal, partial: PartialSuccess | undefined): string {
  if (!partial) return '{}';
  const rejected = { [ENVELOPE_KEYS[signal].rejected]: String(partial.rejected) };
  return JSON.stringify({ partialSuccess: { ...rejected, errorMessage: partial.message } });
}

export function successProtobuf(partial: PartialSuccess | undefined): Uint8Array {
  return WireWriter.encode(
    (writer) => partial && writer.message(RESPONSE.partialSuccess, writePartialSuccess, partial),
    undefined,
  );
}

function writePartialSuccess(writer: WireWriter, { rejected, message }: PartialSuccess): void {
  writer.int64(PARTIAL_SUCCESS.rejected, BigInt(rejected));
  writer.string(PARTIAL_SUCCESS.errorMessage, message);
}
