/** An AWS X-Ray segment or subsegment as a span. Read from `parseTypedJson`. */
import { newSpan, newSpanEvent, newSpanLink } from '../../otlp/create';
import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../otlp/ids';
import { isJsonObject, JsonFields } from '../../otlp/json/json-fields';
import { SPAN_KINDS, STATUS_ERROR } from '../../otlp/model';
import type { Attribute, Span, SpanEvent } from '../../otlp/model';
import { nanosOf, paddedId } from '../placed-spans';
import { millionthsAt, untypedAttributes, untypedValue } from '../untyped-json';

/** The fields that are kept, with what goes before their names. Those below take OpenTelemetry's names. */
const KEPT = { annotations: '', metadata: 'aws.xray.metadata.', http: 'http.', sql: 'sql.', aws: 'aws.' };
const RENAMED = new Map([
  ['http.request.url', 'url.full'],
  ['http.request.user_agent', 'user_agent.original'],
  ['http.request.client_ip', 'client.address'],
  ['http.response.status', 'http.response.status_code'],
  ['http.response.content_length', 'http.response.body.size'],
  ['sql.sanitized_query', 'db.query.text'],
  ['sql.database_type', 'db.system.name'],
]);

/** `1-5759e988-bd862e3fe1be46a994272793` is a version, then the 32 digits of a trace id in two parts. */
export function xrayTraceId(json: JsonFields): string {
  const digits = json.string('trace_id').replace(/^1-([\da-f]{8})-/i, '$1');
  return paddedId(new JsonFields({ trace_id: digits }), 'trace_id', TRACE_ID_BYTES);
}

function flattened(prefix: string, raw: unknown, levels = 2): Attribute[] {
  if (!isJsonObject(raw)) return [];
  return Object.entries(raw).flatMap(([name, value]) => {
    const key = prefix + name.toWellFormed();
    if (levels > 1 && isJsonObject(value)) return flattened(`${key}.`, value, levels - 1);
    return { key: RENAMED.get(key) ?? key, value: untypedValue(value) };
  });
}

function readException(json: JsonFields, time: bigint): SpanEvent {
  const frames = json.list('stack', (at) => `\tat ${at.string('label')} (${at.string('path')}:${at.int64('line')})`);
  const attributes = untypedAttributes({
    'exception.type': json.string('type'),
    'exception.message': json.string('message'),
    'exception.stacktrace': frames.join('\n'),
  });
  return { ...newSpanEvent(), name: 'exception', time, attributes: attributes.filter(({ value }) => value !== '') };
}

/** A subsegment takes its trace and parent from the span that holds it, unless it was sent by itself. */
export function readXraySpan(json: JsonFields, isSubsegment: boolean, holder?: Span): Span {
  const isCall = ['remote', 'aws'].includes(json.string('namespace')) || json.has('sql') || json.has('http');
  const kind = isSubsegment ? (isCall ? 'client' : 'internal') : 'server';
  const [startTime, endTime] = [nanosOf(millionthsAt(json, 'start_time')), nanosOf(millionthsAt(json, 'end_time'))];
  // A cause may be only the id of an exception that another subsegment holds.
  const exceptions = isJsonObject(json.raw('cause')) ? json.child('cause').list('exceptions', (each) => each) : [];
  // `error` stands for a 4xx answer, which is not the server's failure.
  const isCallersFault = kind === 'server' && json.child('http').child('response').has('status');
  const hasFailed = json.bool('fault') || ((json.bool('error') || json.bool('throttle')) && !isCallersFault);
  const labels = { 'enduser.id': json.raw('user'), 'aws.xray.origin': json.raw('origin') };
  return {
    ...newSpan(),
    traceId: holder?.traceId ?? xrayTraceId(json),
    spanId: paddedId(json, 'id', SPAN_ID_BYTES),
    parentSpanId: holder?.spanId ?? paddedId(json, 'parent_id', SPAN_ID_BYTES),
    name: json.string('name'),
    kind: SPAN_KINDS.indexOf(kind),
    startTime,
    endTime,
    statusCode: hasFailed ? STATUS_ERROR : 0,
    statusMessage: (hasFailed && exceptions[0]?.string('message')) || '',
    attributes: [
      ...Object.entries(KEPT).flatMap(([field, prefix]) => flattened(prefix, json.raw(field))),
      ...untypedAttributes(labels).filter(({ value }) => value !== null),
    ],
    events: exceptions.map((exception) => readException(exception, endTime || startTime)),
    links: json.list('links', (link) => ({
      ...newSpanLink(),
      traceId: xrayTraceId(link),
      spanId: paddedId(link, 'id', SPAN_ID_BYTES),
      attributes: untypedAttributes(link.raw('attributes')),
    })),
  };
}
