import {
  newExemplar,
  newExponentialHistogramPoint,
  newHistogramPoint,
  newMetric,
  newNumberPoint,
  newSummaryPoint,
} from '../create';
import type {
  Exemplar,
  ExponentialBuckets,
  ExponentialHistogramPoint,
  HistogramPoint,
  Metric,
  MetricData,
  NumberPoint,
  SummaryPoint,
} from '../model';
import {
  BUCKETS,
  EXEMPLAR,
  EXPONENTIAL_POINT,
  HISTOGRAM_POINT,
  METRIC,
  METRIC_DATA,
  NUMBER_POINT,
  POINT,
  QUANTILE,
  SUMMARY_POINT,
} from './fields';
import { readAttribute } from './read-common';
import type { WireReader } from './wire-reader';

export function readMetric(reader: WireReader): Metric {
  const metric = newMetric();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === METRIC.name) metric.name = reader.string();
    else if (tag === METRIC.description) metric.description = reader.string();
    else if (tag === METRIC.unit) metric.unit = reader.string();
    else if (tag === METRIC.gauge) metric.data = reader.message(readGauge);
    else if (tag === METRIC.sum) metric.data = reader.message(readSum);
    else if (tag === METRIC.histogram) metric.data = reader.message(readHistogram);
    else if (tag === METRIC.exponentialHistogram) metric.data = reader.message(readExponentialHistogram);
    else if (tag === METRIC.summary) metric.data = reader.message(readSummary);
    else if (tag === METRIC.metadata) reader.append(metric.metadata, reader.message(readAttribute));
    else reader.skip(tag);
  }
  return metric;
}

function readGauge(reader: WireReader): MetricData {
  return { type: 'gauge', points: readAggregation(reader, readNumberPoint).points };
}

function readSum(reader: WireReader): MetricData {
  return { type: 'sum', ...readAggregation(reader, readNumberPoint) };
}

function readHistogram(reader: WireReader): MetricData {
  const { temporality, points } = readAggregation(reader, readHistogramPoint);
  return { type: 'histogram', temporality, points };
}

function readExponentialHistogram(reader: WireReader): MetricData {
  const { temporality, points } = readAggregation(reader, readExponentialHistogramPoint);
  return { type: 'exponentialHistogram', temporality, points };
}

function readSummary(reader: WireReader): MetricData {
  return { type: 'summary', points: readAggregation(reader, readSummaryPoint).points };
}

interface Aggregation<P> {
  temporality: number;
  isMonotonic: boolean;
  points: P[];
}

function readAggregation<P>(reader: WireReader, readPoint: (reader: WireReader) => P): Aggregation<P> {
  const data: Aggregation<P> = { temporality: 0, isMonotonic: false, points: [] };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === METRIC_DATA.points) data.points.push(reader.record(readPoint));
    else if (tag === METRIC_DATA.temporality) data.temporality = reader.int32();
    else if (tag === METRIC_DATA.isMonotonic) data.isMonotonic = reader.bool();
    else reader.skip(tag);
  }
  return data;
}

export function readNumberPoint(reader: WireReader): NumberPoint {
  const point = newNumberPoint();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === NUMBER_POINT.attributes) reader.append(point.attributes, reader.message(readAttribute));
    else if (tag === POINT.startTime) point.startTime = reader.fixed64();
    else if (tag === POINT.time) point.time = reader.fixed64();
    else if (tag === NUMBER_POINT.asDouble) point.value = reader.double();
    else if (tag === NUMBER_POINT.exemplars) point.exemplars.push(reader.record(readExemplar));
    else if (tag === NUMBER_POINT.asInt) point.value = reader.sfixed64();
    else if (tag === NUMBER_POINT.flags) point.flags = reader.uint32();
    else reader.skip(tag);
  }
  return point;
}

export function readHistogramPoint(reader: WireReader): HistogramPoint {
  const point = newHistogramPoint();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === HISTOGRAM_POINT.attributes) reader.append(point.attributes, reader.message(readAttribute));
    else if (tag === POINT.startTime) point.startTime = reader.fixed64();
    else if (tag === POINT.time) point.time = reader.fixed64();
    else if (tag === HISTOGRAM_POINT.count) point.count = reader.fixed64();
    else if (tag === HISTOGRAM_POINT.sum) point.sum = reader.double();
    else if (tag === HISTOGRAM_POINT.bucketCounts) reader.packed(point.bucketCounts, () => reader.fixed64());
    else if (tag === HISTOGRAM_POINT.oneBucketCount) reader.append(point.bucketCounts, reader.fixed64());
    else if (tag === HISTOGRAM_POINT.explicitBounds) reader.packed(point.explicitBounds, () => reader.double());
    else if (tag === HISTOGRAM_POINT.oneExplicitBound) reader.append(point.explicitBounds, reader.double());
    else if (tag === HISTOGRAM_POINT.exemplars) point.exemplars.push(reader.record(readExemplar));
    else if (tag === HISTOGRAM_POINT.flags) point.flags = reader.uint32();
    else if (tag === HISTOGRAM_POINT.min) point.min = reader.double();
    else if (tag === HISTOGRAM_POINT.max) point.max = reader.double();
    else reader.skip(tag);
  }
  return point;
}

