import type { Span, SpanEvent, SpanLink } from '../model';
import { EVENT, LINK, SPAN, STATUS } from './fields';
import type { WireWriter } from './wire-writer';
import { writeAttribute } from './write-common';

export function writeSpan(writer: WireWriter, span: Span): void {
  writer.hex(SPAN.traceId, span.traceId);
  writer.hex(SPAN.spanId, span.spanId);
  writer.string(SPAN.traceState, span.traceState);
  writer.hex(SPAN.parentSpanId, span.parentSpanId);
  writer.string(SPAN.name, span.name);
  writer.int32(SPAN.kind, span.kind);
  writer.fixed64(SPAN.startTime, span.startTime);
  writer.fixed64(SPAN.endTime, span.endTime);
  writer.messages(SPAN.attributes, writeAttribute, span.attributes);
  writer.uint32(SPAN.droppedAttributesCount, span.droppedAttributesCount);
  writer.messages(SPAN.events, writeEvent, span.events);
  writer.uint32(SPAN.droppedEventsCount, span.droppedEventsCount);
  writer.messages(SPAN.links, writeLink, span.links);
  writer.uint32(SPAN.droppedLinksCount, span.droppedLinksCount);
  writer.message(SPAN.status, writeStatus, span);
  writer.fixed32(SPAN.flags, span.flags);
}

function writeStatus(writer: WireWriter, span: Span): void {
  writer.string(STATUS.message, span.statusMessage);
  writer.int32(STATUS.code, span.statusCode);
}

function writeEvent(writer: WireWriter, event: SpanEvent): void {
  writer.fixed64(EVENT.time, event.time);
  writer.string(EVENT.name, event.name);
  writer.messages(EVENT.attributes, writeAttribute, event.attributes);
  writer.uint32(EVENT.droppedAttributesCount, event.droppedAttributesCount);
}

function writeLink(writer: WireWriter, link: SpanLink): void {
  writer.hex(LINK.traceId, link.traceId);
  writer.hex(LINK.spanId, link.spanId);
  writer.string(LINK.traceState, link.traceState);
  writer.messages(LINK.attributes, writeAttribute, link.attributes);
  writer.uint32(LINK.droppedAttributesCount, link.droppedAttributesCount);
  writer.fixed32(LINK.flags, link.flags);
}
