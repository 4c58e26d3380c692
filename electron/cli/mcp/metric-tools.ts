import { z } from 'zod';
import { countsObservations } from '../../features/metrics/analysis/measures';
import type { ChartResponse } from '../../features/metrics/contract';
import { resultRows, type ResultRow } from '../../features/promql/analysis/result-rows';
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

export const queryPromql = defineTool({
  name: 'query_promql',
  kind: 'metricPoints',
  description: lines(
    "Evaluates PromQL at the time of the session's last point, or over a range. Use it to try a dashboard's or an alert's query.",
    'Names are those that Prometheus gives OTLP metrics: http.server.request.duration in s is http_server_request_duration_seconds_bucket, a counter ends in _total, and the service is job.',
    'To list them: count by (__name__) ({__name__=~".+"})',
  ),
  input: searchInput.extend({
    query: z.string().describe('Such as: sum by (job) (rate(http_server_request_duration_seconds_count[5m]))'),
    range: z.boolean().default(false).describe(`Gives up to ${STEPS} steps in place of one value.`),
    lastSeconds: searchInput.shape.lastSeconds.describe(
      "Ends now, and a range starts this long before. Default: the session's own time.",
    ),
  }),
  async answer(api, args) {
    const { from, limit } = searchParams(args);
    const params = { query: args.query, from, limit, steps: args.range ? STEPS : undefined };
    const { data, total, startMs, endMs, stepMs, notes } = await api.call('GET /api/promql', { params });
    const hasTimes = data.resultType === 'matrix';
    const sampleText = ({ timeMs, text }: ResultRow['samples'][number]): string =>
      clip(text) + (hasTimes ? `@${(timeMs - startMs) / 1000}` : '');
    const rows = resultRows(data).map(({ series, samples }) =>
      row(clip(series, 500), clip(samples.map(sampleText).join(' '), 2000)),
    );
    return lines(
      stepMs > 0
        ? `From ${timeText(startMs)} to ${timeText(endMs)}, every ${stepMs / 1000}s.`
        : `At ${timeText(endMs)}.`,
      hasTimes && `Each value is followed by @ and its seconds after ${timeText(startMs)}.`,
      listing({ noun: 'series', rows, total }),
      ...notes.map((note) => clip(note, 300)),
    );
  },
});