export function readExponentialHistogramPoint(reader: WireReader): ExponentialHistogramPoint {
  const point = newExponentialHistogramPoint();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === EXPONENTIAL_POINT.attributes) reader.append(point.attributes, reader.message(readAttribute));
    else if (tag === POINT.startTime) point.startTime = reader.fixed64();
    else if (tag === POINT.time) point.time = reader.fixed64();
    else if (tag === EXPONENTIAL_POINT.count) point.count = reader.fixed64();
    else if (tag === EXPONENTIAL_POINT.sum) point.sum = reader.double();
    else if (tag === EXPONENTIAL_POINT.scale) point.scale = reader.sint32();
    else if (tag === EXPONENTIAL_POINT.zeroCount) point.zeroCount = reader.fixed64();
    else if (tag === EXPONENTIAL_POINT.positive) point.positive = reader.message(readBuckets);
    else if (tag === EXPONENTIAL_POINT.negative) point.negative = reader.message(readBuckets);
    else if (tag === EXPONENTIAL_POINT.flags) point.flags = reader.uint32();
    else if (tag === EXPONENTIAL_POINT.exemplars) point.exemplars.push(reader.record(readExemplar));
    else if (tag === EXPONENTIAL_POINT.min) point.min = reader.double();
    else if (tag === EXPONENTIAL_POINT.max) point.max = reader.double();
    else if (tag === EXPONENTIAL_POINT.zeroThreshold) point.zeroThreshold = reader.double();
    else reader.skip(tag);
  }
  return point;
}

function readBuckets(reader: WireReader): ExponentialBuckets {
  const buckets: ExponentialBuckets = { offset: 0, bucketCounts: [] };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === BUCKETS.offset) buckets.offset = reader.sint32();
    else if (tag === BUCKETS.bucketCounts) reader.packed(buckets.bucketCounts, () => reader.uint64());
    else if (tag === BUCKETS.oneBucketCount) reader.append(buckets.bucketCounts, reader.uint64());
    else reader.skip(tag);
  }
  return buckets;
}

export function readSummaryPoint(reader: WireReader): SummaryPoint {
  const point = newSummaryPoint();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === SUMMARY_POINT.attributes) reader.append(point.attributes, reader.message(readAttribute));
    else if (tag === POINT.startTime) point.startTime = reader.fixed64();
    else if (tag === POINT.time) point.time = reader.fixed64();
    else if (tag === SUMMARY_POINT.count) point.count = reader.fixed64();
    else if (tag === SUMMARY_POINT.sum) point.sum = reader.double();
    else if (tag === SUMMARY_POINT.quantiles) reader.append(point.quantiles, reader.message(readQuantile));
    else if (tag === SUMMARY_POINT.flags) point.flags = reader.uint32();
    else reader.skip(tag);
  }
  return point;
}

function readQuantile(reader: WireReader): SummaryPoint['quantiles'][number] {
  const entry: SummaryPoint['quantiles'][number] = { quantile: 0, value: 0 };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === QUANTILE.quantile) entry.quantile = reader.double();
    else if (tag === QUANTILE.value) entry.value = reader.double();
    else reader.skip(tag);
  }
  return entry;
}

function readExemplar(reader: WireReader): Exemplar {
  const exemplar = newExemplar();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === EXEMPLAR.time) exemplar.time = reader.fixed64();
    else if (tag === EXEMPLAR.asDouble) exemplar.value = reader.double();
    else if (tag === EXEMPLAR.spanId) exemplar.spanId = reader.hex();
    else if (tag === EXEMPLAR.traceId) exemplar.traceId = reader.hex();
    else if (tag === EXEMPLAR.asInt) exemplar.value = reader.sfixed64();
    else if (tag === EXEMPLAR.filteredAttributes)
      reader.append(exemplar.filteredAttributes, reader.message(readAttribute));
    else reader.skip(tag);
  }
  return exemplar;
}
