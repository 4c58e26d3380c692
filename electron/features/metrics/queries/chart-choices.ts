/** Fills in what a chart's request leaves open. The chart route and the alert monitor both read through this. */
import type { Database } from '../../../store/database/database';
import type { Measure, MetricKind } from '../../../store/settings/schemas/names';
import { hasValues } from '../analysis/chart';
import type { Chart } from '../analysis/chart';
import { defaultAggregate, isHistogram, measuresOf } from '../analysis/measures';
import { readChart } from './charts';
import type { ChartQuery } from './charts';
import type { StoredMetric } from './series';

type Choices = Pick<ChartQuery, 'measure' | 'aggregate' | 'by'>;
type ChartRequest = Omit<ChartQuery, keyof Choices> & Partial<Choices>;

/** A chart, and how it was drawn. A group's label is the key of one of its points. */
export type DrawnChart = Chart<bigint> & Choices;

/** Some measures allow only one grouping, whatever is asked for. */
export function forcedGrouping(measure?: Measure): 'series' | 'none' | undefined {
  // Reported quantiles can't be merged, and a heatmap has no lines to tell apart.
  if (measure === 'quantiles') return 'series';
  return measure === 'heatmap' ? 'none' : undefined;
}

export function groupingOf(kind: MetricKind, measure: Measure, asked?: Choices['by']): Choices['by'] {
  const by = forcedGrouping(measure) ?? asked ?? (isHistogram(kind) ? 'none' : 'series');
  return by === 'none' ? [] : by;
}

/** The measure must be one of the metric's kind. */
export async function drawChart(database: Database, metric: StoredMetric, request: ChartRequest): Promise<DrawnChart> {
  async function draw(measure: Measure): Promise<DrawnChart> {
    const aggregate = request.aggregate ?? defaultAggregate(metric.kind);
    const choices = { measure, aggregate, by: groupingOf(metric.kind, measure, request.by) };
    return { ...choices, ...(await readChart(database, metric, { ...request, ...choices })) };
  }

  const measures = measuresOf(metric.kind);
  const first = await draw(request.measure ?? measures[0]);
  if (request.measure || first.times.length === 0 || hasValues(first)) return first;

  // A lone point has no rate, and a histogram without bounds no percentiles: show what there is.
  for (const measure of measures.slice(1).filter((other) => ['mean', 'rate', 'total'].includes(other))) {
    const chart = await draw(measure);
    if (hasValues(chart)) return chart;
  }
  return first;
}
