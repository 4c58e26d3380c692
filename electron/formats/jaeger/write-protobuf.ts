/** The model to Jaeger's gRPC API, by the field numbers of api_v2's model.proto and collector.proto. */
import { serviceName } from '../../otlp/attributes';
import { forEachItem } from '../../otlp/batch';
import { collectorText } from '../../otlp/collector-text';
import type { Attribute, Resource, ResourceGroup, Scope, Span } from '../../otlp/model';
import { delimited, fixed64, varint } from '../../otlp/protobuf/tags';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { isValueMap } from '../../otlp/values';
import { attributePath, MappingNotes, type VendorPreview } from '../mapping-notes';
import { Mapping, noteLost, type VendorRecord } from '../vendor-records/mapping';
import { eventFields, processTags, spanTags, toJaegerTrace, writeReferences } from './write';

const REQUEST = { batch: delimited(1) };
const BATCH = { spans: delimited(1), process: delimited(2) };
const PROCESS = { serviceName: delimited(1), tags: delimited(2) };
const TIME = { seconds: varint(1), nanos: varint(2) };
const REFERENCE = { traceId: delimited(1), spanId: delimited(2), type: varint(3) };
const LOG = { time: delimited(1), fields: delimited(2) };
const TAG = {
  key: delimited(1),
  type: varint(2),
  string: delimited(3),
  bool: varint(4),
  int64: varint(5),
  float64: fixed64(6),
  binary: delimited(7),
};
const TAG_TYPE = { bool: 1, int64: 2, float64: 3, binary: 4 };
const SPAN = {
  traceId: delimited(1),
  spanId: delimited(2),
  name: delimited(3),
  references: delimited(4),
  flags: varint(5),
  startTime: delimited(6),
  duration: delimited(7),
  tags: delimited(8),
  logs: delimited(9),
};

export interface JaegerRecord extends VendorRecord {
  resource: Resource;
  span: Uint8Array;
}

function writeTime(writer: WireWriter, nanos: bigint): void {
  writer.int64(TIME.seconds, nanos / 1_000_000_000n);
  writer.int64(TIME.nanos, nanos % 1_000_000_000n);
}

function writeTag(writer: WireWriter, { key, value }: Attribute): void {
  writer.string(TAG.key, key);
  if (typeof value === 'boolean') {
    writer.int32(TAG.type, TAG_TYPE.bool);
    writer.bool(TAG.bool, value);
  } else if (typeof value === 'bigint') {
    writer.int32(TAG.type, TAG_TYPE.int64);
    writer.int64(TAG.int64, value);
  } else if (typeof value === 'number') {
    writer.int32(TAG.type, TAG_TYPE.float64);
    writer.double(TAG.float64, value);
  } else if (value instanceof Uint8Array) {
    writer.int32(TAG.type, TAG_TYPE.binary);
    writer.bytes(TAG.binary, value);
  } else writer.string(TAG.string, collectorText(value));
}

function writeSpan(writer: WireWriter, [span, scope]: [Span, Scope]): void {
  writer.hex(SPAN.traceId, span.traceId);
  writer.hex(SPAN.spanId, span.spanId);
  writer.string(SPAN.name, span.name);
  writer.messages(
    SPAN.references,
    (_, { traceID, spanID, refType }) => {
      writer.hex(REFERENCE.traceId, traceID);
      writer.hex(REFERENCE.spanId, spanID);
      writer.int32(REFERENCE.type, Number(refType === 'FOLLOWS_FROM'));
    },
    writeReferences(span),
  );
  writer.uint32(SPAN.flags, span.flags & 1);
  writer.message(SPAN.startTime, writeTime, span.startTime);
  writer.message(SPAN.duration, writeTime, span.endTime > span.startTime ? span.endTime - span.startTime : 0n);
  writer.messages(SPAN.tags, writeTag, spanTags(span, scope));
  writer.messages(
    SPAN.logs,
    (_, event) => {
      writer.message(LOG.time, writeTime, event.time);
      writer.messages(LOG.fields, writeTag, eventFields(event));
    },
    span.events,
  );
}

function writeProcess(writer: WireWriter, resource: Resource): void {
  writer.string(PROCESS.serviceName, serviceName(resource));
  writer.messages(PROCESS.tags, writeTag, processTags(resource));
}

export function toJaegerRecords(groups: ResourceGroup<Span>[]): Mapping<JaegerRecord> {
  const mapping = new Mapping<JaegerRecord>();
  groups.forEach((group, index) =>
    forEachItem([group], (item, resource, scope) => {
      const span = WireWriter.encode<[Span, Scope]>(writeSpan, [item, scope]);
      mapping.records.push({ resource, span, sources: [item], group: String(index), bytes: span.length });
    }),
  );
  return mapping;
}

/** A PostSpansRequest, for spans of one resource. */
export function encodePostSpans(resource: Resource, records: JaegerRecord[]): Uint8Array {
  const writeBatch = (writer: WireWriter): void => {
    for (const { span } of records) writer.bytes(BATCH.spans, span);
    writer.message(BATCH.process, writeProcess, resource);
  };
  return WireWriter.encode((writer) => writer.message(REQUEST.batch, writeBatch, undefined), undefined);
}

/** Each span in the JSON that Jaeger shows for it. */
export function previewJaeger(groups: ResourceGroup<Span>[]): VendorPreview {
  const notes = new MappingNotes();
  const documents: VendorPreview['documents'] = [];
  forEachItem(groups, (span, resource, scope) => {
    const alone = { resource, schemaUrl: '', scopes: [{ scope, schemaUrl: '', items: [span] }] };
    documents.push({ destination: 'PostSpans', text: JSON.stringify(toJaegerTrace(span.traceId, [alone])) });
    notes.renamed(attributePath('service.name', 'resource'), 'process.serviceName');
    if (span.kind) notes.renamed('kind', 'the tag span.kind');
    if (span.statusCode) notes.renamed('statusCode', 'the tag otel.status_code');
    if (span.events.length > 0) notes.renamed('events', 'logs');
    for (const { key, value } of span.attributes) {
      if (Array.isArray(value) || isValueMap(value)) notes.changed(attributePath(key), 'becomes JSON text');
    }
    span.links.forEach((link, index) =>
      noteLost(notes, `links[${index}]`, link, ['attributes', 'traceState'], 'a reference holds only ids'),
    );
  });
  return { documents, notes: notes.list() };
}
