/** Python's console exporter prints metrics much as OTLP does, but with plain values, and without naming their type. */
import { newResource } from '../../otlp/create';
import { padId, SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../otlp/ids';
import { JsonFields } from '../../otlp/json/json-fields';
import type {
  Batch,
  DistributionPoint,
  Exemplar,
  ExponentialBuckets,
  ExponentialHistogramPoint,
  HistogramPoint,
  MetricData,
  NumberValue,
  PointBase,
} from '../../otlp/model';
import { untypedAttributes } from '../untyped-json';
import { readPythonScope } from './python';

function valueOf(json: JsonFields): NumberValue {
  return typeof json.raw('value') === 'bigint' ? json.int64('value') : json.optionalDouble('value');
}

/** An exemplar's ids are printed in decimal. */
function idAt(json: JsonFields, key: string, bytes: number): string {
  const id = json.raw(key);
  return typeof id === 'bigint' && id > 0n ? padId(id.toString(16), bytes) : '';
}

function readPoint(json: JsonFields): PointBase & { exemplars: Exemplar[] } {
  return {
    attributes: untypedAttributes(json.raw('attributes')),
    startTime: json.uint64('start_time_unix_nano'),
    time: json.uint64('time_unix_nano'),
    flags: json.uint32('flags'),
    exemplars: json.list('exemplars', (exemplar) => ({
      time: exemplar.uint64('time_unix_nano'),
      value: valueOf(exemplar),
      traceId: idAt(exemplar, 'trace_id', TRACE_ID_BYTES),
      spanId: idAt(exemplar, 'span_id', SPAN_ID_BYTES),
      filteredAttributes: untypedAttributes(exemplar.raw('filtered_attributes')),
    })),
  };
}

function readDistribution(json: JsonFields): DistributionPoint {
  const [sum = null, min = null, max = null] = ['sum', 'min', 'max'].map((key) => json.optionalDouble(key));
  return { ...readPoint(json), count: json.uint64('count'), sum, min, max };
}

function readData(json: JsonFields): MetricData {
  const points = json.records('data_points', (point) => point);
  const temporality = json.int32('aggregation_temporality');
  if (points[0]?.has('scale')) {
    const buckets = (side: JsonFields): ExponentialBuckets => ({
      offset: side.int32('offset'),
      bucketCounts: side.uint64s('bucket_counts'),
    });
    const read = (point: JsonFields): ExponentialHistogramPoint => ({
      ...readDistribution(point),
      scale: point.int32('scale'),
      zeroCount: point.uint64('zero_count'),
      zeroThreshold: 0,
      positive: buckets(point.child('positive')),
      negative: buckets(point.child('negative')),
    });
    return { type: 'exponentialHistogram', temporality, points: points.map(read) };
  }
  if (points[0]?.has('bucket_counts')) {
    const read = (point: JsonFields): HistogramPoint => ({
      ...readDistribution(point),
      bucketCounts: point.uint64s('bucket_counts'),
      explicitBounds: point.doubles('explicit_bounds'),
    });
    return { type: 'histogram', temporality, points: points.map(read) };
  }
  const numbers = points.map((point) => ({ ...readPoint(point), value: valueOf(point) }));
  if (!json.has('is_monotonic')) return { type: 'gauge', points: numbers };
  return { type: 'sum', temporality, isMonotonic: json.bool('is_monotonic'), points: numbers };
}

export function readPythonMetrics(raw: unknown): Batch {
  const resources = new JsonFields(raw).records('resource_metrics', (group) => ({
    resource: { ...newResource(), attributes: untypedAttributes(group.child('resource').raw('attributes')) },
    schemaUrl: group.string('schema_url'),
    scopes: group.records('scope_metrics', (scoped) => ({
      scope: readPythonScope(scoped.child('scope')),
      schemaUrl: scoped.string('schema_url'),
      items: scoped.records('metrics', (metric) => ({
        name: metric.string('name'),
        description: metric.string('description'),
        unit: metric.string('unit'),
        metadata: [],
        data: readData(metric.child('data')),
      })),
    })),
  }));
  return { signal: 'metrics', resources };
}
