/** The model to Application Insights' envelopes, as the Collector's `azuremonitor` exporter writes them. */
import { forEachItem, pointsOf } from '../../otlp/batch';
import { collectorText } from '../../otlp/collector-text';
import { TEMPORALITY_CUMULATIVE } from '../../otlp/model';
import type { Batch, LogRecord, Metric, Resource, Scope } from '../../otlp/model';
import { severityLevel } from '../../otlp/severity';
import type { MappingNotes } from '../mapping-notes';
import { idOrEmpty, noteLost } from '../vendor-records/mapping';
import { attributeText } from '../vendor-records/text';
import { EnvelopeMapping, exceptionDetails, NO_PLACE, type EnvelopeOptions } from './envelope';
import { addSpan } from './spans';

const SEVERITIES = { trace: 0, debug: 0, unset: 1, info: 1, warn: 2, error: 3, fatal: 4 };
const POINT_KIND = { measurement: 0, aggregation: 1 };
const MAX_EVENT_NAME_BYTES = 512;

function addLog(mapping: EnvelopeMapping, log: LogRecord, resource: Resource, scope: Scope): void {
  const { options, notes } = mapping;
  const text = (key: string): string | undefined => attributeText(log.attributes, key);
  const common = {
    time: log.time || log.observedTime || BigInt(Date.now()) * 1_000_000n,
    tags: { 'ai.operation.id': idOrEmpty(log.traceId), 'ai.operation.parentId': idOrEmpty(log.spanId) },
    properties: [...mapping.inherited(resource, scope), ...log.attributes],
  };
  const level = SEVERITIES[severityLevel(log.severityNumber)];
  const eventName = text('microsoft.custom_event.name') ?? text('APPLICATION_INSIGHTS_EVENT_MARKER_ATTRIBUTE');
  noteLost(notes, '', log, ['eventName', 'flags', 'droppedAttributesCount'], NO_PLACE);

  if (options.custom_events_enabled && eventName !== undefined) {
    noteLost(notes, '', log, ['body', 'severityNumber', 'severityText'], 'a custom event has no place for it');
    const data = { name: mapping.cut(eventName, MAX_EVENT_NAME_BYTES, 'name') };
    mapping.add({ kind: 'Event', ...common, data }, resource, log);
  } else if (options.exception_events_enabled && (text('exception.type') ?? text('exception.message')) !== undefined) {
    noteLost(notes, '', log, ['body'], 'an exception has no place for it');
    const exceptions = [mapping.limited(exceptionDetails(log.attributes))];
    const data = { exceptions, severityLevel: level, problemId: log.severityText };
    mapping.add({ kind: 'Exception', ...common, data }, resource, log);
  } else {
    noteLost(notes, '', log, ['severityText'], NO_PLACE);
    notes?.renamed('body', 'message');
    const data = { message: collectorText(log.body), severityLevel: level };
    mapping.add({ kind: 'Message', ...common, data }, resource, log);
  }
}

function addMetric(mapping: EnvelopeMapping, metric: Metric, resource: Resource, scope: Scope): void {
  const { notes } = mapping;
  const inherited = mapping.inherited(resource, scope);
  noteLost(notes, '', metric, ['unit', 'description'], NO_PLACE);
  if ('temporality' in metric.data && metric.data.temporality === TEMPORALITY_CUMULATIVE) {
    notes?.lost('temporality', 'a running total is sent as a measurement, so a sum over time counts it again');
  }
  for (const point of pointsOf(metric)) {
    const numbers =
      'value' in point
        ? { kind: POINT_KIND.measurement, value: Number(point.value), count: 1 }
        : { kind: POINT_KIND.aggregation, value: point.sum ?? 0, count: point.count };
    const range = 'min' in point ? { min: point.min ?? 0, max: point.max ?? 0 } : { min: 0, max: 0 };
    if (![numbers.value, range.min, range.max].every(Number.isFinite)) {
      mapping.drop(point, 'Application Insights takes no NaN and no infinity');
      continue;
    }
    if ('min' in point) notes?.lost('buckets', 'only count, sum, min and max are kept');
    if ('quantiles' in point) noteLost(notes, '', point, ['quantiles'], 'only count and sum are kept');
    else noteLost(notes, '', point, ['exemplars'], NO_PLACE);
    const data = { metrics: [mapping.limited({ name: metric.name, ...numbers, ...range, stdDev: 0 })] };
    const properties = [...inherited, ...point.attributes];
    mapping.add({ kind: 'Metric', time: point.time, tags: {}, data, properties }, resource, point);
  }
}

export function toEnvelopes(
  batch: Batch,
  options: EnvelopeOptions,
  instrumentationKey: string,
  notes?: MappingNotes,
): EnvelopeMapping {
  const mapping = new EnvelopeMapping(options, instrumentationKey, notes);
  if (batch.signal === 'traces') forEachItem(batch.resources, (...span) => addSpan(mapping, ...span));
  else if (batch.signal === 'logs') forEachItem(batch.resources, (...log) => addLog(mapping, ...log));
  else forEachItem(batch.resources, (...metric) => addMetric(mapping, ...metric));
  return mapping;
}
