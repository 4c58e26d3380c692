/** The documents of the `none` mapping mode, and of `raw`, which leaves out `Attributes.` and `Events.`. */
import { SPAN_KINDS, type Attribute, type LogRecord, type Span } from '../../otlp/model';
import type { MappingNotes } from '../mapping-notes';
import { plainValue, writeJson, type Json } from '../vendor-records/json';
import { DROPPED_COUNTS, idOrEmpty, noteLost } from '../vendor-records/mapping';
import { nanosecondTime } from '../vendor-records/text';
import { FlatDocument, joinPath } from './flat-document';
import type { Origin, Route } from './routing';

export const NO_PLACE = 'this mapping mode has no place for it';

function withAttributes(document: FlatDocument, attributes: Attribute[], origin: Origin, route: Route): FlatDocument {
  const { resource, scope, mode } = origin;
  const prefix = mode === 'raw' ? '' : 'Attributes';
  return document
    .addAll('Resource', resource.attributes)
    .addAll('Scope', scope.attributes)
    .add('Scope.name', scope.name)
    .add('Scope.version', scope.version)
    .addAll(prefix, attributes)
    .addDataStream(prefix, route);
}

export function legacyLog(log: LogRecord, origin: Origin, route: Route, notes?: MappingNotes): Json {
  noteLost(notes, '', log, ['eventName', 'droppedAttributesCount'], NO_PLACE);
  const document = new FlatDocument(notes).add('Body', log.body).set({
    '@timestamp': nanosecondTime(log.time || log.observedTime),
    TraceId: idOrEmpty(log.traceId),
    SpanId: idOrEmpty(log.spanId),
    TraceFlags: BigInt(log.flags),
    SeverityText: log.severityText,
    SeverityNumber: BigInt(log.severityNumber),
  });
  return withAttributes(document, log.attributes, origin, route).dotted();
}

export function legacySpan(span: Span, origin: Origin, route: Route, notes?: MappingNotes): Json {
  noteLost(notes, '', span, ['traceState', 'flags', ...DROPPED_COUNTS], NO_PLACE);
  const links = span.links.map(({ attributes, spanId, traceId }) => ({
    attribute: plainValue({ entries: attributes }),
    spanID: idOrEmpty(spanId),
    traceID: idOrEmpty(traceId),
  }));
  const document = new FlatDocument(notes).set({
    '@timestamp': nanosecondTime(span.startTime),
    EndTimestamp: nanosecondTime(span.endTime),
    TraceId: span.traceId,
    SpanId: span.spanId,
    ParentSpanId: idOrEmpty(span.parentSpanId),
    Name: span.name,
    Kind: `SPAN_KIND_${(SPAN_KINDS[span.kind] ?? 'unspecified').toUpperCase()}`,
    TraceStatus: BigInt(span.statusCode),
    TraceStatusDescription: span.statusMessage,
    Link: writeJson(links),
    Duration: (span.endTime - span.startTime) / 1000n,
  });
  withAttributes(document, span.attributes, origin, route);
  for (const { name, time, attributes } of span.events) {
    const path = joinPath(origin.mode === 'raw' ? '' : 'Events', name);
    document.add(`${path}.time`, nanosecondTime(time)).addAll(path, attributes);
  }
  if (new Set(span.events.map(({ name }) => name)).size < span.events.length) {
    notes?.lost('events', 'of those with the same name, the last is kept');
  }
  return document.dotted();
}
