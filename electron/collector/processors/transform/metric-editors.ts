/** Editors that change the metric at hand. */
import { removeAttributes } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import { TEMPORALITY_CUMULATIVE, TEMPORALITY_DELTA } from '../../../otlp/model';
import type { Attribute, Metric, NumberValue, Point } from '../../../otlp/model';
import type { Target } from '../../component/ottl';
import { fail } from '../../component/ottl/error';
import {
  bool,
  choice,
  define,
  doubles,
  fixedText,
  fixedTexts,
  literalOf,
  number,
  writtenOut,
  onlyIn,
  optional,
  parameter,
  text,
} from '../../component/ottl/functions/define';
import type { Functions } from '../../component/ottl/functions/define';
import { asList, asNumber } from '../../component/ottl/values';
import { warn, warnRefused } from '../../component/ottl/warnings';
import { aggregate as mergePoints } from '../metrics-transform/aggregate';
import type { AggregationType } from '../metrics-transform/config';
import { DISTRIBUTIONS, keepBounds, toExplicit } from './buckets';

const BOUND_TOLERANCE = 1e-12;
const BAD_LIMIT = 'the number of buckets must be a whole number above zero';
const isBucketLimit = (value: number): boolean => Number.isInteger(value) && value >= 1;

export const metricOf = (target: Target): Metric => target.metric ?? fail('there is no metric here');

export const temporality = writtenOut(
  parameter((value) => {
    if (value === 'delta') return TEMPORALITY_DELTA;
    return value === 'cumulative' ? TEMPORALITY_CUMULATIVE : fail('expected "delta" or "cumulative"');
  })('string_agg_temp'),
);

const risingBounds = parameter((value) => {
  const bounds = asList(value).map(asNumber);
  if (bounds.some((bound, index) => bound <= (bounds[index - 1] ?? -Infinity))) {
    warn('the bounds are put in rising order here; the Collector keeps them as they are');
  }
  return bounds.length > 0 ? [...new Set(bounds)].sort((a, b) => a - b) : fail('expected at least one bound');
});

const aggregation = choice('aggregation_function', ['sum', 'mean', 'min', 'max', 'median', 'count']);

function aggregate(target: Target, how: AggregationType, relabel: (attributes: Attribute[]) => void): void {
  const metric = metricOf(target);
  if (metric.data.type === 'summary') fail('a summary can not be aggregated');
  for (const { attributes } of pointsOf(metric)) relabel(attributes);
  metric.data = mergePoints(metric, how).data;
  // The Collector builds the metric anew, without this.
  metric.metadata = [];
}

function scalePoint(point: Point, factor: number): void {
  const times = (value: number | null): number | null => value && value * factor;
  const scaled = (value: NumberValue): NumberValue =>
    typeof value === 'bigint' ? BigInt.asIntN(64, BigInt(Math.trunc(Number(value) * factor))) : times(value);
  if ('value' in point) point.value = scaled(point.value);
  else if ('quantiles' in point) {
    point.sum *= factor;
    for (const quantile of point.quantiles) quantile.value *= factor;
  } else if ('explicitBounds' in point) {
    [point.sum, point.min, point.max] = [times(point.sum), times(point.min), times(point.max)];
    point.explicitBounds = point.explicitBounds.map((bound) => bound * factor);
    for (const exemplar of point.exemplars) exemplar.value = scaled(exemplar.value);
  } else fail('an exponential histogram can not be scaled');
}

export const metricEditors: Functions = {
  ...onlyIn('metric', {
    aggregate_on_attribute_value: define(
      [aggregation, fixedText('attribute'), fixedTexts('values'), fixedText('new_value')],
      (how, key, values, newValue, target) =>
        aggregate(target, how, (attributes) => {
          for (const entry of attributes) {
            if (entry.key === key && values.some((value) => value === entry.value)) entry.value = newValue;
          }
        }),
    ),
    aggregate_on_attributes: define([aggregation, optional(fixedTexts('attributes'))], (how, keys, target) =>
      aggregate(target, how, (attributes) => keys && removeAttributes(attributes, ({ key }) => !keys.includes(key))),
    ),
    convert_exponential_histogram_to_histogram: {
      ...define(
        [choice('distribution_fn', DISTRIBUTIONS), doubles(risingBounds('explicit_bounds'))],
        (distribution, bounds, target) => {
          const metric = metricOf(target);
          if (metric.data.type !== 'exponentialHistogram') return;
          const points = metric.data.points.map((point) => toExplicit(point, bounds, distribution));
          metric.data = { type: 'histogram', temporality: metric.data.temporality, points };
        },
      ),
      review: () =>
        warn(
          "the Collector's histogram differs: it has no bucket above the last bound, leaves out negative values and mostly zeros, and puts some counts a bucket too low",
        ),
    },
    convert_gauge_to_sum: define([temporality, bool('monotonic')], (temporality, isMonotonic, { metric }) => {
      if (metric?.data.type !== 'gauge') return;
      metric.data = { type: 'sum', temporality, isMonotonic, points: metric.data.points };
    }),
    convert_sum_to_gauge: define([], ({ metric }) => {
      if (metric?.data.type === 'sum') metric.data = { type: 'gauge', points: metric.data.points };
    }),
    scale_metric: define([doubles(number('multiplier')), optional(text('unit'))], (factor, unit, target) => {
      const metric = metricOf(target);
      for (const point of pointsOf(metric)) scalePoint(point, factor);
      metric.unit = unit ?? metric.unit;
    }),
  }),
  ...onlyIn('datapoint', {
    merge_histogram_buckets: {
      ...define(
        [number('target_value'), optional(choice('method', ['remove_explicit_bound', 'limit_buckets']))],
        (value, method, { datapoint: point }) => {
          if (!point || !('explicitBounds' in point)) return;
          if (method !== 'limit_buckets')
            return keepBounds(point, (bound) => Math.abs(bound - value) > BOUND_TOLERANCE);
          if (!isBucketLimit(value)) fail(BAD_LIMIT);
          const bucketsPerBucket = Math.ceil(point.bucketCounts.length / value);
          keepBounds(point, (_, index) => (index + 1) % bucketsPerBucket === 0);
        },
      ),
      review(args) {
        const limit = literalOf(args.get('target_value')) ?? 1;
        if (literalOf(args.get('method')) === 'limit_buckets' && !isBucketLimit(Number(limit))) warnRefused(BAD_LIMIT);
      },
    },
  }),
};
