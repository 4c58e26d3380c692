/** Jaeger's gRPC API, by the field numbers of api_v2's model.proto and collector.proto. */
import { toBase64 } from '../../otlp/bytes';
import { DecodeError } from '../../otlp/errors';
import { delimited, fixed64, varint } from '../../otlp/protobuf/tags';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { bool, element, hex, int64, message, readShape, text, type JsonObject, type Shape } from '../protobuf-shapes';
import type { SpanReading } from '../read-each';
import { readJaegerBatch } from './batch';

/** In the order of the ValueType enum. */
const VALUE_TYPES = ['string', 'bool', 'int64', 'float64', 'binary'];

const KEY_VALUE: Shape = {
  [delimited(1)]: ['key', text],
  [varint(2)]: ['type', (reader) => VALUE_TYPES[reader.int32()]],
  [delimited(3)]: ['value', text],
  [varint(4)]: ['value', bool],
  [varint(5)]: ['value', int64],
  [fixed64(6)]: ['value', (reader) => reader.double()],
  [delimited(7)]: ['value', (reader) => toBase64(reader.bytes())],
};

const time = message({ [varint(1)]: ['seconds', int64], [varint(2)]: ['nanos', int64] });

/** A Timestamp or a Duration. */
function nanoseconds(reader: WireReader): string {
  const { seconds = '0', nanos = '0' } = time(reader) as Record<string, string>;
  return String(BigInt(seconds) * 1_000_000_000n + BigInt(nanos));
}

function checkedNanos(nanos: bigint): bigint {
  if (BigInt.asUintN(64, nanos) === nanos) return nanos;
  throw new DecodeError('a time is not between 1970 and 2554');
}

const tag = element(KEY_VALUE);
const process = message({ [delimited(1)]: ['serviceName', text], [delimited(2)]: ['tags', tag, 'list'] });

const reference = element({
  [delimited(1)]: ['traceID', hex],
  [delimited(2)]: ['spanID', hex],
  [varint(3)]: ['refType', (reader) => (reader.int32() === 1 ? 'FOLLOWS_FROM' : 'CHILD_OF')],
});

const span = element({
  [delimited(1)]: ['traceID', hex],
  [delimited(2)]: ['spanID', hex],
  [delimited(3)]: ['operationName', text],
  [delimited(4)]: ['references', reference, 'list'],
  [varint(5)]: ['flags', int64],
  [delimited(6)]: ['startTime', nanoseconds],
  [delimited(7)]: ['duration', nanoseconds],
  [delimited(8)]: ['tags', tag, 'list'],
  [delimited(9)]: [
    'logs',
    element({ [delimited(1)]: ['timestamp', nanoseconds], [delimited(2)]: ['fields', tag, 'list'] }),
    'list',
  ],
  [delimited(10)]: ['process', process],
});

const REQUEST: Shape = {
  [delimited(1)]: [
    'batch',
    message({ [delimited(1)]: ['spans', span, 'records'], [delimited(2)]: ['process', process] }),
  ],
};

/** A PostSpansRequest. Throws DecodeError. */
export function readJaegerProtobuf(bytes: Uint8Array): SpanReading {
  const batch = (readShape(new WireReader(bytes), REQUEST).batch ?? {}) as JsonObject;
  return readJaegerBatch((batch.spans ?? []) as unknown[], batch.process, checkedNanos);
}
