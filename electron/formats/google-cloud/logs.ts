/** Log records to Cloud Logging's entries, as the Collector's `googlecloud` exporter writes them. */
import { getAttribute } from '../../otlp/attributes';
import { forEachItem } from '../../otlp/batch';
import { collectorText } from '../../otlp/collector-text';
import type { LogRecord, Resource, ResourceGroup, Scope, Value } from '../../otlp/model';
import { SEVERITY_NAMES } from '../../otlp/severity';
import { isValueMap, valueJson } from '../../otlp/values';
import { parseDuration } from '../../shared/duration';
import { messageOf } from '../../shared/errors';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { idOrEmpty, noteLost } from '../vendor-records/mapping';
import { attributeText, cutToBytes, rfc3339Time } from '../vendor-records/text';
import { GoogleMapping, projectOf } from './requests';
import { scopeLabels, splitResource, toLabels, type ResourceLabelOptions } from './resources';
import { encodeMessage } from './schema';

const MAX_ENTRY_BYTES = 256_000;
const ERROR_EVENT = 'type.googleapis.com/google.devtools.clouderrorreporting.v1beta1.ReportedErrorEvent';
const NO_PLACE = 'Cloud Logging has no place for it';

/** Each with its lowest severity number. */
const SEVERITIES = Object.entries({
  DEFAULT: 0,
  DEBUG: 1,
  INFO: 9,
  NOTICE: 11,
  WARNING: 13,
  ERROR: 17,
  CRITICAL: 21,
  ALERT: 23,
  EMERGENCY: 24,
});
const LOWEST_ERROR = 17;

const FIELDS_BY_KEY = new Map([
  ['gcp.log_name', 'logName'],
  ['gcp.http_request', 'httpRequest'],
  ['gcp.source_location', 'sourceLocation'],
  ['gcp.trace_sampled', 'traceSampled'],
]);

export interface LogOptions extends ResourceLabelOptions {
  default_log_name: string;
  error_reporting_type: boolean;
}

function severityNumberOf({ severityNumber, severityText }: LogRecord): number {
  if (!SEVERITY_NAMES[severityNumber]) throw new Error(`${severityNumber} is not a severity number`);
  const text = severityText.toUpperCase();
  const own = SEVERITIES.find(([name]) => name === text)?.[1] ?? 0;
  return severityNumber || (SEVERITY_NAMES.includes(text) ? SEVERITY_NAMES.indexOf(text) : own);
}

/** From a map, or from JSON as text or bytes. Throws if it does not fit the message. */
function structured(value: Value, message: 'HttpRequest' | 'SourceLocation'): object {
  const text = value instanceof Uint8Array ? new TextDecoder().decode(value) : collectorText(value);
  const { latency, ...fields } = JSON.parse(text) as Record<string, unknown>;
  const ms = typeof latency === 'string' && parseDuration(latency);
  const json = ms ? { ...fields, latency: `${(ms / 1000).toFixed(9)}s` } : fields;
  encodeMessage(message, json);
  return json;
}

function specialFields({ attributes, flags }: LogRecord, notes?: MappingNotes): object {
  const fields: Record<string, unknown> = {};
  if (flags & 1 || getAttribute(attributes, 'gcp.trace_sampled') === true) fields.traceSampled = true;
  const location = getAttribute(attributes, 'gcp.source_location');
  const request = getAttribute(attributes, 'gcp.http_request');
  try {
    if (location !== undefined) fields.sourceLocation = structured(location, 'SourceLocation');
  } catch (error) {
    throw new Error('gcp.source_location is not a map of file, line and function', { cause: error });
  }
  try {
    if (request !== undefined) fields.httpRequest = structured(request, 'HttpRequest');
  } catch {
    notes?.lost(attributePath('gcp.http_request'), "it is not in the form of Cloud Logging's HttpRequest");
  }
  return fields;
}

/** Go's `url.PathEscape`. */
const escapeName = (name: string): string =>
  encodeURIComponent(name.toWellFormed())
    .replace(/%(?:24|26|2B|3A|3D|40)/g, decodeURIComponent)
    .replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

