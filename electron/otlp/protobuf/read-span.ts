import { newSpan, newSpanEvent, newSpanLink } from '../create';
import type { Span, SpanEvent, SpanLink } from '../model';
import { EVENT, LINK, SPAN, STATUS } from './fields';
import { readAttribute } from './read-common';
import type { WireReader } from './wire-reader';

export function readSpan(reader: WireReader): Span {
  const span = newSpan();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === SPAN.attributes) reader.append(span.attributes, reader.message(readAttribute));
    else if (tag === SPAN.traceId) span.traceId = reader.hex();
    else if (tag === SPAN.spanId) span.spanId = reader.hex();
    else if (tag === SPAN.traceState) span.traceState = reader.string();
    else if (tag === SPAN.parentSpanId) span.parentSpanId = reader.hex();
    else if (tag === SPAN.name) span.name = reader.string();
    else if (tag === SPAN.kind) span.kind = reader.int32();
    else if (tag === SPAN.startTime) span.startTime = reader.fixed64();
    else if (tag === SPAN.endTime) span.endTime = reader.fixed64();
    else if (tag === SPAN.droppedAttributesCount) span.droppedAttributesCount = reader.uint32();
    else if (tag === SPAN.events) span.events.push(reader.record(readEvent));
    else if (tag === SPAN.droppedEventsCount) span.droppedEventsCount = reader.uint32();
    else if (tag === SPAN.links) span.links.push(reader.record(readLink));
    else if (tag === SPAN.droppedLinksCount) span.droppedLinksCount = reader.uint32();
    else if (tag === SPAN.status) reader.message(() => readStatus(reader, span));
    else if (tag === SPAN.flags) span.flags = reader.fixed32();
    else reader.skip(tag);
  }
  return span;
}

function readStatus(reader: WireReader, span: Span): void {
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === STATUS.message) span.statusMessage = reader.string();
    else if (tag === STATUS.code) span.statusCode = reader.int32();
    else reader.skip(tag);
  }
}

function readEvent(reader: WireReader): SpanEvent {
  const event = newSpanEvent();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === EVENT.time) event.time = reader.fixed64();
    else if (tag === EVENT.name) event.name = reader.string();
    else if (tag === EVENT.attributes) reader.append(event.attributes, reader.message(readAttribute));
    else if (tag === EVENT.droppedAttributesCount) event.droppedAttributesCount = reader.uint32();
    else reader.skip(tag);
  }
  return event;
}

function readLink(reader: WireReader): SpanLink {
  const link = newSpanLink();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === LINK.traceId) link.traceId = reader.hex();
    else if (tag === LINK.spanId) link.spanId = reader.hex();
    else if (tag === LINK.traceState) link.traceState = reader.string();
    else if (tag === LINK.attributes) reader.append(link.attributes, reader.message(readAttribute));
    else if (tag === LINK.droppedAttributesCount) link.droppedAttributesCount = reader.uint32();
    else if (tag === LINK.flags) link.flags = reader.fixed32();
    else reader.skip(tag);
  }
  return link;
}
