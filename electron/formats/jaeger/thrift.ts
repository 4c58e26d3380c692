/** What Jaeger's clients send, by the field ids of jaeger.thrift and agent.thrift. */
import { toBase64 } from '../../otlp/bytes';
import { DecodeError } from '../../otlp/errors';
import { padId } from '../../otlp/ids';
import type { JsonObject } from '../protobuf-shapes';
import type { SpanReading } from '../read-each';
import { readThriftCall, readThriftStruct, type ThriftStruct, type ThriftValue } from '../thrift';
import { readJaegerBatch } from './batch';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

// As in Thrift's own readers, a field of another type than expected counts as absent.
const bytes = (value?: ThriftValue): Uint8Array => (value instanceof Uint8Array ? value : new Uint8Array());
const text = (value?: ThriftValue): string => utf8.decode(bytes(value));
const integer = (value?: ThriftValue): bigint => (typeof value === 'bigint' ? value : 0n);
const structs = (value?: ThriftValue): ThriftStruct[] =>
  Array.isArray(value) ? value.filter((each) => each instanceof Map) : [];
const hex = (value?: ThriftValue): string => padId(BigInt.asUintN(64, integer(value)).toString(16), 8);

/** In the order of the TagType enum. */
const TAG_VALUES: ((tag: ThriftStruct) => JsonObject)[] = [
  (tag) => ({ type: 'string', value: text(tag.get(3)) }),
  (tag) => ({ type: 'float64', value: typeof tag.get(4) === 'number' ? tag.get(4) : 0 }),
  (tag) => ({ type: 'bool', value: tag.get(5) === true }),
  (tag) => ({ type: 'int64', value: String(integer(tag.get(6))) }),
  (tag) => ({ type: 'binary', value: toBase64(bytes(tag.get(7))) }),
];

function tags(list?: ThriftValue): JsonObject[] {
  return structs(list).map((tag) => ({ key: text(tag.get(1)), ...TAG_VALUES[Number(integer(tag.get(2)))]?.(tag) }));
}

function spanJson(span: ThriftStruct): JsonObject {
  return {
    traceID: hex(span.get(2)) + hex(span.get(1)),
    spanID: hex(span.get(3)),
    parentSpanID: integer(span.get(4)) === 0n ? '' : hex(span.get(4)),
    operationName: text(span.get(5)),
    references: structs(span.get(6)).map((reference) => ({
      refType: reference.get(1) === 1n ? 'FOLLOWS_FROM' : 'CHILD_OF',
      traceID: hex(reference.get(3)) + hex(reference.get(2)),
      spanID: hex(reference.get(4)),
    })),
    flags: Number(BigInt.asUintN(32, integer(span.get(7)))),
    startTime: String(integer(span.get(8))),
    duration: String(integer(span.get(9))),
    tags: tags(span.get(10)),
    logs: structs(span.get(11)).map((log) => ({ timestamp: String(integer(log.get(1))), fields: tags(log.get(2)) })),
  };
}

function readBatch(batch?: ThriftValue): SpanReading {
  const process = batch instanceof Map ? batch.get(1) : undefined;
  if (!(batch instanceof Map && process instanceof Map))
    throw new DecodeError('this is no Jaeger batch: it has no process');
  const processJson = { serviceName: text(process.get(1)), tags: tags(process.get(2)) };
  return readJaegerBatch(structs(batch.get(2)).map(spanJson), processJson);
}

/** The body of `POST /api/traces`. Throws DecodeError. */
export function readJaegerThriftBody(body: Uint8Array): SpanReading {
  return readBatch(readThriftStruct(body, 'binary'));
}

/** A call to the agent, in compact or binary Thrift. Throws DecodeError. */
export function readJaegerDatagram(datagram: Uint8Array): SpanReading {
  const { method, parameters } = readThriftCall(datagram);
  if (method !== 'emitBatch')
    throw new DecodeError(`the call is ${JSON.stringify(method.slice(0, 40))}, not emitBatch`);
  return readBatch(parameters.get(1));
}
