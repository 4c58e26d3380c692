/** The model to Zipkin v2, with the tags that the Collector's Zipkin exporter writes. */
import { forEachItem } from '../../otlp/batch';
import { isZeroId } from '../../otlp/ids';
import { SPAN_KINDS, STATUS_CODES, STATUS_ERROR } from '../../otlp/model';
import type { Attribute, Resource, ResourceGroup, Scope, Span, SpanEvent } from '../../otlp/model';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { valueJson, valueText } from '../../otlp/values';
import { ANNOTATION, ENDPOINT, SPAN, SPAN_LIST, TAG_ENTRY } from './fields';
import { LOCAL_KEYS, PEER_SERVICE_KEYS, REMOTE_KEYS, type EndpointKeys } from './endpoint-keys';

/** In the order of the protobuf enum, from 1. */
export const ZIPKIN_KINDS = ['CLIENT', 'SERVER', 'PRODUCER', 'CONSUMER'];

/** The tag that says which attribute stood in for `service.name`. */
export const SERVICE_NAME_SOURCE = 'otlp.service.name.source';

const SERVICE_NAME_KEYS = ['service.name', 'faas.name', 'k8s.deployment.name', 'process.executable.name'];

interface ZipkinEndpoint {
  serviceName?: string;
  ipv4?: string;
  ipv6?: string;
  port?: number;
}

interface ZipkinJsonSpan {
  traceId: string;
  parentId?: string;
  id: string;
  kind?: string;
  name: string;
  timestamp?: number;
  duration?: number;
  localEndpoint?: ZipkinEndpoint;
  remoteEndpoint?: ZipkinEndpoint;
  annotations: { timestamp: number; value: string }[];
  tags: Record<string, string>;
}

type Tags = Map<string, string>;

const micros = (nanos: bigint): number => Number(nanos / 1000n);
const asJson = (entries: Attribute[]): string => valueJson({ entries });

export function toZipkinSpans(groups: ResourceGroup<Span>[], defaultService: string): ZipkinJsonSpan[] {
  const spans: ZipkinJsonSpan[] = [];
  forEachItem(groups, (span, resource, scope) => spans.push(writeSpan(span, resource, scope, defaultService)));
  return spans;
}

function writeSpan(span: Span, resource: Resource, scope: Scope, defaultService: string): ZipkinJsonSpan {
  const tags: Tags = new Map(resource.attributes.map(({ key, value }) => [key, valueText(value)]));
  const source = SERVICE_NAME_KEYS.find((key) => tags.has(key)) ?? 'service.name';
  if (source !== 'service.name') tags.set(SERVICE_NAME_SOURCE, source);
  const service = take(tags, SERVICE_NAME_KEYS) || defaultService;
  for (const { key, value } of [...scope.attributes, ...span.attributes]) tags.set(key, valueText(value));
  addFields(tags, span, scope);
  const peer = take(tags, PEER_SERVICE_KEYS);
  const length = span.endTime - span.startTime;
  return {
    traceId: span.traceId,
    parentId: isZeroId(span.parentSpanId) ? undefined : span.parentSpanId,
    id: span.spanId,
    kind: ZIPKIN_KINDS.find((kind) => kind.toLowerCase() === SPAN_KINDS[span.kind]),
    name: span.name,
    timestamp: micros(span.startTime) || undefined,
    // Zipkin reads 0 as unknown, so less than a microsecond is rounded up.
    duration: length > 0n ? Math.max(micros(length), 1) : undefined,
    localEndpoint: takeEndpoint(tags, service, LOCAL_KEYS),
    remoteEndpoint: takeEndpoint(tags, peer, REMOTE_KEYS),
    annotations: span.events.map((event) => ({ timestamp: micros(event.time), value: annotationText(event) })),
    tags: Object.fromEntries(tags),
  };
}

/** Removes the first of the keys that is there. */
function take(tags: Tags, keys: string[]): string | undefined {
  const key = keys.find((each) => tags.has(each));
  if (key === undefined) return undefined;
  const value = tags.get(key);
  for (const each of keys) if (tags.get(each) === value) tags.delete(each);
  return value;
}

