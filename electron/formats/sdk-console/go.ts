/** What Go's stdouttrace exporter prints for a span. Read from `parseTypedJson`. */
import { newResource, newScope, newSpan } from '../../otlp/create';
import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../otlp/ids';
import { isJsonObject, JsonFields } from '../../otlp/json/json-fields';
import { STATUS_CODES } from '../../otlp/model';
import type { Attribute, Batch, Span, SpanLink, Value } from '../../otlp/model';
import { dateTimeAt, untypedAttributes, untypedValue } from '../untyped-json';

/** Go prints a whole float without its point, so the stated type decides. */
function readValue(json: JsonFields): Value {
  const type = json.string('Type');
  if (type === 'FLOAT64') return json.double('Value');
  return type === 'FLOAT64SLICE' ? json.doubles('Value') : untypedValue(json.raw('Value'));
}

/** Older versions print a list of `{"Key", "Value"}`. Newer ones print `{key: value}`, in a list or as one map. */
function attributesAt(json: JsonFields, key = 'Attributes'): Attribute[] {
  const raw = json.raw(key);
  if (!Array.isArray(raw)) return untypedAttributes(raw);
  const isTyped = raw.some((pair) => isJsonObject(pair) && 'Key' in pair && 'Value' in pair);
  if (!isTyped) return raw.flatMap((pair) => untypedAttributes(pair));
  return json.list(key, (pair) => ({ key: pair.string('Key'), value: readValue(pair.child('Value')) }));
}

function readContext(json: JsonFields): Pick<SpanLink, 'traceId' | 'spanId' | 'traceState' | 'flags'> {
  return {
    traceId: json.id('TraceID', TRACE_ID_BYTES),
    spanId: json.id('SpanID', SPAN_ID_BYTES),
    traceState: json.string('TraceState'),
    flags: parseInt(json.string('TraceFlags').slice(0, 2), 16) & 0xff,
  };
}

export function readGoSpan(raw: unknown): Batch {
  const json = new JsonFields(raw);
  const span: Span = {
    ...newSpan(),
    ...readContext(json.child('SpanContext')),
    parentSpanId: readContext(json.child('Parent')).spanId.replace(/^0+$/, ''),
    name: json.string('Name'),
    kind: json.int32('SpanKind'),
    startTime: dateTimeAt(json, 'StartTime'),
    endTime: dateTimeAt(json, 'EndTime'),
    statusCode: json.child('Status').enum('Code', '', STATUS_CODES),
    statusMessage: json.child('Status').string('Description'),
    attributes: attributesAt(json),
    events: json.list('Events', (event) => ({
      name: event.string('Name'),
      time: dateTimeAt(event, 'Time'),
      attributes: attributesAt(event),
      droppedAttributesCount: event.uint32('DroppedAttributeCount'),
    })),
    links: json.list('Links', (link) => ({
      ...readContext(link.child('SpanContext')),
      attributes: attributesAt(link),
      droppedAttributesCount: link.uint32('DroppedAttributeCount'),
    })),
    droppedAttributesCount: json.uint32('DroppedAttributes'),
    droppedEventsCount: json.uint32('DroppedEvents'),
    droppedLinksCount: json.uint32('DroppedLinks'),
  };
  const library = json.child(json.has('InstrumentationScope') ? 'InstrumentationScope' : 'InstrumentationLibrary');
  const scope = {
    ...newScope(),
    name: library.string('Name'),
    version: library.string('Version'),
    attributes: attributesAt(library),
  };
  const scopes = [{ scope, schemaUrl: library.string('SchemaURL'), items: [span] }];
  const resource = { ...newResource(), attributes: attributesAt(json, 'Resource') };
  return { signal: 'traces', resources: [{ resource, schemaUrl: '', scopes }] };
}
