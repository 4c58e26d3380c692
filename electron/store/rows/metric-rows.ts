import { withPoints } from '../../otlp/batch';
import type { Metric, MetricType, Point } from '../../otlp/model';
import {
  readExponentialHistogramPoint,
  readHistogramPoint,
  readMetric,
  readNumberPoint,
  readSummaryPoint,
} from '../../otlp/protobuf/read-metric';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import {
  writeExponentialHistogramPoint,
  writeHistogramPoint,
  writeMetric,
  writeNumberPoint,
  writeSummaryPoint,
} from '../../otlp/protobuf/write-metric';
import { appendAttributes, readAttributes } from '../database/attribute-columns';
import type { AttributeColumns } from '../database/attribute-columns';
import type { Arrival } from '../database/columns';
import type { TableWriter } from '../database/table-writer';

export interface PointColumns extends AttributeColumns {
  key: bigint;
  source_id: number;
  metric_id: number;
  time: bigint;
  start_time: bigint;
  value: number | null;
  data: Uint8Array;
}

/** The metric without its points. */
export function encodeMetric(metric: Metric): Uint8Array {
  return WireWriter.encode(writeMetric, withPoints(metric, []));
}

export function decodeMetric(data: Uint8Array): Metric {
  return readMetric(new WireReader(data));
}

export function appendMetric(table: TableWriter, id: number, sourceId: number, metric: Metric): void {
  const { data } = metric;
  table.int32(id);
  table.int32(sourceId);
  table.text(metric.name);
  table.text(metric.unit);
  table.text(metric.description);
  table.text(data.type);
  table.int32('temporality' in data ? data.temporality : 0);
  table.boolean(data.type === 'sum' && data.isMonotonic);
  table.blob(encodeMetric(metric));
  table.endRow();
}

export function appendPoint(table: TableWriter, point: Point, metricId: number, arrival: Arrival): void {
  table.int64(arrival.key);
  table.int32(arrival.sourceId);
  table.int32(metricId);
  table.int64(point.time || arrival.now);
  table.int64(point.startTime);
  if ('value' in point && point.value !== null) table.double(Number(point.value));
  else table.null();
  appendAttributes(table, point.attributes);
  table.blob(WireWriter.encode(writePoint, { ...point, attributes: [] }));
  table.endRow();
}

function writePoint(writer: WireWriter, point: Point): void {
  if ('value' in point) writeNumberPoint(writer, point);
  else if ('explicitBounds' in point) writeHistogramPoint(writer, point);
  else if ('scale' in point) writeExponentialHistogramPoint(writer, point);
  else writeSummaryPoint(writer, point);
}

/** A point's `data`: all of it but the attributes. */
export function decodePoint(type: MetricType, data: Uint8Array): Point {
  const reader = new WireReader(data);
  if (type === 'histogram') return readHistogramPoint(reader);
  if (type === 'exponentialHistogram') return readExponentialHistogramPoint(reader);
  return type === 'summary' ? readSummaryPoint(reader) : readNumberPoint(reader);
}

export function readPointRow(type: MetricType, row: PointColumns): Point {
  return { ...decodePoint(type, row.data), attributes: readAttributes(row) };
}
