/** A span as a request or a dependency, with an envelope for each exception. */
import { getAttribute } from '../../otlp/attributes';
import { STATUS_CODES, STATUS_ERROR, SPAN_KINDS } from '../../otlp/model';
import type { Attribute, Resource, Scope, Span } from '../../otlp/model';
import { attributePath, type MappingNotes } from '../mapping-notes';
import type { JsonRecord } from '../vendor-records/json';
import { DROPPED_COUNTS, idOrEmpty, noteLost } from '../vendor-records/mapping';
import { decimalText } from '../vendor-records/text';
import { exceptionDetails, NO_PLACE, stringAt, type EnvelopeMapping, type EnvelopeOptions } from './envelope';

const SEVERITY = { verbose: 0, error: 3 };

/** The first of these that a span has says how it is read. */
const MARKERS = ['rpc.system', 'http.request.method', 'db.system.name', 'messaging.system', 'faas.trigger'] as const;

type Marker = (typeof MARKERS)[number] | undefined;
type HttpSuccess = EnvelopeOptions['telemetry_mappings']['traces']['http']['success'];

/** `DD.HH:MM:SS.ffffff` */
function durationText({ startTime, endTime }: Span): string {
  const micros = endTime > startTime ? (endTime - startTime) / 1000n : 0n;
  const seconds = Number(micros / 1_000_000n);
  const days = String(Math.floor(seconds / 86_400)).padStart(2, '0');
  const clock = new Date(seconds * 1000).toISOString().slice(11, 19);
  return `${days}.${clock}.${String(micros % 1_000_000n).padStart(6, '0')}`;
}

function integerAt(attributes: Attribute[], key: string): number {
  const value = getAttribute(attributes, key);
  return typeof value === 'bigint' || (typeof value === 'string' && /^\d+$/.test(value)) ? Number(value) : 0;
}

const withStart = (start: string, text: string): string =>
  text === '' || text.startsWith(start) ? text : start + text;

function addressOf(attributes: Attribute[], side: 'client' | 'server', fallback = ''): string {
  const port = integerAt(attributes, `${side}.port`);
  const host = stringAt(attributes, `${side}.address`) || fallback;
  return host && port ? `${host}:${port}` : host;
}

/** Empty if a part is missing. */
function urlAt(attributes: Attribute[], host: string): string {
  const [scheme, path] = [stringAt(attributes, 'url.scheme'), withStart('/', stringAt(attributes, 'url.path'))];
  return scheme && host && path && `${scheme}://${host}${path}${withStart('?', stringAt(attributes, 'url.query'))}`;
}

function outcomeOf(span: Span, marker: Marker, isServer: boolean, policy: HttpSuccess): [string, boolean] {
  const isOk = span.statusCode !== STATUS_ERROR;
  if (marker === 'rpc.system') return [String(integerAt(span.attributes, 'rpc.grpc.status_code')), isOk];
  const status = marker === 'http.request.method' ? integerAt(span.attributes, 'http.response.status_code') : 0;
  if (status === 0) return [String(span.statusCode), isOk];
  const lowestFailure = isServer && policy.server_policy === 'otel' ? 500 : 400;
  const isListed = policy.additional_success_status_codes.includes(status);
  return [String(status), isListed || (status >= 100 && status < lowestFailure)];
}

function requestFields({ name, attributes }: Span, marker: Marker): JsonRecord & { name: string } {
  const text = (key: string): string => stringAt(attributes, key);
  const peer = text('network.peer.address');
  if (marker === 'http.request.method') {
    return {
      name: `${text(marker)} ${withStart('/', text('http.route')) || name}`,
      url: urlAt(attributes, addressOf(attributes, 'server')) || text('url.full'),
      source: text('client.address') || peer,
    };
  }
  const source = addressOf(attributes, 'server', peer);
  if (marker === 'rpc.system') return { name: `${text(marker)} ${name}`, url: `${text(marker)} ${name}`, source };
  return { name, url: '', source: marker === 'messaging.system' ? source : '' };
}

