/** Reads what series are made of from the stored data of a histogram's or a summary's point. */
import { FLAG_NO_RECORDED_VALUE, type MetricType } from '../../../otlp/model';
import { HISTOGRAM_POINT } from '../../../otlp/protobuf/fields';
import { readSummaryPoint } from '../../../otlp/protobuf/read-metric';
import { WireReader } from '../../../otlp/protobuf/wire-reader';

export interface Distribution {
  isStale: boolean;
  count: number;
  sum: number | null;
  /** The bounds with +Inf last, or the quantiles. */
  steps: number[];
  /** For each step, the count up to it, or the quantile's value. */
  values: number[];
}

/** Without bigints and exemplars, which would take most of a query's time. The store always writes lists packed. */
function readHistogram(reader: WireReader): Distribution {
  const point: Distribution = { isStale: false, count: 0, sum: null, steps: [], values: [] };
  const { steps, values } = point;
  let total = 0;
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === HISTOGRAM_POINT.count) point.count = reader.fixed64AsNumber();
    else if (tag === HISTOGRAM_POINT.sum) point.sum = reader.double();
    else if (tag === HISTOGRAM_POINT.bucketCounts) reader.packed(values, () => (total += reader.fixed64AsNumber()));
    else if (tag === HISTOGRAM_POINT.explicitBounds) reader.packed(steps, () => reader.double());
    else if (tag === HISTOGRAM_POINT.flags) point.isStale = (reader.uint32() & FLAG_NO_RECORDED_VALUE) !== 0;
    else reader.skip(tag);
  }
  if (steps.length > values.length) steps.length = values.length;
  values[steps.length] = point.count;
  steps.push(Infinity);
  return point;
}

export function readDistribution(type: MetricType, data: Uint8Array): Distribution {
  if (type === 'histogram') return readHistogram(new WireReader(data));
  const { flags, count, sum, quantiles } = readSummaryPoint(new WireReader(data));
  return {
    isStale: (flags & FLAG_NO_RECORDED_VALUE) !== 0,
    count: Number(count),
    sum,
    steps: quantiles.map(({ quantile }) => quantile),
    values: quantiles.map(({ value }) => value),
  };
}
