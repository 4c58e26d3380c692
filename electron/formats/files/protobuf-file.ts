/** Reads OTLP protobuf: one bare request, or requests that each follow their length, as the file exporter writes. */
import { removeUnusable, SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../otlp/ids';
import type { Batch, Signal } from '../../otlp/model';
import { decodeProtobuf } from '../../otlp/protobuf/codec';
import { LIBRARY_GROUP_TAG } from '../../otlp/protobuf/read-common';
import { LOG_TAGS, SPAN_TAGS } from '../../otlp/protobuf/survey';
import { fieldPieces, fieldsIn } from './protobuf-fields';
import type { Field, ListPath } from './protobuf-fields';
import { isFault } from './reading';
import type { Reading } from './reading';
import { sizeOf } from './spool';
import type { Range, Spool } from './spool';

const PREFIX_BYTES = 4;
const [FIELD_1, FIELD_2] = [0o12, 0o22];

const TO_POINTS: ListPath = [[0o52, 0o72, 0o112, 0o122, 0o132], [FIELD_1]];

export type Framing = 'bare' | 'prefixed';

/** Undefined for text. Field 1's tag is also a line feed, but no text goes on to hold field 2's, a control character. */
export async function framingOf(spool: Spool): Promise<Framing | undefined> {
  const head = await spool.read({ start: 0, end: Math.min(spool.size, 64 * 1024) });
  if (head.length < PREFIX_BYTES) return undefined;
  const length = head.readUInt32BE();
  if (!head.includes(FIELD_2)) return undefined;
  const isShort = length < 0x09_00_00_00;
  const fits = head[0] === FIELD_1 ? length + PREFIX_BYTES === spool.size : isShort || length < spool.size;
  if (length === 0 || (head[PREFIX_BYTES] === FIELD_1 && fits)) return 'prefixed';
  return head[0] === FIELD_1 ? 'bare' : undefined;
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
      if (group.tag === FIELD_1) yield* keepingFault(resourceBatches(reading, group, place));
    }
  }
  yield* keepingFault(everyResource());
}

async function* resourceBatches(reading: Reading, group: Field, place: string): AsyncGenerator<Batch> {
  const current = await signalOf(reading.spool, group.content, FIELD_2);
  const signal = current ?? (await signalOf(reading.spool, group.content, LIBRARY_GROUP_TAG));
  if (!signal) return;
  const path = [[current ? FIELD_2 : LIBRARY_GROUP_TAG], [FIELD_2], ...(signal === 'metrics' ? TO_POINTS : [])];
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
      if (item.tag === FIELD_2) return signalOfItem(spool, item.content);
    }
  }
  return undefined;
}

async function signalOfItem(spool: Spool, item: Range): Promise<Signal> {
  const contents = new Map<number, Range>();
  for await (const { tag, content } of fieldsIn(spool, item)) {
    if (LOG_TAGS.includes(tag)) return 'logs';
    if (SPAN_TAGS.includes(tag)) return 'traces';
    if (tag === FIELD_1 || tag === FIELD_2) contents.set(tag, content);
  }
  // What is left is a metric, which has a name here, or a span with no times, which has its ids.
  const [first, second] = [contents.get(FIELD_1), contents.get(FIELD_2)];
  if (!first) return 'logs';
  if (sizeOf(first) !== TRACE_ID_BYTES || !second || sizeOf(second) !== SPAN_ID_BYTES) return 'metrics';
  return /^[ -~]+$/.test((await spool.read(first)).toString('latin1')) ? 'metrics' : 'traces';
}
