import type {
  Exemplar,
  ExponentialBuckets,
  ExponentialHistogramPoint,
  HistogramPoint,
  Metric,
  MetricData,
  NumberPoint,
  NumberValue,
  PointBase,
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
import type { WireWriter } from './wire-writer';
import { writeAttribute } from './write-common';

export function writeMetric(writer: WireWriter, metric: Metric): void {
  writer.string(METRIC.name, metric.name);
  writer.string(METRIC.description, metric.description);
  writer.string(METRIC.unit, metric.unit);
  if (metric.data.type !== 'empty') writer.message(METRIC[metric.data.type], writeData, metric.data);
  writer.messages(METRIC.metadata, writeAttribute, metric.metadata);
}

function writeData(writer: WireWriter, data: MetricData): void {
  if (data.type === 'histogram') writer.messages(METRIC_DATA.points, writeHistogramPoint, data.points);
  else if (data.type === 'exponentialHistogram')
    writer.messages(METRIC_DATA.points, writeExponentialHistogramPoint, data.points);
  else if (data.type === 'summary') writer.messages(METRIC_DATA.points, writeSummaryPoint, data.points);
  else writer.messages(METRIC_DATA.points, writeNumberPoint, data.points);
  if ('temporality' in data) writer.int32(METRIC_DATA.temporality, data.temporality);
  if (data.type === 'sum') writer.bool(METRIC_DATA.isMonotonic, data.isMonotonic);
}

function writeTimes(writer: WireWriter, point: PointBase): void {
  writer.fixed64(POINT.startTime, point.startTime);
  writer.fixed64(POINT.time, point.time);
}

function writeNumber(writer: WireWriter, tags: typeof NUMBER_POINT | typeof EXEMPLAR, value: NumberValue): void {
  if (typeof value === 'bigint') writer.fixed64(tags.asInt, value, true);
  else writer.optionalDouble(tags.asDouble, value);
}

export function writeNumberPoint(writer: WireWriter, point: NumberPoint): void {
  writeTimes(writer, point);
  writeNumber(writer, NUMBER_POINT, point.value);
  writer.messages(NUMBER_POINT.exemplars, writeExemplar, point.exemplars);
  writer.messages(NUMBER_POINT.attributes, writeAttribute, point.attributes);
  writer.uint32(NUMBER_POINT.flags, point.flags);
}

export function writeHistogramPoint(writer: WireWriter, point: HistogramPoint): void {
  writeTimes(writer, point);
  writer.fixed64(HISTOGRAM_POINT.count, point.count);
  writer.optionalDouble(HISTOGRAM_POINT.sum, point.sum);
  writer.packedFixed64(HISTOGRAM_POINT.bucketCounts, point.bucketCounts);
  writer.packedDoubles(HISTOGRAM_POINT.explicitBounds, point.explicitBounds);
  writer.messages(HISTOGRAM_POINT.exemplars, writeExemplar, point.exemplars);
  writer.messages(HISTOGRAM_POINT.attributes, writeAttribute, point.attributes);
  writer.uint32(HISTOGRAM_POINT.flags, point.flags);
  writer.optionalDouble(HISTOGRAM_POINT.min, point.min);
  writer.optionalDouble(HISTOGRAM_POINT.max, point.max);
}

export function writeExponentialHistogramPoint(writer: WireWriter, point: ExponentialHistogramPoint): void {
  writer.messages(EXPONENTIAL_POINT.attributes, writeAttribute, point.attributes);
  writeTimes(writer, point);
  writer.fixed64(EXPONENTIAL_POINT.count, point.count);
  writer.optionalDouble(EXPONENTIAL_POINT.sum, point.sum);
  writer.sint32(EXPONENTIAL_POINT.scale, point.scale);
  writer.fixed64(EXPONENTIAL_POINT.zeroCount, point.zeroCount);
  writer.message(EXPONENTIAL_POINT.positive, writeBuckets, point.positive);
  writer.message(EXPONENTIAL_POINT.negative, writeBuckets, point.negative);
  writer.uint32(EXPONENTIAL_POINT.flags, point.flags);
  writer.messages(EXPONENTIAL_POINT.exemplars, writeExemplar, point.exemplars);
  writer.optionalDouble(EXPONENTIAL_POINT.min, point.min);
  writer.optionalDouble(EXPONENTIAL_POINT.max, point.max);
  writer.double(EXPONENTIAL_POINT.zeroThreshold, point.zeroThreshold);
}

function writeBuckets(writer: WireWriter, buckets: ExponentialBuckets): void {
  writer.sint32(BUCKETS.offset, buckets.offset);
  writer.packedUint64(BUCKETS.bucketCounts, buckets.bucketCounts);
}

export function writeSummaryPoint(writer: WireWriter, point: SummaryPoint): void {
  writeTimes(writer, point);
  writer.fixed64(SUMMARY_POINT.count, point.count);
  writer.double(SUMMARY_POINT.sum, point.sum);
  writer.messages(SUMMARY_POINT.quantiles, writeQuantile, point.quantiles);
  writer.messages(SUMMARY_POINT.attributes, writeAttribute, point.attributes);
  writer.uint32(SUMMARY_POINT.flags, point.flags);
}

function writeQuantile(writer: WireWriter, { quantile, value }: SummaryPoint['quantiles'][number]): void {
  writer.double(QUANTILE.quantile, quantile);
  writer.double(QUANTILE.value, value);
}

function writeExemplar(writer: WireWriter, exemplar: Exemplar): void {
  writer.fixed64(EXEMPLAR.time, exemplar.time);
  writeNumber(writer, EXEMPLAR, exemplar.value);
  writer.hex(EXEMPLAR.spanId, exemplar.spanId);
  writer.hex(EXEMPLAR.traceId, exemplar.traceId);
  writer.messages(EXEMPLAR.filteredAttributes, writeAttribute, exemplar.filteredAttributes);
}
