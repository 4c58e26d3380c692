/** Editors that add a metric, which the statements of the same group then see too. */
import { distinctAttributes, toAttributes } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import { newMetric, newNumberPoint } from '../../../otlp/create';
import { TEMPORALITY_CUMULATIVE } from '../../../otlp/model';
import type { Attribute, Metric, MetricData, NumberPoint, NumberValue, Point } from '../../../otlp/model';
import type { Target } from '../../component/ottl';
import { fail } from '../../component/ottl/error';
import {
  bool,
  define,
  doubles,
  fixedText,
  onlyIn,
  optional,
  parameter,
  text,
} from '../../component/ottl/functions/define';
import type { Functions, OttlFunction } from '../../component/ottl/functions/define';
import { asNumber } from '../../component/ottl/values';
import { percentileOf } from './buckets';
import { metricOf, temporality } from './metric-editors';

/** A copy that meets the condition for copying would be copied for ever. */
const MAX_GENERATION = 4;
const generations = new WeakMap<Metric, number>();

function addMetric(target: Target, added: Metric): void {
  const generation = (generations.get(metricOf(target)) ?? 0) + 1;
  if (generation > MAX_GENERATION) fail('the statement keeps matching the metrics that it makes; narrow its "where"');
  generations.set(added, generation);
  target.scoped?.items.push(added);
}

function addDerived(target: Target, suffix: string, data: MetricData, fields?: Partial<Metric>): void {
  const { name, description, unit } = metricOf(target);
  if (data.points.length === 0) return;
  addMetric(target, { ...newMetric(), name: name + suffix, description, unit, data, ...fields });
}

function pointLike({ attributes, startTime, time }: Point, value: NumberValue, extra: Attribute[] = []): NumberPoint {
  return {
    ...newNumberPoint(),
    attributes: distinctAttributes([...deepCopy(attributes), ...extra]),
    startTime,
    time,
    value,
  };
}

type Measure = (point: Point) => NumberValue;

const MEASURES = {
  count: (point) => ('count' in point ? BigInt.asIntN(64, point.count) : null),
  sum: (point) => ('sum' in point ? point.sum : null),
  mean: (point) => ('sum' in point && point.sum !== null && point.count > 0n ? point.sum / Number(point.count) : null),
} satisfies Record<string, Measure>;

function measured(metric: Metric, measure: Measure): NumberPoint[] {
  return pointsOf(metric).flatMap((point) => {
    const value = measure(point);
    return value === null ? [] : [pointLike(point, value)];
  });
}

function distributionOf(target: Target): Metric {
  const metric = metricOf(target);
  if (['histogram', 'exponentialHistogram', 'summary'].includes(metric.data.type)) return metric;
  return fail(`expected a histogram or a summary but got a metric of type ${metric.data.type}`);
}

function extraction(measure: 'count' | 'sum', fields?: Partial<Metric>): OttlFunction {
  return define([bool('monotonic'), optional(fixedText('suffix'), `_${measure}`)], (isMonotonic, suffix, target) => {
    const metric = distributionOf(target);
    const temporality = 'temporality' in metric.data ? metric.data.temporality : TEMPORALITY_CUMULATIVE;
    const points = measured(metric, MEASURES[measure]);
    addDerived(target, suffix, { type: 'sum', temporality, isMonotonic, points }, fields);
  });
}

function summaryConversion(measure: 'count' | 'sum'): OttlFunction {
  return define(
    [temporality, bool('monotonic'), optional(fixedText('suffix'), `_${measure}`)],
    (temporality, isMonotonic, suffix, target) => {
      const metric = metricOf(target);
      if (metric.data.type !== 'summary') return;
      addDerived(target, suffix, {
        type: 'sum',
        temporality,
        isMonotonic,
        points: measured(metric, MEASURES[measure]),
      });
    },
  );
}

const percentile = parameter((value) => {
  const percent = asNumber(value);
  return percent > 0 && percent < 100 ? percent : fail('expected a number between 0 and 100');
});

export const derivedMetricEditors: Functions = {
  ...onlyIn('metric', {
    convert_summary_quantile_val_to_gauge: define(
      [optional(fixedText('attribute_key'), 'quantile'), optional(fixedText('suffix'), '.quantiles')],
      (key, suffix, target) => {
        const { data } = metricOf(target);
        if (data.type !== 'summary') return;
        const points = data.points.flatMap((point) =>
          point.quantiles.map(({ quantile, value }) => pointLike(point, value, toAttributes({ [key]: quantile }))),
        );
        addDerived(target, suffix, { type: 'gauge', points });
      },
    ),
    copy_metric: define(
      [optional(text('name')), optional(text('description')), optional(text('unit'))],
      (name, description, unit, target) => {
        const copy = deepCopy(metricOf(target));
        copy.name = name ?? copy.name;
        copy.description = description ?? copy.description;
        copy.unit = unit ?? copy.unit;
        addMetric(target, copy);
      },
    ),
    extract_avg_metric: {
      isTooNew: true,
      ...define([optional(fixedText('suffix'), '_avg')], (suffix, target) =>
        addDerived(target, suffix, { type: 'gauge', points: measured(distributionOf(target), MEASURES.mean) }),
      ),
    },
    extract_count_metric: extraction('count', { unit: '1' }),
    extract_percentile_metric: define(
      [doubles(percentile('percentile')), optional(fixedText('suffix'))],
      (percent, suffix, target) => {
        const metric = metricOf(target);
        const points = measured(metric, (point) => percentileOf(point, percent));
        const description = metric.description ? `${metric.description} (p${percent})` : `p${percent}`;
        addDerived(target, suffix || `_p${percent}`, { type: 'gauge', points }, { description });
      },
    ),
    extract_sum_metric: extraction('sum'),
  }),
  ...onlyIn('datapoint', {
    convert_summary_count_val_to_sum: summaryConversion('count'),
    convert_summary_sum_val_to_sum: summaryConversion('sum'),
  }),
};
