/** The model to the events of Splunk's HTTP Event Collector, as the Collector's `splunk_hec` exporter writes them. */
import { getAttribute } from '../../otlp/attributes';
import { forEachItem, groupsOf } from '../../otlp/batch';
import { collectorText } from '../../otlp/collector-text';
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { Attribute, Batch, LogRecord, Metric, Resource, Scope, Span, Value } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { plainValue, writeJson, type Json } from '../vendor-records/json';
import { DROPPED_COUNTS, idOrEmpty, Mapping, noteLost, type VendorRecord } from '../vendor-records/mapping';
import { measurementsOf } from './measurements';

const TOKEN_KEY = 'com.splunk.hec.access_token';
const METADATA = ['host', 'source', 'sourcetype', 'index'] as const;
const NO_PLACE = 'a Splunk event has no place for it';

export const PROFILING_SCOPE = 'otel.profiling';

type Metadata = Record<(typeof METADATA)[number], string>;

export interface HecOptions extends Omit<Metadata, 'host'> {
  otel_attrs_to_hec_metadata: Metadata;
  otel_to_hec_fields: { severity_text: string; severity_number: string; name: string };
  log_data_enabled: boolean;
  profiling_data_enabled: boolean;
  export_raw: boolean;
  use_multi_metric_format: boolean;
  max_event_size: number;
}

export interface HecRecord extends VendorRecord {
  text: string;
  index: string;
  /** The resource's own token, if it has one. */
  token: string;
  isProfiling: boolean;
}

interface HecEvent extends Metadata {
  time: bigint;
  event: Json;
  fields: Map<string, Json>;
}

const stringOf = (value: Value | undefined): string => (typeof value === 'string' ? value : '');

const attributeMap = (entries: Attribute[]): Json => (entries.length > 0 ? plainValue({ entries }) : undefined);

function writeEvent({ time, host, source, sourcetype, index, event, fields }: HecEvent): string {
  return writeJson({
    time: Number(time) / 1e9 || undefined,
    host,
    source: source || undefined,
    sourcetype: sourcetype || undefined,
    index: index || undefined,
    event,
    fields: fields.size > 0 ? fields : undefined,
  });
}

/** Indexed fields are flat: a map gives dotted names, and a list that holds more than scalars becomes text. */
function setFlat(fields: Map<string, Json>, key: string, value: Value): void {
  if (isValueMap(value)) {
    for (const entry of value.entries) setFlat(fields, `${key}.${entry.key}`, entry.value);
    return;
  }
  const isNested = Array.isArray(value) && value.some((each) => Array.isArray(each) || isValueMap(each));
  fields.set(key, isNested ? collectorText(value) : plainValue(value));
}

class HecMapping extends Mapping<HecRecord> {
  /** With `use_multi_metric_format`, by all that an event has but its values. */
  private readonly merged = new Map<string, { event: HecEvent; resource: Resource; points: object[] }>();

  constructor(
    private readonly options: HecOptions,
    notes?: MappingNotes,
  ) {
    super(notes);
  }

  addLog(log: LogRecord, resource: Resource, scope: Scope): void {
    const { options, notes } = this;
    const isProfiling = scope.name === PROFILING_SCOPE;
    const flag = isProfiling ? 'profiling_data_enabled' : 'log_data_enabled';
    if (!options[flag]) return this.drop(log, `${flag} is false`);
    if (options.export_raw) {
      notes?.lost('all but body', 'export_raw is true');
      return this.add(`${collectorText(log.body)}\n`, '', resource, [log], isProfiling);
    }
    if (log.body === null || log.body === '') return this.drop(log, 'Splunk refuses an event with no body');

    const event = this.newEvent(log.time || log.observedTime, plainValue(log.body));
    const { severity_text, severity_number } = options.otel_to_hec_fields;
    for (const [field, name, value] of [
      ['spanId', 'span_id', idOrEmpty(log.spanId)],
      ['traceId', 'trace_id', idOrEmpty(log.traceId)],
      ['eventName', options.otel_to_hec_fields.name, log.eventName],
      ['severityText', severity_text, log.severityText],
      ['severityNumber', severity_number, log.severityNumber],
    ] as const) {
      if (!value) continue;
      event.fields.set(name, value);
      notes?.renamed(field, `fields[${JSON.stringify(name)}]`);
    }
    for (const [owner, attributes] of [
      ['resource', resource.attributes],
      ['', log.attributes],
    ] as const) {
      for (const { key, value } of this.takeMetadata(event, attributes, owner)) {
        if (isValueMap(value)) notes?.changed(attributePath(key, owner), 'flattened to fields with dotted names');
        setFlat(event.fields, key, value);
      }
    }
    noteLost(notes, '', log, ['flags', 'droppedAttributesCount'], NO_PLACE);
    if (log.time) noteLost(notes, '', log, ['observedTime'], NO_PLACE);
    this.add(writeEvent(event), event.index, resource, [log], isProfiling);
  }

