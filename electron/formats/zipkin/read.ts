/** Zipkin v2 JSON to the model, with the attribute names that the Collector's Zipkin receiver uses. */
import { getAttribute, removeAttributes, setAttribute } from '../../otlp/attributes';
import { newSpan, newSpanEvent, newSpanLink } from '../../otlp/create';
import { DecodeError } from '../../otlp/errors';
import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../otlp/ids';
import { JsonFields } from '../../otlp/json/json-fields';
import { SPAN_KINDS, STATUS_ERROR } from '../../otlp/model';
import type { Attribute, Span, SpanEvent, SpanLink, Value } from '../../otlp/model';
import { isJsonObject, nanosOf, NO_SERVICE_NAME, paddedId, placeSpan, takeText } from '../placed-spans';
import type { PlacedSpan } from '../placed-spans';
import { LOCAL_KEYS, PEER_SERVICE_KEYS, REMOTE_KEYS, type EndpointKeys } from './endpoint-keys';
import { SERVICE_NAME_SOURCE } from './write';

export interface ZipkinSpan extends PlacedSpan {
  /** The server's half of a call, reported under the id of the client's span. */
  isShared: boolean;
}

/** Zipkin has no resource, so exporters write its attributes among the tags. */
const RESOURCE_TAG = /^(?:service|telemetry|host|os|process|container|k8s|cloud|faas|deployment)\./;

/** The Collector writes an event as `name|{attributes}|dropped`, and the SDKs as `"name":{attributes}`. */
const EVENT_FORMS = [/^([^|]*)\|(\{.*\})\|(\d{1,9})$/s, /^"([^"]*)": ?(\{.*\})$/s];

/** The Collector writes a link as `trace id|span id|trace state|{attributes}|dropped`. */
const LINK_FORM = /^([\da-f]{32})\|([\da-f]{16})\|([^|]*)\|(\{.*\})\|(\d{1,9})$/s;

/** One element of a span list. Throws DecodeError. */
export function readZipkinSpan(raw: unknown): ZipkinSpan {
  const json = new JsonFields(raw);
  if (json.has('binaryAnnotations')) throw new DecodeError('this is a Zipkin v1 span, and only v2 is read');
  const tags = readTags(isJsonObject(raw) ? raw.tags : undefined);
  const start = json.uint64('timestamp');
  const spanId = paddedId(json, 'id', SPAN_ID_BYTES);
  const parentSpanId = paddedId(json, 'parentId', SPAN_ID_BYTES);
  const span: Span = {
    ...newSpan(),
    traceId: paddedId(json, 'traceId', TRACE_ID_BYTES),
    spanId,
    parentSpanId: parentSpanId === spanId ? '' : parentSpanId,
    name: json.string('name'),
    kind: json.enum('kind', '', SPAN_KINDS),
    startTime: nanosOf(start),
    endTime: nanosOf(start + json.int64('duration')),
    attributes: tags.filter(({ key }) => !RESOURCE_TAG.test(key)),
    events: json.list('annotations', readAnnotation),
  };
  const resource = tags.filter(({ key }) => RESOURCE_TAG.test(key));
  const [local, remote] = [json.child('localEndpoint'), json.child('remoteEndpoint')];
  const service = local.string('serviceName');
  const serviceKey = takeText(span.attributes, SERVICE_NAME_SOURCE) || 'service.name';
  if (service !== NO_SERVICE_NAME) addUnlessSet(resource, serviceKey, service);
  for (const key of PEER_SERVICE_KEYS) addUnlessSet(span.attributes, key, remote.string('serviceName'));
  addAddress(span.attributes, LOCAL_KEYS, local);
  addAddress(span.attributes, REMOTE_KEYS, remote);
  const placed = placeSpan(span, resource);
  takeError(span);
  takeLinks(span);
  return { ...placed, isShared: json.bool('shared') };
}

function readTags(raw: unknown): Attribute[] {
  if (raw === undefined || raw === null) return [];
  if (!isJsonObject(raw)) throw new DecodeError('tags: expected an object');
  return Object.entries(raw).map(([key, value]) => ({ key: key.toWellFormed(), value: plainValue(value) }));
}

function plainValue(raw: unknown): Value {
  if (typeof raw === 'number') return Number.isSafeInteger(raw) ? BigInt(raw) : raw;
  if (typeof raw === 'boolean' || raw === null) return raw;
  return (typeof raw === 'string' ? raw : JSON.stringify(raw)).toWellFormed();
}

function addUnlessSet(attributes: Attribute[], key: string, value: string | bigint): void {
  if (value && getAttribute(attributes, key) === undefined) setAttribute(attributes, key, value);
}

function addAddress(attributes: Attribute[], keys: EndpointKeys, endpoint: JsonFields): void {
  for (const key of keys.address) addUnlessSet(attributes, key, endpoint.string('ipv6') || endpoint.string('ipv4'));
  addUnlessSet(attributes, keys.port, endpoint.int64('port'));
}

/** In Zipkin an `error` tag marks a failure, even when it is empty, and its value is the message. */
function takeError(span: Span): void {
  const error = getAttribute(span.attributes, 'error');
  if (error === undefined || error === 'false' || error === false) return;
  const message = takeText(span.attributes, 'error');
  span.statusCode = STATUS_ERROR;
  if (message !== 'true') span.statusMessage ||= message;
}

/** A tag that can't be read as a link stays a tag. */
function takeLinks(span: Span): void {
  // Tags come in any order, and often sorted as text.
  const tags = span.attributes.filter(({ key }) => /^otlp\.link\.\d{1,9}$/.test(key));
  const indexOf = ({ key }: Attribute): number => Number(key.slice('otlp.link.'.length));
  const taken = new Set<Attribute>();
  for (const tag of tags.sort((a, b) => indexOf(a) - indexOf(b))) {
    const link = typeof tag.value === 'string' && readLink(tag.value);
    if (!link) continue;
    span.links.push(link);
    taken.add(tag);
  }
  removeAttributes(span.attributes, (tag) => taken.has(tag));
}

function readLink(text: string): SpanLink | undefined {
  const [, traceId, spanId = '', traceState = '', json = '', dropped] = LINK_FORM.exec(text) ?? [];
  if (traceId === undefined) return undefined;
  try {
    const attributes = readTags(JSON.parse(json));
    return { ...newSpanLink(), traceId, spanId, traceState, attributes, droppedAttributesCount: Number(dropped) };
  } catch {
    return undefined;
  }
}

function readAnnotation(json: JsonFields): SpanEvent {
  const event = { ...newSpanEvent(), time: nanosOf(json.uint64('timestamp')), name: json.string('value') };
  const [, name, attributes, dropped = 0] = EVENT_FORMS.map((form) => form.exec(event.name)).find(Boolean) ?? [];
  if (name === undefined || attributes === undefined) return event;
  try {
    return { ...event, name, attributes: readTags(JSON.parse(attributes)), droppedAttributesCount: Number(dropped) };
  } catch {
    return event;
  }
}
