import { newLogRecord } from '../create';
import type { LogRecord } from '../model';
import { LOG } from './fields';
import { readAttribute, readValue } from './read-common';
import type { WireReader } from './wire-reader';

export function readLog(reader: WireReader): LogRecord {
  const log = newLogRecord();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === LOG.attributes) reader.append(log.attributes, reader.message(readAttribute));
    else if (tag === LOG.time) log.time = reader.fixed64();
    else if (tag === LOG.severityNumber) log.severityNumber = reader.int32();
    else if (tag === LOG.severityText) log.severityText = reader.string();
    else if (tag === LOG.body) log.body = reader.message(readValue);
    else if (tag === LOG.droppedAttributesCount) log.droppedAttributesCount = reader.uint32();
    else if (tag === LOG.flags) log.flags = reader.fixed32();
    else if (tag === LOG.traceId) log.traceId = reader.hex();
    else if (tag === LOG.spanId) log.spanId = reader.hex();
    else if (tag === LOG.observedTime) log.observedTime = reader.fixed64();
    else if (tag === LOG.eventName) log.eventName = reader.string();
    else reader.skip(tag);
  }
  return log;
}