/** A text too long for one entry is spread over several, which Cloud Logging can put together again. */
function withText(entry: object, text: string, uid: string, notes?: MappingNotes): object[] {
  const bytes = Buffer.byteLength(text);
  if (bytes === 0) return [entry];
  const room = MAX_ENTRY_BYTES - encodeMessage('LogEntry', entry).length;
  if (bytes <= room) return [{ ...entry, textPayload: text }];
  if (room < 1000) throw new Error(`its labels leave no room in an entry of ${MAX_ENTRY_BYTES} bytes`);
  // Up to three bytes of each share are lost to a character that does not fit.
  const share = Math.ceil(bytes / Math.ceil(bytes / room)) + 3;
  const parts: string[] = [];
  for (let rest = text; rest !== ''; rest = rest.slice(parts.at(-1)?.length)) parts.push(cutToBytes(rest, share));
  notes?.changed('body', `split over ${parts.length} entries`);
  return parts.map((textPayload, index) => ({
    ...entry,
    textPayload,
    split: { uid, index, totalSplits: parts.length },
  }));
}

function entriesOf(
  [log, resource, scope]: [LogRecord, Resource, Scope],
  project: string,
  options: LogOptions,
  notes?: MappingNotes,
): object[] {
  const name = attributeText(log.attributes, 'gcp.log_name') ?? options.default_log_name;
  if (name === '') throw new Error('it has no log name: set log::default_log_name, or the attribute gcp.log_name');
  const { monitored, labelled } = splitResource(resource, options, true, notes);
  const inherited = [...scopeLabels(scope), ...labelled];
  const own = log.attributes.filter(({ key, value }) => {
    const field = FIELDS_BY_KEY.get(key);
    const isTaken = inherited.some((each) => each.key === key);
    if (field) notes?.renamed(attributePath(key), field);
    else if (key.startsWith('gcp.')) notes?.lost(attributePath(key), 'keys that begin with gcp. are reserved');
    else if (isTaken) notes?.lost(attributePath(key), "the resource's label has that key");
    else if (typeof value !== 'string') notes?.changed(attributePath(key), 'becomes text');
    return !key.startsWith('gcp.') && !isTaken;
  });
  noteLost(notes, '', log, ['severityText', 'droppedAttributesCount'], NO_PLACE);
  noteLost(notes, 'scope', scope, ['attributes'], NO_PLACE);

  const severityNumber = severityNumberOf(log);
  const timestamp = rfc3339Time(log.time || log.observedTime || BigInt(Date.now()) * 1_000_000n);
  const entry = {
    logName: `projects/${project}/logs/${escapeName(name)}`,
    resource: monitored,
    timestamp,
    severity: SEVERITIES.findLast(([, lowest]) => severityNumber >= lowest)?.[0],
    labels: toLabels([...inherited, ...own, ...(log.eventName ? [{ key: 'event.name', value: log.eventName }] : [])]),
    ...(idOrEmpty(log.traceId) && { trace: `projects/${project}/traces/${log.traceId}` }),
    ...(idOrEmpty(log.spanId) && { spanId: log.spanId }),
    ...specialFields(log, notes),
  };
  const isReported = options.error_reporting_type && severityNumber >= LOWEST_ERROR;
  if (!isValueMap(log.body) && !isReported) {
    const uid = `${name}-${timestamp.replace('T', ' ').replace('Z', ' +0000 UTC')}`;
    return withText(entry, collectorText(log.body), uid, notes);
  }
  const body = isValueMap(log.body)
    ? (JSON.parse(valueJson(log.body)) as object)
    : { message: collectorText(log.body) };
  return [{ ...entry, jsonPayload: isReported ? { ...body, '@type': ERROR_EVENT } : body }];
}

export function toLogEntries(
  groups: ResourceGroup<LogRecord>[],
  defaultProject: string,
  options: LogOptions,
  notes?: MappingNotes,
): GoogleMapping {
  const mapping = new GoogleMapping(notes);
  forEachItem(groups, (log, resource, scope) => {
    const project = projectOf(resource, defaultProject);
    try {
      const entries = entriesOf([log, resource, scope], project, options, notes);
      for (const entry of entries) mapping.add('WriteLogEntries', project, entry, log);
    } catch (error) {
      mapping.drop(log, messageOf(error));
    }
  });
  return mapping;
}
