import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../../../otlp/ids';
import type { LogRecord } from '../../../../otlp/model';
import { collectorText } from '../../../../otlp/collector-text';
import { asString, toStored } from '../values';
import { attributedFields, idFields, intField, signed32, textField, timeFields, type Fields } from './fields';

export const logFields: Fields<LogRecord> = {
  ...attributedFields,
  ...idFields('trace_id', 'traceId', TRACE_ID_BYTES),
  ...idFields('span_id', 'spanId', SPAN_ID_BYTES),
  ...timeFields('time', 'time'),
  ...timeFields('observed_time', 'observedTime'),
  severity_number: intField('severityNumber', signed32),
  severity_text: textField('severityText'),
  body: { get: (log) => log.body, set: (log, value) => (log.body = toStored(value)), indexable: true },
  'body.string': { get: (log) => collectorText(log.body), set: (log, value) => (log.body = asString(value)) },
  flags: intField('flags'),
  event_name: textField('eventName'),
};
