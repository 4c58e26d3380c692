/** What can be drawn for each kind of metric. */
import type { Aggregate, Measure, MetricKind } from '../../../store/settings/schemas/names';

export function isHistogram(kind: MetricKind): boolean {
  return kind === 'histogram' || kind === 'exponentialHistogram';
}

/** The most telling measure comes first. */
export function measuresOf(kind: MetricKind): [Measure, ...Measure[]] {
  if (isHistogram(kind)) return ['percentiles', 'p50', 'p90', 'p99', 'mean', 'rate', 'total', 'sum', 'heatmap'];
  if (kind === 'summary') return ['quantiles', 'mean', 'rate', 'total', 'sum'];
  return kind === 'counter' ? ['rate', 'total'] : ['value'];
}

/** Adding up gauges, such as temperatures, seldom means anything. */
export function defaultAggregate(kind: MetricKind): Aggregate {
  return kind === 'gauge' ? 'avg' : 'sum';
}

/** The other measures merge observations, so there is nothing to choose. */
export function takesAggregate(measure: Measure): boolean {
  return measure === 'value' || measure === 'rate' || isRunningTotal(measure);
}

export function isRunningTotal(measure: Measure): boolean {
  return measure === 'total' || measure === 'sum';
}

/** The rate and the total of a histogram or a summary are those of its count, whatever its unit. */
export function countsObservations(kind: MetricKind, measure: Measure): boolean {
  return (isHistogram(kind) || kind === 'summary') && (measure === 'rate' || measure === 'total');
}

/** What a measure is called where people read it. */
export function measureName(kind: MetricKind, measure: Measure): string {
  if (!countsObservations(kind, measure)) return measure;
  return measure === 'rate' ? 'count rate' : 'count';
}
