/** Verbosity `detailed`: a line for each field. */
import { groupsOf, pointsOf } from '../../../otlp/batch';
import { SPAN_KINDS, STATUS_CODES, TEMPORALITIES } from '../../../otlp/model';
import type {
  Attribute,
  Batch,
  DistributionPoint,
  EntityRef,
  Exemplar,
  ExponentialHistogramPoint,
  LogRecord,
  Metric,
  Point,
  Span,
  Value,
} from '../../../otlp/model';
import { SEVERITY_NAMES } from '../../../otlp/severity';
import { collectorText } from '../../../otlp/collector-text';
import { exponentialBuckets, fixed, id, timestamp } from './scalars';

type Lines = Generator<string>;

const INDENT = '     ';
const ARROW = `${INDENT}-> `;
const TITLES = {
  traces: ['ResourceSpans', 'ScopeSpans', 'Span'],
  metrics: ['ResourceMetrics', 'ScopeMetrics', 'Metric'],
  logs: ['ResourceLog', 'ScopeLogs', 'LogRecord'],
} as const;

export function* detailedLines(batch: Batch): Lines {
  const [resourceTitle, scopeTitle, itemTitle] = TITLES[batch.signal];
  yield* numbered(resourceTitle, groupsOf(batch), function* ({ resource, schemaUrl, scopes }) {
    yield `Resource SchemaURL: ${schemaUrl}`;
    yield* attributeLines('Resource attributes', resource.attributes);
    yield* entityLines(resource.entityRefs);
    yield* numbered(scopeTitle, scopes, function* ({ scope, schemaUrl, items }) {
      yield `${scopeTitle} SchemaURL: ${schemaUrl}`;
      yield `InstrumentationScope ${scope.name} ${scope.version}`;
      yield* attributeLines('InstrumentationScope attributes', scope.attributes);
      yield* numbered(itemTitle, items, (item) =>
        'data' in item ? metricLines(item) : 'body' in item ? logLines(item) : spanLines(item),
      );
    });
  });
}

function* numbered<T>(title: string, parts: T[], linesOf: (part: T) => Lines): Lines {
  for (const [index, part] of parts.entries()) {
    yield `${title} #${index}`;
    yield* linesOf(part);
  }
}

function* attributeLines(title: string, attributes: Attribute[]): Lines {
  if (attributes.length > 0) yield `${title}:`;
  const prefix = title.startsWith(ARROW) ? INDENT + ARROW : ARROW;
  for (const { key, value } of attributes) yield `${prefix}${key}: ${typed(value)}`;
}

function typed(value: Value): string {
  return `${typeName(value)}(${collectorText(value)})`;
}

function typeName(value: Value): string {
  if (typeof value === 'string') return 'Str';
  if (typeof value === 'bigint') return 'Int';
  if (typeof value === 'number') return 'Double';
  if (typeof value === 'boolean') return 'Bool';
  if (value === null) return 'Empty';
  if (value instanceof Uint8Array) return 'Bytes';
  return Array.isArray(value) ? 'Slice' : 'Map';
}

function capitalized(name = ''): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

function* entityLines(entities: EntityRef[]): Lines {
  if (entities.length > 0) yield 'Resource entity refs:';
  for (const [index, { type, schemaUrl, idKeys, descriptionKeys }] of entities.entries()) {
    yield `${ARROW}Entity ref #${index}:`;
    yield `${INDENT}${ARROW}Type: ${type}`;
    if (schemaUrl) yield `${INDENT}${ARROW}Schema URL: ${schemaUrl}`;
    for (const [title, keys] of Object.entries({ ID: idKeys, Description: descriptionKeys })) {
      if (keys.length > 0) yield `${INDENT}${ARROW}${title} keys:`;
      for (const key of keys) yield INDENT + INDENT + ARROW + key;
    }
  }
}

function* spanLines(span: Span): Lines {
  const fields = {
    'Trace ID': id(span.traceId),
    'Parent ID': id(span.parentSpanId),
    ID: id(span.spanId),
    Name: span.name,
    Kind: capitalized(SPAN_KINDS[span.kind]),
    ...(span.traceState && { TraceState: span.traceState }),
    'Start time': timestamp(span.startTime),
    'End time': timestamp(span.endTime),
    'Status code': capitalized(STATUS_CODES[span.statusCode]),
    'Status message': span.statusMessage,
    DroppedAttributesCount: span.droppedAttributesCount,
    DroppedEventsCount: span.droppedEventsCount,
    DroppedLinksCount: span.droppedLinksCount,
  };
  for (const [label, value] of Object.entries(fields)) yield `    ${label.padEnd(15)}: ${value}`;
  yield* attributeLines('Attributes', span.attributes);
  if (span.events.length > 0) yield 'Events:';
  yield* numbered('SpanEvent', span.events, (event) =>
    partLines(event, { Name: event.name, Timestamp: timestamp(event.time) }),
  );
  if (span.links.length > 0) yield 'Links:';
  yield* numbered('SpanLink', span.links, (link) =>
    partLines(link, { 'Trace ID': id(link.traceId), ID: id(link.spanId), TraceState: link.traceState }),
  );
}

