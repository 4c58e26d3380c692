import { getAttribute, removeAttributes, setAttribute } from '../../../otlp/attributes';
import { pointsOf, withPoints } from '../../../otlp/batch';
import type { Metric, NumberValue, Point } from '../../../otlp/model';
import type { ProcessorContext } from '../../component/contract';
import { truncateToInt64 } from '../../component/go-numbers';
import { bucketIndex } from '../../component/histograms/exponential-buckets';
import { aggregate } from './aggregate';
import type { Operation } from './config';

type OperationOf<Action> = Extract<Operation, { action: Action }>;

/** A label's text; a value of another type reads as empty. */
export function labelOf({ attributes }: Point, key: string): string | undefined {
  const value = getAttribute(attributes, key);
  return value === undefined || typeof value === 'string' ? value : '';
}

/** Operations that edit single points apply to the `selected` ones; the others only when the metric matched whole. */
export function applyOperation(
  operation: Operation,
  metric: Metric,
  { selected, isWhole }: { selected: Point[]; isWhole: boolean },
  context: ProcessorContext,
): Metric {
  switch (operation.action) {
    case 'update_label':
      for (const point of selected) updateLabel(point, operation);
      return metric;
    case 'toggle_scalar_data_type':
      selected.forEach(toggleType);
      return metric;
    case 'experimental_scale_value':
      for (const point of selected) scalePoint(point, operation.experimental_scale);
      return metric;
    case 'add_label':
      if (isWhole) for (const point of pointsOf(metric)) addLabel(point, operation);
      return metric;
    case 'delete_label_value':
      return isWhole ? deletePoints(metric, operation, context) : metric;
    default:
      return isWhole ? aggregateLabels(metric, operation, context) : metric;
  }
}

function addLabel(point: Point, { new_label: key, new_value: value }: OperationOf<'add_label'>): void {
  if (labelOf(point, key) === undefined) point.attributes.push({ key, value });
}

function updateLabel({ attributes }: Point, operation: OperationOf<'update_label'>): void {
  const { label, value_actions: changes } = operation;
  const key = operation.new_label || label;
  const value = getAttribute(attributes, label);
  if (value === undefined) return;
  setAttribute(
    attributes,
    key,
    changes.findLast((change) => change.value === (typeof value === 'string' ? value : ''))?.new_value ?? value,
  );
  if (key !== label) removeAttributes(attributes, (attribute) => attribute.key === label);
}

function deletePoints(metric: Metric, operation: OperationOf<'delete_label_value'>, context: ProcessorContext): Metric {
  const { label, label_value: value } = operation;
  const kept = pointsOf(metric).filter((point) => {
    const isKept = labelOf(point, label) !== value;
    if (!isKept) context.explain(point, `delete_label_value: ${label} is ${value}`);
    return isKept;
  });
  return withPoints(metric, kept);
}

function aggregateLabels(
  metric: Metric,
  operation: OperationOf<'aggregate_labels' | 'aggregate_label_values'>,
  context: ProcessorContext,
): Metric {
  if (metric.data.type === 'summary') {
    context.logger.warn(`${operation.action} skips ${metric.name}: summaries cannot be aggregated`);
    return metric;
  }
  for (const point of pointsOf(metric)) {
    if (operation.action === 'aggregate_labels') {
      removeAttributes(point.attributes, ({ key }) => !operation.label_set.includes(key));
    } else if (operation.aggregated_values.some((value) => value === labelOf(point, operation.label))) {
      setAttribute(point.attributes, operation.label, operation.new_value);
    }
  }
  const merged = aggregate(metric, operation.aggregation_type);
  explainMissing(pointsOf(metric), pointsOf(merged), `merged by ${operation.action}`, context);
  return merged;
}

export function explainMissing(before: Point[], after: Point[], reason: string, context: ProcessorContext): void {
  const kept = new Set(after);
  for (const point of before) if (!kept.has(point)) context.explain(point, reason);
}

function toggleType(point: Point): void {
  if (!('value' in point) || point.value === null) return;
  point.value = typeof point.value === 'bigint' ? Number(point.value) : truncateToInt64(point.value);
}

function scaled(value: NumberValue, factor: number): NumberValue {
  return typeof value === 'bigint' ? truncateToInt64(Number(value) * factor) : value && value * factor;
}

function scalePoint(point: Point, factor: number): void {
  if ('value' in point) point.value = scaled(point.value, factor);
  if (!('min' in point)) return;
  for (const key of ['sum', 'min', 'max'] as const) point[key] &&= point[key] * factor;
  for (const exemplar of point.exemplars) exemplar.value = scaled(exemplar.value, factor);
  if ('explicitBounds' in point) {
    point.explicitBounds = point.explicitBounds.map((bound) => bound * factor);
    return;
  }
  point.zeroThreshold *= factor;
  // Bounds are fixed by the scale, so the buckets move to where the middle of the first one lands.
  const shift = bucketIndex(((1 + 2 ** (2 ** -point.scale)) / 2) * factor, point.scale);
  for (const side of [point.positive, point.negative]) {
    if (side.bucketCounts.length > 0 && Number.isFinite(shift)) side.offset += shift;
  }
}
