import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../ids';
import { SPAN_KINDS, STATUS_CODES, TEMPORALITIES } from '../model';
import type {
  Attribute,
  DistributionPoint,
  Exemplar,
  ExponentialBuckets,
  ExponentialHistogramPoint,
  HistogramPoint,
  LogRecord,
  Metric,
  MetricData,
  NumberPoint,
  NumberValue,
  PointBase,
  Span,
  SummaryPoint,
} from '../model';
import { SEVERITY_NAMES } from '../severity';
import { METRIC_DATA_KEYS } from './envelope';
import type { JsonFields } from './json-fields';
import { readAttributed, readAttributes, readValue } from './read-common';

function readIds(json: JsonFields): { traceId: string; spanId: string } {
  return { traceId: json.id('traceId', TRACE_ID_BYTES), spanId: json.id('spanId', SPAN_ID_BYTES) };
}

export function readSpan(json: JsonFields): Span {
  const status = json.child('status');
  return {
    traceId: json.id('traceId', TRACE_ID_BYTES),
    spanId: json.id('spanId', SPAN_ID_BYTES),
    parentSpanId: json.id('parentSpanId', SPAN_ID_BYTES),
    traceState: json.string('traceState'),
    flags: json.uint32('flags'),
    name: json.string('name'),
    kind: json.enum('kind', 'SPAN_KIND_', SPAN_KINDS),
    startTime: json.uint64('startTimeUnixNano'),
    endTime: json.uint64('endTimeUnixNano'),
    ...readAttributed(json),
    events: json.records('events', (event) => ({
      time: event.uint64('timeUnixNano'),
      name: event.string('name'),
      ...readAttributed(event),
    })),
    droppedEventsCount: json.uint32('droppedEventsCount'),
    links: json.records('links', (link) => ({
      ...readIds(link),
      traceState: link.string('traceState'),
      flags: link.uint32('flags'),
      ...readAttributed(link),
    })),
    droppedLinksCount: json.uint32('droppedLinksCount'),
    statusCode: status.enum('code', 'STATUS_CODE_', STATUS_CODES),
    statusMessage: status.string('message'),
  };
}

export function readLog(json: JsonFields): LogRecord {
  return {
    time: json.uint64('timeUnixNano'),
    observedTime: json.uint64('observedTimeUnixNano'),
    severityNumber: json.enum('severityNumber', 'SEVERITY_NUMBER_', SEVERITY_NAMES),
    severityText: json.string('severityText'),
    body: readValue(json.child('body')),
    ...readAttributed(json),
    flags: json.uint32('flags'),
    ...readIds(json),
    eventName: json.string('eventName'),
  };
}

export function readMetric(json: JsonFields): Metric {
  return {
    name: json.string('name'),
    description: json.string('description'),
    unit: json.string('unit'),
    metadata: readAttributes(json, 'metadata'),
    data: readData(json),
  };
}

function readData(metric: JsonFields): MetricData {
  const found = METRIC_DATA_KEYS.find(([key]) => metric.has(key));
  if (!found) return { type: 'empty', points: [] };
  const [key, type] = found;
  const json = metric.child(key);
  const readNumberPoint = (point: JsonFields): NumberPoint => ({
    ...readPointBase(point),
    value: key === type ? readNumber(point) : readEarlyNumber(point, key),
    exemplars: readExemplars(point),
  });
  const points = <P>(read: (point: JsonFields) => P): P[] => json.records('dataPoints', read);
  const temporality = json.enum('aggregationTemporality', 'AGGREGATION_TEMPORALITY_', TEMPORALITIES);
  switch (type) {
    case 'gauge':
      return { type, points: points(readNumberPoint) };
    case 'sum':
      return { type, temporality, isMonotonic: json.bool('isMonotonic'), points: points(readNumberPoint) };
    case 'histogram':
      return { type, temporality, points: points(readHistogramPoint) };
    case 'exponentialHistogram':
      return { type, temporality, points: points(readExponentialHistogramPoint) };
    case 'summary':
      return { type, points: points(readSummaryPoint) };
  }
}

/** What a point had before it had attributes. */
function readLabel(json: JsonFields): Attribute {
  return { key: json.string('key'), value: json.string('value') };
}

function readPointBase(json: JsonFields): PointBase {
  return {
    attributes:
      json.has('labels') && json.isEmptyList('attributes') ? json.list('labels', readLabel) : readAttributes(json),
    startTime: json.uint64('startTimeUnixNano'),
    time: json.uint64('timeUnixNano'),
    flags: json.uint32('flags'),
  };
}

function readNumber(json: JsonFields): NumberValue {
  return json.has('asInt') ? json.int64('asInt') : json.optionalDouble('asDouble');
}

function readExemplars(json: JsonFields): Exemplar[] {
  return json.records('exemplars', (exemplar) => ({
    time: exemplar.uint64('timeUnixNano'),
    value: readNumber(exemplar),
    ...readIds(exemplar),
    filteredAttributes: readAttributes(exemplar, 'filteredAttributes'),
  }));
}

function readEarlyNumber(json: JsonFields, dataKey: string): NumberValue {
  return dataKey.startsWith('int') ? json.int64('value') : json.double('value');
}

function readDistribution(json: JsonFields): DistributionPoint {
  return {
    ...readPointBase(json),
    count: json.uint64('count'),
    sum: json.optionalDouble('sum'),
    min: json.optionalDouble('min'),
    max: json.optionalDouble('max'),
    exemplars: readExemplars(json),
  };
}

function readHistogramPoint(json: JsonFields): HistogramPoint {
  return {
    ...readDistribution(json),
    bucketCounts: json.uint64s('bucketCounts'),
    explicitBounds: json.doubles('explicitBounds'),
  };
}

function readBuckets(json: JsonFields): ExponentialBuckets {
  return { offset: json.int32('offset'), bucketCounts: json.uint64s('bucketCounts') };
}

function readExponentialHistogramPoint(json: JsonFields): ExponentialHistogramPoint {
  return {
    ...readDistribution(json),
    scale: json.int32('scale'),
    zeroCount: json.uint64('zeroCount'),
    zeroThreshold: json.double('zeroThreshold'),
    positive: readBuckets(json.child('positive')),
    negative: readBuckets(json.child('negative')),
  };
}

function readSummaryPoint(json: JsonFields): SummaryPoint {
  return {
    ...readPointBase(json),
    count: json.uint64('count'),
    sum: json.double('sum'),
    quantiles: json.list('quantileValues', (entry) => ({
      quantile: entry.double('quantile'),
      value: entry.double('value'),
    })),
  };
}
