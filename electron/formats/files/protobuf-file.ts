/** Reads OTLP protobuf: one bare request, or requests that each follow their length, as the file exporter writes. */
import { removeUnusable, SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../otlp/ids';
import type { Batch, Signal } from '../../otlp/model';
import { decodeProtobuf } from '../../otlp/protobuf/codec';
import { METRIC, METRIC_DATA, REQUEST, RESOURCE_GROUP, SCOPE_GROUP, SPAN } from '../../otlp/protobuf/fields';
import { LOG_TAGS, SPAN_TAGS } from '../../otlp/protobuf/detect-content';
import { fieldPieces, fieldsIn } from './protobuf-fields';
import type { Field, ListPath } from './protobuf-fields';
import { isFault } from './reading';
import type { Reading } from './reading';
import { sizeOf } from './spool';
import type { Range, Spool } from './spool';

const PREFIX_BYTES = 4;

const TO_POINTS: ListPath = [
  [METRIC.gauge, METRIC.sum, METRIC.histogram, METRIC.exponentialHistogram, METRIC.summary],
  [METRIC_DATA.points],
];

export type Framing = 'bare' | 'prefixed';

/** Undefined for text. The tag of `resources` is also a line feed, but no text holds that of `scopes`, a control character. */
export async function framingOf(spool: Spool): Promise<Framing | undefined> {
  const head = await spool.read({ start: 0, end: Math.min(spool.size, 64 * 1024) });
  if (head.length < PREFIX_BYTES) return undefined;
  const length = head.readUInt32BE();
  if (!head.includes(RESOURCE_GROUP.scopes)) return undefined;
  const isShort = length < 0x09_00_00_00;
  const fits = head[0] === REQUEST.resources ? length + PREFIX_BYTES === spool.size : isShort || length < spool.size;
  if (length === 0 || (head[PREFIX_BYTES] === REQUEST.resources && fits)) return 'prefixed';
  return head[0] === REQUEST.resources ? 'bare' : undefined;
}

export async function* protobufBatches(reading: Reading, framing: Framing): AsyncGenerator<Batch> {
  const { spool } = reading;
  if (framing === 'bare') {
    yield* requestBatches(reading, { start: 0, end: spool.size }, 'request 1');
    return;
  }
  for (let position = 0, number = 1; position < spool.size; number++) {
    const start = position + PREFIX_BYTES;
    const length = start > spool.size ? 0 : (await spool.from(position, PREFIX_BYTES)).readUInt32BE();
    const place = `request ${number} (byte ${position})`;
    position = start + length;
    if (position > spool.size) reading.report({ place, message: 'the file ends before the request does' });
    else yield* requestBatches(reading, { start, end: position }, place);
  }
}

async function* requestBatches(reading: Reading, request: Range, place: string): AsyncGenerator<Batch> {
  async function* keepingFault(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    try {
      yield* batches;
    } catch (error) {
      if (!isFault(error)) throw error;
      reading.report({ place, message: error.message });
    }
  }
  async function* everyResource(): AsyncGenerator<Batch> {
    for await (const group of fieldsIn(reading.spool, request)) {
      if (group.tag === REQUEST.resources) yield* keepingFault(resourceBatches(reading, group, place));
    }
  }
  yield* keepingFault(everyResource());
}

async function* resourceBatches(reading: Reading, group: Field, place: string): AsyncGenerator<Batch> {
  const current = await signalOf(reading.spool, group.content, RESOURCE_GROUP.scopes);
  const signal = current ?? (await signalOf(reading.spool, group.content, RESOURCE_GROUP.libraries));
  if (!signal) return;
  const path = [
    [current ? RESOURCE_GROUP.scopes : RESOURCE_GROUP.libraries],
    [SCOPE_GROUP.items],
    ...(signal === 'metrics' ? TO_POINTS : []),
  ];
  for await (const piece of fieldPieces(reading, group, path)) {
    const batch = decodeProtobuf(signal, piece);
    reading.format = 'otlp-protobuf';
    const unusable = removeUnusable(batch);
    if (unusable) reading.report({ place, message: unusable.message });
    yield batch;
  }
}

/** By the resource's first item; undefined when it has none. */
async function signalOf(spool: Spool, resource: Range, scopeTag: number): Promise<Signal | undefined> {
  for await (const scope of fieldsIn(spool, resource)) {
    if (scope.tag !== scopeTag) continue;
    for await (const item of fieldsIn(spool, scope.content)) {
      if (item.tag === SCOPE_GROUP.items) return signalOfItem(spool, item.content);
    }
  }
  return undefined;
}

async function signalOfItem(spool: Spool, item: Range): Promise<Signal> {
  const contents = new Map<number, Range>();
  for await (const { tag, content } of fieldsIn(spool, item)) {
    if (LOG_TAGS.includes(tag)) return 'logs';
    if (SPAN_TAGS.includes(tag)) return 'traces';
    if (tag === SPAN.traceId || tag === SPAN.spanId) contents.set(tag, content);
  }
  // What is left is a metric, which has a name here, or a span with no times, which has its ids.
  const [first, second] = [contents.get(SPAN.traceId), contents.get(SPAN.spanId)];
  if (!first) return 'logs';
  if (sizeOf(first) !== TRACE_ID_BYTES || !second || sizeOf(second) !== SPAN_ID_BYTES) return 'metrics';
  return /^[ -~]+$/.test((await spool.read(first)).toString('latin1')) ? 'metrics' : 'traces';
}
