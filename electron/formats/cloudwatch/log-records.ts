/** Log records as CloudWatch's log events, as the Collector's `awscloudwatchlogs` exporter writes them. */
import { collectorText } from '../../otlp/collector-text';
import { isJsonObject } from '../../otlp/json/json-fields';
import type { Batch, LogRecord, Resource, Scope } from '../../otlp/model';
import { valueJson } from '../../otlp/values';
import type { MappingNotes } from '../mapping-notes';
import { noteLostAttributes, plainAttributes } from '../vendor-records/attributes';
import { plainValue, writeJson } from '../vendor-records/json';
import { idOrEmpty, Mapping, noteLost } from '../vendor-records/mapping';
import { addEvents, type EventDraft, type LogEvent, type LogStream } from './log-events';
import { fillIn, labelsOf, LOG_PLACEHOLDERS } from './placeholders';

const RENAMED = [
  ['severityNumber', 'severity_number'],
  ['severityText', 'severity_text'],
  ['traceId', 'trace_id'],
  ['spanId', 'span_id'],
] as const;
const NO_FIELD = 'The event has no field for it.';

export interface LogOptions {
  log_group_name: string;
  log_stream_name: string;
  raw_log: boolean;
}

function wrapped(log: LogRecord, resource: Resource, scope: Scope, notes?: MappingNotes): string {
  for (const [field, name] of RENAMED) if (log[field]) notes?.renamed(field, name);
  if (!scope.name) noteLost(notes, 'scope', scope, ['version', 'attributes'], 'A scope with no name is left out.');
  const document = {
    body: plainValue(log.body) ?? undefined,
    severity_number: log.severityNumber || undefined,
    severity_text: log.severityText || undefined,
    dropped_attributes_count: log.droppedAttributesCount || undefined,
    flags: log.flags || undefined,
    trace_id: idOrEmpty(log.traceId) || undefined,
    span_id: idOrEmpty(log.spanId) || undefined,
    attributes: plainAttributes(log.attributes),
    scope: scope.name
      ? { name: scope.name, version: scope.version || undefined, attributes: plainAttributes(scope.attributes) }
      : undefined,
    resource: plainAttributes(resource.attributes),
  };
  return writeJson(document, valueJson);
}

function bare(log: LogRecord, resource: Resource, scope: Scope, notes?: MappingNotes): string {
  const why = 'With raw_log only the body is sent.';
  noteLost(notes, '', log, ['severityNumber', 'severityText', 'traceId', 'spanId', 'flags'], why);
  noteLostAttributes(notes, '', log.attributes, why);
  noteLost(notes, 'scope', scope, ['name', 'version', 'attributes'], why);
  noteLostAttributes(notes, 'resource', resource.attributes, why);
  return collectorText(log.body);
}

/** A body in the embedded metric format may name its own group and stream, in either version's way. */
function streamNamedIn(message: string): Partial<LogStream> {
  if (!/log_?group_?name/i.test(message)) return {};
  let document: unknown;
  try {
    document = JSON.parse(message);
  } catch {
    return {};
  }
  const textAt = (holder: unknown, key: string): string | undefined => {
    const found = isJsonObject(holder) && Object.entries(holder).find(([name]) => name.toLowerCase() === key)?.[1];
    return (typeof found === 'string' && found) || undefined;
  };
  const aws = isJsonObject(document) ? document._aws : undefined;
  const places = [
    { logGroupName: textAt(aws, 'loggroupname'), logStreamName: textAt(aws, 'logstreamname') },
    { logGroupName: textAt(document, 'log_group_name'), logStreamName: textAt(document, 'log_stream_name') },
  ];
  return places.find(({ logGroupName }) => logGroupName) ?? {};
}

export function toLogEvents(batch: Batch, options: LogOptions, nowMs: number, notes?: MappingNotes): Mapping<LogEvent> {
  const events: EventDraft[] = [];
  for (const { resource, scopes } of batch.signal === 'logs' ? batch.resources : []) {
    const labels = labelsOf(resource.attributes);
    const usualGroup = fillIn(options.log_group_name, LOG_PLACEHOLDERS, labels);
    const usualStream = fillIn(options.log_stream_name, LOG_PLACEHOLDERS, labels);
    for (const { scope, items } of scopes) {
      for (const log of items) {
        const message = (options.raw_log ? bare : wrapped)(log, resource, scope, notes);
        const { logGroupName = usualGroup, logStreamName = usualStream } = options.raw_log
          ? streamNamedIn(message)
          : {};
        const time = log.time || log.observedTime;
        if (!log.time) notes?.changed('time', `It has none, so the time of ${time ? 'observing' : 'sending'} is used.`);
        else if (time % 1_000_000n) notes?.changed('time', 'It is cut to milliseconds.');
        noteLost(notes, '', log, log.time ? ['observedTime', 'eventName'] : ['eventName'], NO_FIELD);
        const timestamp = Number(time / 1_000_000n) || nowMs;
        events.push({ logGroupName, logStreamName, timestamp, message, sources: [log] });
      }
    }
  }
  return addEvents(new Mapping(notes), events, nowMs);
}
