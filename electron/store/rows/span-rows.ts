import { newSpan } from '../../otlp/create';
import type { Span } from '../../otlp/model';
import { readSpan } from '../../otlp/protobuf/read-span';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { writeSpan } from '../../otlp/protobuf/write-span';
import { valueText } from '../../otlp/values';
import { appendAttributes, readAttributes } from '../database/attribute-columns';
import type { AttributeColumns } from '../database/attribute-columns';
import { spanIdText, survivesColumn, traceIdText } from '../database/columns';
import type { Arrival } from '../database/columns';
import type { TableWriter } from '../database/table-writer';

export interface SpanColumns extends AttributeColumns {
  key: bigint;
  source_id: number;
  trace_id: bigint;
  span_id: bigint;
  parent_span_id: bigint | null;
  name: string;
  kind: number;
  status: number;
  flags: number;
  time: bigint;
  duration: bigint;
  rest: Uint8Array | null;
}

export function appendSpan(table: TableWriter, span: Span, arrival: Arrival): void {
  const hasUsableTimes = span.startTime > 0n && span.endTime >= span.startTime;
  table.int64(arrival.key);
  table.int32(arrival.sourceId);
  table.id(span.traceId);
  table.id(span.spanId);
  table.id(span.parentSpanId);
  table.text(span.name);
  table.int32(span.kind);
  table.int32(span.statusCode);
  table.int32(span.flags);
  table.int64(span.startTime || span.endTime || arrival.now);
  table.int64(hasUsableTimes ? span.endTime - span.startTime : 0n);
  appendAttributes(table, span.attributes);
  if (hasUsableTimes && !hasRareFields(span) && survivesColumn(span.name)) {
    table.null();
    table.null();
  } else {
    table.text(searchableRest(span));
    const rest = { ...span, traceId: '', spanId: '', parentSpanId: '', attributes: [] };
    table.blob(WireWriter.encode(writeSpan, rest));
  }
  table.endRow();
}

function hasRareFields(span: Span): boolean {
  const dropped = span.droppedAttributesCount + span.droppedEventsCount + span.droppedLinksCount;
  return dropped + span.events.length + span.links.length + span.traceState.length + span.statusMessage.length > 0;
}

function searchableRest({ statusMessage, events }: Span): string {
  const texts = events.flatMap(({ name, attributes }) => [name, ...attributes.map(({ value }) => valueText(value))]);
  return [statusMessage, ...texts].join('\n');
}

/** The name and times as sent, and the fields that have no column. */
export function readSpanRest(row: Pick<SpanColumns, 'rest' | 'name' | 'time' | 'duration'>): Span {
  if (row.rest) return readSpan(new WireReader(row.rest));
  return { ...newSpan(), name: row.name, startTime: row.time, endTime: row.time + row.duration };
}

export function readSpanRow(row: SpanColumns): Span {
  return {
    ...readSpanRest(row),
    traceId: traceIdText(row.trace_id),
    spanId: spanIdText(row.span_id),
    parentSpanId: spanIdText(row.parent_span_id),
    kind: row.kind,
    statusCode: row.status,
    flags: row.flags,
    attributes: readAttributes(row),
  };
}
