import { renderTemplate } from '../../formats/log-text/message-template';
import type { LogRecord } from '../../otlp/model';
import { readLog } from '../../otlp/protobuf/read-log';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { writeLog } from '../../otlp/protobuf/write-log';
import { effectiveSeverity } from '../../otlp/severity';
import { valueText } from '../../otlp/values';
import { appendAttributes, readAttributes } from '../database/attribute-columns';
import type { AttributeColumns } from '../database/attribute-columns';
import { spanIdText, survivesColumn, traceIdText } from '../database/columns';
import type { Arrival } from '../database/columns';
import type { TableWriter } from '../database/table-writer';
import { MESSAGE_MARK } from './log-text';

export interface LogColumns extends AttributeColumns {
  key: bigint;
  source_id: number;
  trace_id: bigint | null;
  span_id: bigint | null;
  time: bigint;
  severity: number;
  record_time: bigint;
  observed_time: bigint;
  severity_number: number;
  severity_text: string;
  flags: number;
  name: string;
  body: string;
  rest: Uint8Array | null;
}

/** What lists and searches read. Where that is not the body as sent, `rest` keeps the body. */
function bodyColumn(log: LogRecord): string {
  const unmarked = (text: string): string => text.replaceAll(MESSAGE_MARK, '\x1e\ufffd');
  const sent = unmarked(valueText(log.body));
  const message = renderTemplate(log);
  return message === undefined ? sent : sent + MESSAGE_MARK + unmarked(message);
}

export function appendLog(table: TableWriter, log: LogRecord, arrival: Arrival): void {
  const body = bodyColumn(log);
  table.int64(arrival.key);
  table.int32(arrival.sourceId);
  table.id(log.traceId);
  table.id(log.spanId);
  table.int64(log.time || log.observedTime || arrival.now);
  table.int32(effectiveSeverity(log));
  table.int64(log.time);
  table.int64(log.observedTime);
  table.int32(log.severityNumber);
  table.text(log.severityText);
  table.int32(log.flags);
  table.text(log.eventName);
  table.text(body);
  appendAttributes(table, log.attributes);
  const fitsColumns =
    body === log.body && survivesColumn(body) && survivesColumn(log.severityText) && survivesColumn(log.eventName);
  if (fitsColumns && log.droppedAttributesCount === 0) table.null();
  else table.blob(WireWriter.encode(writeLog, { ...log, traceId: '', spanId: '', attributes: [] }));
  table.endRow();
}

export function readLogRow(row: LogColumns): LogRecord {
  const rest = row.rest && readLog(new WireReader(row.rest));
  return {
    time: row.record_time,
    observedTime: row.observed_time,
    severityNumber: row.severity_number,
    severityText: rest?.severityText ?? row.severity_text,
    body: rest ? rest.body : row.body,
    attributes: readAttributes(row),
    droppedAttributesCount: rest?.droppedAttributesCount ?? 0,
    flags: row.flags,
    traceId: traceIdText(row.trace_id),
    spanId: spanIdText(row.span_id),
    eventName: rest?.eventName ?? row.name,
  };
}
