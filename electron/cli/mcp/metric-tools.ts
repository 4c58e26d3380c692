import { z } from 'zod';
import { countsObservations } from '../../features/metrics/analysis/measures';
import type { ChartResponse } from '../../features/metrics/contract';
import { AGGREGATES, MEASURES, METRIC_KINDS } from '../../store/settings/schemas/names';
import { clip, lines, listing, numberText, row, timeText } from './answer';
import { nothingFound } from './search-hints';
import { defineTool, searchInput, searchParams } from './tool';

const STEPS = 24;

export const listMetrics = defineTool({
  name: 'list_metrics',
  kind: 'metricPoints',
  description: 'Lists metrics by service and name. query_metric gives the values of one.',
  input: searchInput,
  async answer(api, args) {
    const { metrics, total } = await api.call('GET /api/metrics', { params: searchParams(args) });
    if (total === 0) return nothingFound(api, 'metrics', searchParams(args));
    const rows = metrics.map(({ service, name, kind, unit, seriesCount, description }) =>
      row(
        `${clip(service)}: ${clip(name, 255)}`,
        kind,
        unit && `unit ${clip(unit)}`,
        `${seriesCount} series`,
        clip(description),
      ),
    );
    return listing({ noun: 'metrics', rows, total });
  },
});

function groupText({ label, seriesCount, lines: drawn }: ChartResponse['groups'][number]): string {
  const name = clip(label.map(({ key, value }) => `${key}=${value}`).join(' '), 300) || 'all';
  const valuesText = (values: (number | null)[]): string =>
    values.map((value) => (value === null ? '-' : numberText(value))).join(' ');
  return lines(
    `${name} (${seriesCount} series)`,
    ...drawn.map(({ statistic, values }) => `  ${statistic || 'values'}: ${valuesText(values)}`),
  );
}

export const queryMetric = defineTool({
  name: 'query_metric',
  kind: 'metricPoints',
  description: `Gives a metric over time, in at most ${STEPS} steps. The query filters its series; the highest come first.`,
  input: searchInput.extend({
    name: z.string(),
    measure: z
      .enum(MEASURES)
      .exclude(['heatmap'])
      .optional()
      .describe(
        'Default: what suits its kind. rate is per second. For a histogram or summary, rate and total count observations, and sum adds up their values.',
      ),
    groupBy: z.array(z.string()).max(20).optional().describe('Attribute keys. An empty list merges all series.'),
    aggregate: z.enum(AGGREGATES).optional().describe('How the series of a group are merged.'),
    kind: z.enum(METRIC_KINDS).optional().describe('With unit: needed only where metrics share a name.'),
    unit: z.string().optional(),
  }),
  async answer(api, args) {
    const { name, measure, aggregate, kind, unit, groupBy } = args;
    const params = {
      ...searchParams(args),
      name,
      measure,
      aggregate,
      kind,
      unit,
      by: groupBy && JSON.stringify(groupBy),
      steps: STEPS,
    };
    const { times, groups, rest, ...chart } = await api.call('GET /api/metrics/chart', { params });
    const [first] = times;
    if (first === undefined) return 'No points match.';
    return lines(
      row(
        clip(name, 255),
        chart.kind,
        chart.unit && `unit ${clip(chart.unit)}`,
        `measure ${chart.measure}`,
        countsObservations(chart.kind, chart.measure) && 'counts observations (measure sum adds up their values)',
        `merged by ${chart.aggregate}`,
      ),
      `Steps end at these seconds after ${timeText(first)}: ${times.map((time) => numberText((time - first) / 1000)).join(' ')}`,
      chart.isDownsampled && 'Each step sums up several reports. A shorter lastSeconds gives finer steps.',
      chart.writerCount > 1 &&
        `${chart.writerCount} processes share one resource, and are told apart by start time. Set service.instance.id to see each.`,
      listing({ noun: 'groups', rows: groups.map(groupText), total: groups.length + rest.groups }),
    );
  },
});
