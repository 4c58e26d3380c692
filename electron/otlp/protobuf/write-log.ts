import type { LogRecord } from '../model';
import { LOG } from './fields';
import type { WireWriter } from './wire-writer';
import { writeAttribute, writeValue } from './write-common';

export function writeLog(writer: WireWriter, log: LogRecord): void {
  writer.fixed64(LOG.time, log.time);
  writer.int32(LOG.severityNumber, log.severityNumber);
  writer.string(LOG.severityText, log.severityText);
  if (log.body !== null) writer.message(LOG.body, writeValue, log.body);
  writer.messages(LOG.attributes, writeAttribute, log.attributes);
  writer.uint32(LOG.droppedAttributesCount, log.droppedAttributesCount);
  writer.fixed32(LOG.flags, log.flags);
  writer.hex(LOG.traceId, log.traceId);
  writer.hex(LOG.spanId, log.spanId);
  writer.fixed64(LOG.observedTime, log.observedTime);
  writer.string(LOG.eventName, log.eventName);
}
