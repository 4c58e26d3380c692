/** The documents of the `otel` mapping mode, which keep OTLP's own names. */
import { toHex } from '../../otlp/bytes';
import { collectorText } from '../../otlp/collector-text';
import { eventNameOf } from '../../otlp/event-name';
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { Attribute, LogRecord, Point, Span, SpanEvent, Value } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { plainValue, type Json, type JsonRecord } from '../vendor-records/json';
import { idOrEmpty, noteLost } from '../vendor-records/mapping';
import { STEERING_KEYS, type Origin, type Route } from './routing';

const MILLISECOND = 1_000_000n;

/** Epoch milliseconds, with the nanoseconds as a fraction. */
const timestamp = (nanos: bigint): string =>
  `${nanos / MILLISECOND}.${nanos % MILLISECOND ? String(nanos % MILLISECOND).padStart(6, '0') : 0}`;

const count = (value: number): Json => BigInt(value) || undefined;
const id = (hex: string): Json => idOrEmpty(hex) || undefined;
const capitalized = (name = ''): Json => name.charAt(0).toUpperCase() + name.slice(1) || undefined;

/** A metric's attributes are dimensions, which can't be objects. */
function dimension(value: Value): Value {
  return Array.isArray(value) ? value.map(dimension) : isValueMap(value) ? collectorText(value) : value;
}

export class OtelDocuments {
  constructor(
    private readonly origin: Origin,
    private readonly notes?: MappingNotes,
  ) {}

  log(log: LogRecord, route: Route): JsonRecord {
    const { body } = log;
    const isWrapped = Array.isArray(body) && !body.every(isValueMap);
    const field = Array.isArray(body) || isValueMap(body) ? 'structured' : 'text';
    if (body !== null) this.notes?.renamed('body', `body.${field}${isWrapped ? '.value' : ''}`);
    noteLost(this.notes, '', log, ['flags'], 'the document has no place for it');
    return {
      '@timestamp': timestamp(log.time || log.observedTime),
      observed_timestamp: timestamp(log.observedTime),
      data_stream: route.dataStream,
      severity_text: log.severityText || undefined,
      severity_number: count(log.severityNumber),
      trace_id: id(log.traceId),
      span_id: id(log.spanId),
      attributes: this.attributes(log.attributes),
      dropped_attributes_count: count(log.droppedAttributesCount),
      event_name: eventNameOf(log) || undefined,
      ...this.surroundings(),
      body:
        body === null
          ? undefined
          : { [field]: isWrapped ? { value: plainValue(body, toHex) } : plainValue(body, toHex) },
    };
  }

  span(span: Span, route: Route): JsonRecord {
    this.notes?.changed('endTime', 'becomes duration, in nanoseconds');
    noteLost(this.notes, '', span, ['flags'], 'the document has no place for it');
    return {
      '@timestamp': timestamp(span.startTime),
      data_stream: route.dataStream,
      trace_id: id(span.traceId),
      span_id: id(span.spanId),
      trace_state: span.traceState || undefined,
      parent_span_id: id(span.parentSpanId),
      name: span.name || undefined,
      kind: capitalized(SPAN_KINDS[span.kind]),
      duration: span.endTime > span.startTime ? span.endTime - span.startTime : 0n,
      attributes: this.attributes(span.attributes),
      dropped_attributes_count: count(span.droppedAttributesCount),
      dropped_events_count: count(span.droppedEventsCount),
      links: span.links.map((link, index) => ({
        trace_id: id(link.traceId),
        span_id: id(link.spanId),
        trace_state: link.traceState || undefined,
        attributes: this.attributes(link.attributes, `links[${index}]`),
        dropped_attributes_count: count(link.droppedAttributesCount),
      })),
      dropped_links_count: count(span.droppedLinksCount),
      status: {
        message: span.statusMessage || undefined,
        code: span.statusCode ? capitalized(STATUS_CODES[span.statusCode]) : undefined,
      },
      ...this.surroundings(),
    };
  }

  spanEvent(span: Span, event: SpanEvent, route: Route): JsonRecord {
    this.notes?.changed('events', 'each is a document of its own, among the logs');
    const name = event.name ? [{ key: 'event.name', value: event.name }] : [];
    return {
      '@timestamp': timestamp(event.time),
      data_stream: route.dataStream,
      trace_id: id(span.traceId),
      span_id: id(span.spanId),
      dropped_attributes_count: count(event.droppedAttributesCount),
      event_name: event.name || undefined,
      attributes: this.attributes([...event.attributes, ...name], `events[${span.events.indexOf(event)}]`),
      ...this.surroundings(),
    };
  }

  /** All but the values. */
  metric(point: Point, unit: string, route: Route): JsonRecord {
    if (point.time % MILLISECOND) this.notes?.changed('time', 'cut to milliseconds');
    return {
      '@timestamp': point.time / MILLISECOND,
      start_timestamp: point.startTime ? point.startTime / MILLISECOND : undefined,
      unit: unit || undefined,
      data_stream: route.dataStream,
      attributes: this.attributes(point.attributes, '', dimension),
      ...this.surroundings(dimension),
    };
  }

  private surroundings(convert?: (value: Value) => Value): JsonRecord {
    const { resource, resourceSchemaUrl, scope, scopeSchemaUrl } = this.origin;
    return {
      resource: {
        schema_url: resourceSchemaUrl || undefined,
        attributes: this.attributes(resource.attributes, 'resource', convert),
        dropped_attributes_count: count(resource.droppedAttributesCount),
      },
      scope: {
        schema_url: scopeSchemaUrl || undefined,
        name: scope.name || undefined,
        version: scope.version || undefined,
        attributes: this.attributes(scope.attributes, 'scope', convert),
        dropped_attributes_count: count(scope.droppedAttributesCount),
      },
    };
  }

  private attributes(attributes: Attribute[], owner = '', convert = (value: Value) => value): Json {
    if (attributes.length === 0) return undefined;
    const fields = new Map<string, Json>();
    for (const { key, value } of attributes) {
      if (STEERING_KEYS.has(key)) this.notes?.lost(attributePath(key, owner), 'it only steers the exporter');
      else fields.set(key, plainValue(convert(value), toHex));
    }
    for (const [key, longitude] of fields) {
      const place = /^((?:.*\.)?geo\.location)\.lon$/.exec(key)?.[1];
      const latitude = place && fields.get(`${place}.lat`);
      if (!place || typeof longitude !== 'number' || typeof latitude !== 'number') continue;
      fields.set(place, [longitude, latitude]);
      for (const part of ['lon', 'lat']) {
        fields.delete(`${place}.${part}`);
        this.notes?.renamed(attributePath(`${place}.${part}`, owner), place);
      }
    }
    return fields;
  }
}
