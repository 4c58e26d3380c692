import { pointsOf, withPoints } from '../../../../otlp/batch';
import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../../../otlp/ids';
import type * as model from '../../../../otlp/model';
import { METRIC_TYPES } from '../enums';
import { asBool, asDouble, asInt, asList, asNumber, type OttlValue } from '../values';
import {
  idFields,
  intField,
  listField,
  mapField,
  partField,
  signed32,
  textField,
  timeFields,
  uint64Field,
} from './fields';
import type { Field, Fields } from './fields';

/** A field that only some types of point or metric have. On the others it reads as nil, and setting it does nothing. */
function ifPresent<Owner, Part>(partOf: (owner: Owner) => Part | false, field: Field<Part>): Field<Owner> {
  return {
    get(owner, target) {
      const part = partOf(owner);
      return part === false ? null : field.get(part, target);
    },
    set(owner, value, target) {
      const part = partOf(owner);
      if (part !== false) field.set?.(part, value, target);
    },
  };
}

type Numeric = { value: model.NumberValue };

/** As in the Collector, a value of the other type reads as zero. */
const doubleValue: Field<Numeric> = {
  get: ({ value }) => (typeof value === 'number' ? value : 0),
  set: (owner, value) => (owner.value = asDouble(value)),
};
const intValue: Field<Numeric> = {
  get: ({ value }) => (typeof value === 'bigint' ? value : 0n),
  set: (owner, value) => (owner.value = asInt(value)),
};

const asCount = (value: OttlValue): bigint => BigInt.asUintN(64, asInt(value));

const bucketCounts: Field<{ bucketCounts: bigint[] }> = {
  get: (owner) => [...owner.bucketCounts],
  set: (owner, value) => (owner.bucketCounts = asList(value ?? []).map(asCount)),
};

function bucketFields(side: 'positive' | 'negative'): Fields<model.Point> {
  const bucketsOf = (point: model.Point): model.ExponentialBuckets | false => 'scale' in point && point[side];
  return {
    [side]: ifPresent(
      bucketsOf,
      partField(
        'buckets',
        (buckets) => buckets,
        (buckets, other) => Object.assign(buckets, other),
      ),
    ),
    [`${side}.offset`]: ifPresent(bucketsOf, intField('offset', signed32)),
    [`${side}.bucket_counts`]: ifPresent(bucketsOf, bucketCounts),
  };
}

export const exemplarFields: Fields<model.Exemplar> = {
  ...timeFields('time', 'time'),
  ...idFields('trace_id', 'traceId', TRACE_ID_BYTES),
  ...idFields('span_id', 'spanId', SPAN_ID_BYTES),
  filtered_attributes: mapField('filteredAttributes'),
  double_value: doubleValue,
  int_value: intValue,
};

export const dataPointFields: Fields<model.Point> = {
  ...timeFields('start_time', 'startTime'),
  ...timeFields('time', 'time'),
  ...bucketFields('positive'),
  ...bucketFields('negative'),
  attributes: mapField('attributes'),
  flags: intField('flags'),
  value_double: ifPresent((point) => 'value' in point && point, doubleValue),
  value_int: ifPresent((point) => 'value' in point && point, intValue),
  count: ifPresent((point) => 'count' in point && point, uint64Field('count')),
  sum: ifPresent((point) => 'sum' in point && point, {
    get: (point) => point.sum ?? 0,
    set: (point, value) => (point.sum = asDouble(value)),
  }),
  bucket_counts: ifPresent((point) => 'bucketCounts' in point && point, bucketCounts),
  explicit_bounds: ifPresent((point) => 'explicitBounds' in point && point, {
    get: (point) => [...point.explicitBounds],
    set: (point, value) => (point.explicitBounds = asList(value ?? []).map(asNumber)),
  }),
  scale: ifPresent((point) => 'scale' in point && point, intField('scale', signed32)),
  zero_count: ifPresent((point) => 'zeroCount' in point && point, uint64Field('zeroCount')),
  exemplars: ifPresent(
    (point) => 'exemplars' in point && point,
    listField<{ exemplars: model.Exemplar[] }, 'exemplars'>('exemplars'),
  ),
  quantile_values: ifPresent(
    (point) => 'quantiles' in point && point,
    listField<model.SummaryPoint, 'quantiles'>('quantiles'),
  ),
};

export const metricFields: Fields<model.Metric> = {
  name: textField('name'),
  description: textField('description'),
  unit: textField('unit'),
  metadata: mapField('metadata'),
  type: { get: ({ data }) => BigInt(METRIC_TYPES.indexOf(data.type)) },
  aggregation_temporality: ifPresent(({ data }) => 'temporality' in data && data, intField('temporality', signed32)),
  is_monotonic: ifPresent(({ data }) => data.type === 'sum' && data, {
    get: (data) => data.isMonotonic,
    set: (data, value) => (data.isMonotonic = asBool(value)),
  }),
  data_points: ifPresent(
    (metric) => metric.data.type !== 'empty' && metric,
    partField('points', pointsOf, (metric, points) => (metric.data = withPoints(metric, points).data)),
  ),
};