function dependencyFields({ name, attributes }: Span, marker: Marker): JsonRecord & { name: string } {
  if (!marker) return { name, type: '', data: '', target: '' };
  const text = (key: string): string => stringAt(attributes, key);
  const target = addressOf(attributes, 'client', text('network.peer.address'));
  if (marker === 'http.request.method') {
    const data = text('url.full') || urlAt(attributes, target);
    const host = /^[^/]*\/\/(?:[^/?#]*@)?([^/?#]*)/.exec(data)?.[1] ?? '';
    return { name: `${text(marker)} ${text('http.route')}`.trim(), type: 'HTTP', data, target: host };
  }
  const query = marker === 'db.system.name' ? text('db.query.text') || text('db.operation.name') : '';
  return { name, type: text(marker), data: marker === 'rpc.system' ? name : query, target };
}

function scalars(attributes: Attribute[], owner: string, notes?: MappingNotes): Attribute[] {
  return attributes.flatMap(({ key, value }) => {
    if (typeof value !== 'object') return [{ key, value: typeof value === 'number' ? decimalText(value) : value }];
    notes?.lost(attributePath(key, owner), 'of a span, only text, numbers and booleans are kept');
    return [];
  });
}

export function addSpan(mapping: EnvelopeMapping, span: Span, resource: Resource, scope: Scope): void {
  const { options, notes } = mapping;
  const marker = MARKERS.find((key) => getAttribute(span.attributes, key) !== undefined);
  if (marker === 'faas.trigger')
    return mapping.drop(span, 'azuremonitor takes no span whose only kind is faas.trigger');
  const kind = SPAN_KINDS[span.kind || 1] ?? 'internal';
  const isRequest = kind === 'server' || kind === 'consumer';
  const [code, success] = outcomeOf(span, marker, isRequest, options.telemetry_mappings.traces.http.success);
  const fields = isRequest
    ? { ...requestFields(span, marker), responseCode: code }
    : { ...dependencyFields(span, marker), resultCode: code, ...(kind === 'internal' && { type: 'InProc' }) };
  if (fields.name !== span.name) notes?.changed('name', `becomes "${fields.name}"`);
  notes?.renamed('traceId', 'the tag ai.operation.id');
  noteLost(notes, '', span, ['traceState', 'flags', ...DROPPED_COUNTS], NO_PLACE);
  span.links.forEach((link, index) => noteLost(notes, `links[${index}]`, link, ['attributes', 'traceState'], NO_PLACE));

  const inherited = mapping.inherited(resource, scope);
  const links = span.links.map(({ traceId, spanId }) => ({ operation_Id: idOrEmpty(traceId), id: idOrEmpty(spanId) }));
  const ownFields = [
    { key: 'otel.status_code', value: `STATUS_CODE_${(STATUS_CODES[span.statusCode] ?? 'unset').toUpperCase()}` },
    { key: 'otel.status_description', value: span.statusMessage },
    { key: '_MS.links', value: links.length > 0 ? JSON.stringify(links) : '' },
  ].filter(({ value }) => value !== '');
  const tags = {
    'ai.operation.id': span.traceId,
    'ai.operation.parentId': idOrEmpty(span.parentSpanId),
    'ai.operation.name': isRequest ? fields.name : undefined,
    'ai.user.id': stringAt(span.attributes, 'enduser.id') || undefined,
  };
  const data = { id: span.spanId, duration: durationText(span), success, ...fields };
  const properties = [...scalars(span.attributes, '', notes), ...ownFields, ...inherited];
  const envelope = { time: span.startTime, tags, data, properties };
  mapping.add({ kind: isRequest ? 'Request' : 'RemoteDependency', ...envelope }, resource, span);

  span.events.forEach(({ name, time, attributes }, index) => {
    const isException = name === 'exception';
    if (!isException && !options.spaneventsenabled)
      return notes?.lost(`events[${index}]`, 'spaneventsenabled is false');
    const event = {
      time,
      tags: { 'ai.operation.id': span.traceId, 'ai.operation.parentId': span.spanId },
      properties: [...scalars(attributes, `events[${index}]`, notes), ...inherited],
      data: isException
        ? { exceptions: [mapping.limited(exceptionDetails(attributes))], severityLevel: SEVERITY.error, problemId: '' }
        : { message: name, severityLevel: SEVERITY.verbose },
    };
    mapping.add({ kind: isException ? 'Exception' : 'Message', ...event }, resource, span);
  });
}