function* partLines(part: Span['events' | 'links'][number], fields: Record<string, string>): Lines {
  yield* arrowLines({ ...fields, DroppedAttributesCount: part.droppedAttributesCount });
  yield* attributeLines(`${ARROW}Attributes:`, part.attributes);
}

function arrowLines(fields: Record<string, string | number | boolean>): string[] {
  return Object.entries(fields).map(([label, value]) => `${ARROW}${label}: ${value}`);
}

function* logLines(log: LogRecord): Lines {
  yield `ObservedTimestamp: ${timestamp(log.observedTime)}`;
  yield `Timestamp: ${timestamp(log.time)}`;
  yield `SeverityText: ${log.severityText}`;
  yield `SeverityNumber: ${capitalized(SEVERITY_NAMES[log.severityNumber]?.toLowerCase())}(${log.severityNumber})`;
  if (log.eventName) yield `EventName: ${log.eventName}`;
  yield `Body: ${typed(log.body)}`;
  yield* attributeLines('Attributes', log.attributes);
  yield `Trace ID: ${id(log.traceId)}`;
  yield `Span ID: ${id(log.spanId)}`;
  yield `Flags: ${log.flags}`;
}

function* metricLines(metric: Metric): Lines {
  const { data } = metric;
  const type = capitalized(data.type);
  yield 'Descriptor:';
  yield* arrowLines({ Name: metric.name, Description: metric.description, Unit: metric.unit, DataType: type });
  yield* attributeLines(`${ARROW}Metadata`, metric.metadata);
  if (data.type === 'sum') yield `${ARROW}IsMonotonic: ${data.isMonotonic}`;
  if ('temporality' in data) yield `${ARROW}AggregationTemporality: ${capitalized(TEMPORALITIES[data.temporality])}`;
  const title = data.type === 'gauge' || data.type === 'sum' ? 'Number' : type;
  yield* numbered(`${title}DataPoints`, pointsOf(metric), pointLines);
}

function* pointLines(point: Point): Lines {
  yield* attributeLines('Data point attributes', point.attributes);
  yield `StartTimestamp: ${timestamp(point.startTime)}`;
  yield `Timestamp: ${timestamp(point.time)}`;
  if ('count' in point) yield* totalLines(point);
  else if (point.value !== null) yield `Value: ${fixed(point.value)}`;
  if ('quantiles' in point) {
    yield* point.quantiles.map(
      ({ quantile, value }, i) => `QuantileValue #${i}: Quantile ${fixed(quantile)}, Value ${fixed(value)}`,
    );
    return;
  }
  if ('explicitBounds' in point) {
    yield* point.explicitBounds.map((bound, i) => `ExplicitBounds #${i}: ${fixed(bound)}`);
    yield* point.bucketCounts.map((count, i) => `Buckets #${i}, Count: ${count}`);
  }
  if ('scale' in point) yield* exponentialLines(point);
  if (point.exemplars.length > 0) yield 'Exemplars:';
  yield* numbered('Exemplar', point.exemplars, exemplarLines);
}

function* totalLines(point: Partial<DistributionPoint>): Lines {
  for (const key of ['count', 'sum', 'min', 'max'] as const) {
    const value = point[key] ?? null;
    if (value !== null) yield `${capitalized(key)}: ${fixed(value)}`;
  }
}

function* exponentialLines(point: ExponentialHistogramPoint): Lines {
  const { negative, positive } = exponentialBuckets(point);
  for (const { lower, upper, count } of negative) yield `Bucket [${fixed(lower)}, ${fixed(upper)}), Count: ${count}`;
  if (point.zeroCount !== 0n) yield `Bucket [0, 0], Count: ${point.zeroCount}`;
  for (const { lower, upper, count } of positive) yield `Bucket (${fixed(lower)}, ${fixed(upper)}], Count: ${count}`;
}

function* exemplarLines({ traceId, spanId, time, value, filteredAttributes }: Exemplar): Lines {
  yield* arrowLines({ 'Trace ID': id(traceId), 'Span ID': id(spanId), Timestamp: timestamp(time) });
  if (value !== null) yield `${ARROW}Value: ${fixed(value)}`;
  yield* attributeLines(`${ARROW}FilteredAttributes`, filteredAttributes);
}
