/** What the console exporters of Python's SDK print for a span and a log record. Read from `parseTypedJson`. */
import { newLogRecord, newResource, newScope, newSpan, newSpanEvent, newSpanLink } from '../../otlp/create';
import { JsonFields } from '../../otlp/json/json-fields';
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { Attribute, Batch, LogRecord, ResourceGroup, Scope, Span } from '../../otlp/model';
import { dateTimeAt, untypedAttributes, untypedValue } from '../untyped-json';

/** Python writes `0x` before an id, and zeros for a log outside any span. */
const idAt = (json: JsonFields, key: string): string =>
  json
    .string(key)
    .toLowerCase()
    .replace(/^0x(?:0+$)?/, '');

const attributesOf = (json: JsonFields): Attribute[] => untypedAttributes(json.raw('attributes'));

/** Printed as Python's own list: `['{key=a, value=1}']`. */
function traceStateOf(context: JsonFields): string {
  const pairs = context.string('trace_state').matchAll(/\{key=([^,]*), value=([^,]*)\}/g);
  return [...pairs].map(([, key, value]) => `${key}=${value}`).join(',');
}

/** Older versions print a resource as its attributes alone, or as the text of a Python dict. */
function resourceAttributes(json: JsonFields): Attribute[] {
  const raw = json.raw('resource');
  if (typeof raw !== 'string') {
    const resource = json.child('resource');
    return resource.has('attributes') ? attributesOf(resource) : untypedAttributes(raw);
  }
  const pairs = json.string('resource').matchAll(/'([^']*)': '([^']*)'/g);
  return [...pairs].map(([, key = '', value = '']) => ({ key, value }));
}

export function readPythonScope(json: JsonFields): Scope {
  return { ...newScope(), name: json.string('name'), version: json.string('version'), attributes: attributesOf(json) };
}

function groupOf<Item>(json: JsonFields, item: Item): ResourceGroup<Item> {
  const scope = json.child('instrumentation_scope');
  return {
    resource: { ...newResource(), attributes: resourceAttributes(json) },
    schemaUrl: typeof json.raw('resource') === 'string' ? '' : json.child('resource').string('schema_url'),
    scopes: [{ scope: readPythonScope(scope), schemaUrl: scope.string('schema_url'), items: [item] }],
  };
}

export function readPythonSpan(raw: unknown): Batch {
  const json = new JsonFields(raw);
  const [context, status] = [json.child('context'), json.child('status')];
  const span: Span = {
    ...newSpan(),
    traceId: idAt(context, 'trace_id'),
    spanId: idAt(context, 'span_id'),
    parentSpanId: idAt(json, 'parent_id'),
    traceState: traceStateOf(context),
    name: json.string('name'),
    kind: json.enum('kind', 'SPANKIND.', SPAN_KINDS),
    startTime: dateTimeAt(json, 'start_time'),
    endTime: dateTimeAt(json, 'end_time'),
    statusCode: status.enum('status_code', 'STATUSCODE.', STATUS_CODES),
    statusMessage: status.string('description'),
    attributes: attributesOf(json),
    events: json.list('events', (event) => ({
      ...newSpanEvent(),
      name: event.string('name'),
      time: dateTimeAt(event, 'timestamp'),
      attributes: attributesOf(event),
    })),
    links: json.list('links', (link) => ({
      ...newSpanLink(),
      traceId: idAt(link.child('context'), 'trace_id'),
      spanId: idAt(link.child('context'), 'span_id'),
      traceState: traceStateOf(link.child('context')),
      attributes: attributesOf(link),
    })),
  };
  return { signal: 'traces', resources: [groupOf(json, span)] };
}

export function readPythonLog(raw: unknown): Batch {
  const json = new JsonFields(raw);
  const severity = json.raw('severity_number');
  const log: LogRecord = {
    ...newLogRecord(),
    time: dateTimeAt(json, 'timestamp'),
    observedTime: dateTimeAt(json, 'observed_timestamp'),
    // Older versions print `<SeverityNumber.INFO: 9>`.
    severityNumber:
      typeof severity === 'string' ? Number(/(\d{1,2})>?$/.exec(severity)?.[1] ?? 0) : json.int32('severity_number'),
    severityText: json.string('severity_text'),
    body: untypedValue(json.raw('body')),
    attributes: attributesOf(json),
    droppedAttributesCount: json.uint32('dropped_attributes'),
    traceId: idAt(json, 'trace_id'),
    spanId: idAt(json, 'span_id'),
    flags: json.uint32('trace_flags'),
    eventName: json.string('event_name'),
  };
  return { signal: 'logs', resources: [groupOf(json, log)] };
}