function addFields(tags: Tags, span: Span, scope: Scope): void {
  // Zipkin counts any `error` tag as a failure, even "false".
  tags.delete('error');
  const fields = {
    'otel.library.name': scope.name,
    'otel.library.version': scope.version,
    'w3c.tracestate': span.traceState,
    'span.kind': SPAN_KINDS[span.kind] === 'internal' && 'internal',
    'otel.status_code': span.statusCode !== 0 && STATUS_CODES[span.statusCode]?.toUpperCase(),
    'otel.status_description': span.statusMessage,
    error: span.statusCode === STATUS_ERROR && 'true',
  };
  for (const [key, value] of Object.entries(fields)) if (value) tags.set(key, value);
  span.links.forEach(({ traceId, spanId, traceState, attributes, droppedAttributesCount }, index) =>
    tags.set(`otlp.link.${index}`, [traceId, spanId, traceState, asJson(attributes), droppedAttributesCount].join('|')),
  );
}

/** An address that is not an IP address stays a tag. */
function takeEndpoint(
  tags: Tags,
  name: string | undefined,
  { address: ipKeys, port: portKey }: EndpointKeys,
): ZipkinEndpoint | undefined {
  const ipKey = ipKeys.filter((key) => ipHex(tags.get(key)) !== '');
  const ip = take(tags, ipKey);
  if (!name && !ip) return undefined;
  const port = Number(tags.get(portKey));
  const isPort = Number.isInteger(port) && port > 0 && port < 65536;
  if (isPort) tags.delete(portKey);
  return { serviceName: name, [ip?.includes(':') ? 'ipv6' : 'ipv4']: ip, port: isPort ? port : undefined };
}

/** The bytes of an IP address in hex, or '' for anything else. */
function ipHex(ip = ''): string {
  if (/^\d{1,3}(?:\.\d{1,3}){3}$/.test(ip)) {
    const digits = ip.split('.').map((part) => Number(part).toString(16).padStart(2, '0'));
    return digits.every((pair) => pair.length === 2) ? digits.join('') : '';
  }
  if (!/^[\da-f:.]+$/i.test(ip) || !URL.canParse(`http://[${ip}]`)) return '';
  const halves = new URL(`http://[${ip}]`).hostname.slice(1, -1).split('::');
  const [head = '', tail = ''] = halves.map((half) =>
    half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, '0')),
  );
  return head + tail.padStart(32 - head.length, '0');
}

function annotationText({ name, attributes, droppedAttributesCount }: SpanEvent): string {
  const isBare = attributes.length === 0 && droppedAttributesCount === 0;
  return isBare ? name : [name, asJson(attributes), droppedAttributesCount].join('|');
}

/** As `zipkin.proto3.ListOfSpans`. */
export function encodeZipkinProtobuf(spans: ZipkinJsonSpan[]): Uint8Array {
  return WireWriter.encode((writer) => {
    for (const span of spans) writer.message(SPAN_LIST.spans, writeSpanMessage, span);
  }, undefined);
}

function writeSpanMessage(writer: WireWriter, span: ZipkinJsonSpan): void {
  writer.hex(SPAN.traceId, span.traceId);
  writer.hex(SPAN.parentId, span.parentId ?? '');
  writer.hex(SPAN.id, span.id);
  writer.int32(SPAN.kind, ZIPKIN_KINDS.indexOf(span.kind ?? '') + 1);
  writer.string(SPAN.name, span.name);
  writer.fixed64(SPAN.timestamp, BigInt(span.timestamp ?? 0));
  writer.int64(SPAN.duration, BigInt(span.duration ?? 0));
  if (span.localEndpoint) writer.message(SPAN.localEndpoint, writeEndpointMessage, span.localEndpoint);
  if (span.remoteEndpoint) writer.message(SPAN.remoteEndpoint, writeEndpointMessage, span.remoteEndpoint);
  for (const annotation of span.annotations) writer.message(SPAN.annotations, writeAnnotationMessage, annotation);
  for (const tag of Object.entries(span.tags)) writer.message(SPAN.tags, writeTagMessage, tag);
}

function writeEndpointMessage(writer: WireWriter, { serviceName = '', ipv4, ipv6, port = 0 }: ZipkinEndpoint): void {
  writer.string(ENDPOINT.serviceName, serviceName);
  writer.hex(ENDPOINT.ipv4, ipHex(ipv4));
  writer.hex(ENDPOINT.ipv6, ipHex(ipv6));
  writer.int32(ENDPOINT.port, port);
}

function writeAnnotationMessage(writer: WireWriter, { timestamp, value }: ZipkinJsonSpan['annotations'][number]): void {
  writer.fixed64(ANNOTATION.timestamp, BigInt(timestamp));
  writer.string(ANNOTATION.value, value);
}

function writeTagMessage(writer: WireWriter, [key, value]: [string, string]): void {
  writer.string(TAG_ENTRY.key, key);
  writer.string(TAG_ENTRY.value, value);
}