  addSpan(span: Span, resource: Resource): void {
    const event = this.resourceEvent(resource, span.startTime, {
      trace_id: idOrEmpty(span.traceId),
      span_id: idOrEmpty(span.spanId),
      parent_span_id: idOrEmpty(span.parentSpanId),
      name: span.name,
      attributes: attributeMap(span.attributes),
      end_time: span.endTime,
      kind: `SPAN_KIND_${(SPAN_KINDS[span.kind] ?? 'unspecified').toUpperCase()}`,
      status: {
        message: span.statusMessage,
        code: `STATUS_CODE_${(STATUS_CODES[span.statusCode] ?? 'unset').toUpperCase()}`,
      },
      start_time: span.startTime,
      events: orNothing(
        span.events.map(({ attributes, name, time }) => ({
          attributes: attributeMap(attributes),
          name,
          timestamp: time,
        })),
      ),
      links: orNothing(
        span.links.map((link) => ({
          attributes: attributeMap(link.attributes),
          trace_id: idOrEmpty(link.traceId),
          span_id: idOrEmpty(link.spanId),
          trace_state: link.traceState,
        })),
      ),
    });
    noteLost(this.notes, '', span, ['traceState', 'flags', ...DROPPED_COUNTS], NO_PLACE);
    this.add(writeEvent(event), event.index, resource, [span]);
  }

  addMetric(metric: Metric, resource: Resource): void {
    const { type } = metric.data;
    noteLost(this.notes, '', metric, ['description', 'unit', 'metadata'], NO_PLACE);
    for (const point of metric.data.points) {
      if (type === 'exponentialHistogram') this.drop(point, 'splunk_hec takes no exponential histograms');
      for (const { name, value, dimension } of measurementsOf(metric.name, point, this.notes)) {
        const event = this.resourceEvent(resource, point.time, 'metric');
        for (const each of point.attributes) event.fields.set(each.key, collectorText(each.value));
        if (dimension) event.fields.set(...dimension);
        event.fields.set('metric_type', type.charAt(0).toUpperCase() + type.slice(1));
        if (this.options.use_multi_metric_format) {
          this.share(event, resource, point).fields.set(`metric_name:${name}`, value);
        } else {
          event.fields.set(`metric_name:${name}`, value);
          this.add(writeEvent(event), event.index, resource, [point]);
        }
      }
    }
  }

  addMerged(): void {
    for (const { event, resource, points } of this.merged.values()) {
      this.add(writeEvent(event), event.index, resource, points);
    }
  }

  private share(event: HecEvent, resource: Resource, point: object): HecEvent {
    const fields = new Map([...event.fields].sort(([a], [b]) => (a < b ? -1 : 1)));
    const key = writeEvent({ ...event, fields }) + stringOf(getAttribute(resource.attributes, TOKEN_KEY));
    const shared = this.merged.get(key) ?? { event, resource, points: [] };
    this.merged.set(key, shared);
    shared.points.push(point);
    return shared.event;
  }

  private newEvent(time: bigint, event: Json): HecEvent {
    const { source, sourcetype, index } = this.options;
    return { time, host: 'unknown', source, sourcetype, index, event, fields: new Map() };
  }

  private resourceEvent(resource: Resource, time: bigint, content: Json): HecEvent {
    const event = this.newEvent(time, content);
    for (const { key, value } of this.takeMetadata(event, resource.attributes, 'resource')) {
      event.fields.set(key, collectorText(value));
    }
    return event;
  }

  /** Returns the attributes that are left for `fields`. */
  private takeMetadata(event: HecEvent, attributes: Attribute[], owner: string): Attribute[] {
    return attributes.filter(({ key, value }) => {
      const name = METADATA.find((each) => this.options.otel_attrs_to_hec_metadata[each] === key);
      if (name) {
        event[name] = stringOf(value);
        this.notes?.renamed(attributePath(key, owner), name);
      } else if (key === TOKEN_KEY) this.notes?.lost(attributePath(key, owner), 'a token is kept out of the event');
      return !name && key !== TOKEN_KEY;
    });
  }

  private add(text: string, index: string, resource: Resource, sources: object[], isProfiling = false): void {
    const token = stringOf(getAttribute(resource.attributes, TOKEN_KEY));
    const bytes = Buffer.byteLength(text);
    const limit = this.options.max_event_size || Infinity;
    const objection =
      (bytes > limit && `the event is larger than max_event_size, ${limit} bytes`) ||
      (/[^ -~]/.test(token) && `${TOKEN_KEY} holds a character that a header can not carry`);
    if (objection) for (const item of sources) this.drop(item, objection);
    else this.records.push({ text, bytes, index, token, isProfiling, sources, group: `${isProfiling} ${token}` });
  }
}

const orNothing = (list: Json[]): Json => (list.length > 0 ? list : undefined);

export function toHecEvents(batch: Batch, options: HecOptions, notes?: MappingNotes): Mapping<HecRecord> {
  const mapping = new HecMapping(options, notes);
  if (batch.signal === 'logs') forEachItem(batch.resources, (...log) => mapping.addLog(...log));
  else if (batch.signal === 'traces') forEachItem(batch.resources, (span, resource) => mapping.addSpan(span, resource));
  else forEachItem(batch.resources, (metric, resource) => mapping.addMetric(metric, resource));
  mapping.addMerged();
  for (const { scope } of groupsOf(batch).flatMap(({ scopes }) => scopes)) {
    noteLost(notes, 'scope', scope, ['name', 'version', 'attributes'], NO_PLACE);
  }
  return mapping;
}
