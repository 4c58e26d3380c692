/** Spans, log records and metric points as CSV (RFC 4180), a row each. */
import { distinctAttributes, serviceName } from '../otlp/attributes';
import { forEachItem, pointsOf } from '../otlp/batch';
import { eventNameOf } from '../otlp/event-name';
import { SPAN_KINDS, STATUS_CODES } from '../otlp/model';
import type { Attribute, Batch, LogRecord, Metric, Point, Resource, Signal, Span } from '../otlp/model';
import { effectiveSeverity, severityLevel } from '../otlp/severity';
import { valueJson, valueText } from '../otlp/values';
import { plainValue, stripTerminalCodes } from './log-text/terminal-codes';
import { nanosecondTime } from './vendor-records/text';

export type Cell = string | number | bigint | null;
type Columns<T> = Record<string, (record: T) => Cell>;

/** ISO 8601 in UTC, to the nanosecond. */
export function timeCell(nanos: bigint): Cell {
  return nanos === 0n ? null : nanosecondTime(nanos);
}

const attributesCell = (attributes: Attribute[]): Cell =>
  valueJson(plainValue({ entries: distinctAttributes(attributes) }));

const SPAN_COLUMNS: Columns<Span> = {
  time: (span) => timeCell(span.startTime),
  name: (span) => span.name,
  kind: (span) => SPAN_KINDS[span.kind] ?? span.kind,
  duration_ms: ({ startTime, endTime }) =>
    startTime && endTime >= startTime ? Number(endTime - startTime) / 1e6 : null,
  status: (span) => STATUS_CODES[span.statusCode] ?? span.statusCode,
  status_message: (span) => span.statusMessage,
  trace_id: (span) => span.traceId,
  span_id: (span) => span.spanId,
  parent_span_id: (span) => span.parentSpanId,
  attributes: (span) => attributesCell(span.attributes),
};

const LOG_COLUMNS: Columns<LogRecord> = {
  time: (log) => timeCell(log.time || log.observedTime),
  severity: (log) => log.severityText || severityLevel(effectiveSeverity(log)),
  body: ({ body }) => (typeof body === 'number' || typeof body === 'bigint' ? body : valueText(plainValue(body))),
  event_name: eventNameOf,
  trace_id: (log) => log.traceId,
  span_id: (log) => log.spanId,
  attributes: (log) => attributesCell(log.attributes),
};

const POINT_COLUMNS: Columns<{ metric: Metric; point: Point }> = {
  time: ({ point }) => timeCell(point.time),
  name: ({ metric }) => metric.name,
  type: ({ metric }) => metric.data.type,
  unit: ({ metric }) => metric.unit,
  value: ({ point }) => ('value' in point ? point.value : null),
  count: ({ point }) => ('count' in point ? point.count : null),
  sum: ({ point }) => ('sum' in point ? point.sum : null),
  min: ({ point }) => ('min' in point ? point.min : null),
  max: ({ point }) => ('max' in point ? point.max : null),
  attributes: ({ point }) => attributesCell(point.attributes),
};

/** A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe. Numbers stay numbers. */
function cellText(cell: Cell): string {
  if (typeof cell !== 'string') return cell === null ? '' : String(cell);
  const plain = stripTerminalCodes(cell);
  const text = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(plain) ? `'${plain}` : plain;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: Cell[]): string => `${cells.map(cellText).join(',')}\r\n`;

export function csvHeader(signal: Signal): string {
  const columns = { traces: SPAN_COLUMNS, logs: LOG_COLUMNS, metrics: POINT_COLUMNS }[signal];
  return csvLine(['service', ...Object.keys(columns), 'resource']);
}

export function csvRows(batch: Batch): string {
  let text = '';
  const add = <T>(columns: Columns<T>, record: T, resource: Resource): void => {
    const cells = Object.values(columns).map((cell) => cell(record));
    text += csvLine([serviceName(resource), ...cells, attributesCell(resource.attributes)]);
  };
  if (batch.signal === 'traces') forEachItem(batch.resources, (span, resource) => add(SPAN_COLUMNS, span, resource));
  else if (batch.signal === 'logs') forEachItem(batch.resources, (log, resource) => add(LOG_COLUMNS, log, resource));
  else {
    forEachItem(batch.resources, (metric, resource) => {
      for (const point of pointsOf(metric)) add(POINT_COLUMNS, { metric, point }, resource);
    });
  }
  return text;
}
