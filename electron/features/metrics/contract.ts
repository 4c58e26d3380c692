import { z } from 'zod';
import { AGGREGATES, MEASURES, METRIC_KINDS } from '../../store/settings/schemas/names';
import { pinnedChart } from '../../store/settings/schemas/pinned-charts';
import { limitParam, Nanos, searchParams } from '../common/contract';
import type { Routes } from '../common/route';

const Kind = z.enum(METRIC_KINDS);

/** One name with two kinds or units is two metrics. */
const MetricId = z.object({ service: z.string(), name: z.string(), kind: Kind, unit: z.string() });
export type MetricId = z.infer<typeof MetricId>;

const MetricRow = MetricId.extend({
  description: z.string(),
  temporality: z
    .enum(['', 'delta', 'cumulative', 'mixed'])
    .describe('Empty for gauges and summaries; `mixed` when series differ'),
  seriesCount: z.number(),
  pointCount: z.number(),
  lastTime: Nanos,
}).meta({ id: 'Metric' });
export type MetricRow = z.infer<typeof MetricRow>;

const MetricsResponse = z.object({
  metrics: z.array(MetricRow),
  total: z.number().describe('How many metrics match, beyond the limit too'),
});
export type MetricsResponse = z.infer<typeof MetricsResponse>;

const drawing = z.object({
  measure: z.enum(MEASURES),
  aggregate: z.enum(AGGREGATES).describe('How the series of one group become one line'),
  by: z.string().describe('`series` for a line each, `none` for one line, or a JSON array of attribute keys'),
});

/** How to draw a metric. Whatever is left out gets the default for its kind. */
const ChartChoices = drawing.partial();
export type ChartChoices = z.infer<typeof ChartChoices>;

const Label = z.object({ key: z.string(), value: z.string() }).meta({
  id: 'Label',
  description: 'An attribute as search names it, `attr.KEY` or `resource.KEY`, and its value as text',
});
export type Label = z.infer<typeof Label>;

const values = z.array(z.number().nullable());

const Line = z.object({
  statistic: z.string().describe('Such as `p99`; empty for a measure with one line'),
  values: values.describe("One for each of the chart's times; null is a gap"),
  band: z
    .object({ lows: values, highs: values })
    .optional()
    .describe('Where a step stands for several reports: the extremes among them'),
});

const ChartGroup = z.object({
  label: z.array(Label).describe('The attributes that set it apart'),
  seriesCount: z.number(),
  writer: z
    .number()
    .optional()
    .describe("From 1, where the writers of one series can't be merged and are a group each"),
  lines: z.array(Line),
});

const Heatmap = z.object({
  bounds: values.describe('The edges of the rows, ascending. null is an open end; exact zeros lie between two zeros'),
  cells: z.array(
    z.object({
      step: z.number(),
      lower: z.number().describe('An index into `bounds`, as `upper` is'),
      upper: z.number(),
      count: z.number().describe("Fractional where a report's interval covers several steps"),
    }),
  ),
});

const Exemplar = z.object({
  time: z.number().describe('Milliseconds since the epoch'),
  value: z.number(),
  traceId: z.string(),
  spanId: z.string(),
});

const ChartResponse = drawing
  .extend({
    kind: Kind,
    unit: z.string(),
    times: z.array(z.number()).describe('The end of each step, in milliseconds since the epoch'),
    isDownsampled: z.boolean(),
    groups: z.array(ChartGroup).describe('Those with the highest peaks, highest first'),
    rest: z.object({ groups: z.number(), series: z.number() }).describe('What the limit left out'),
    writerCount: z.number().describe('The most processes that wrote one series at the same time'),
    exemplars: z.array(Exemplar),
    heatmap: Heatmap.optional(),
  })
  .meta({ id: 'Chart' });
export type ChartResponse = z.infer<typeof ChartResponse>;

const MatchingQuery = z.object({
  queries: z
    .array(z.object({ statistic: z.string(), query: z.string() }))
    .describe('One, or one for each of several percentiles'),
  warnings: z.array(z.string()).describe('Where they select other series than the chart, as for a text search'),
  notes: z.array(z.string()).describe("How their maths differs from the chart's"),
});
export type MatchingQuery = z.infer<typeof MatchingQuery>;

const MetricAttribute = z.object({
  key: z.string(),
  valueCount: z.number(),
  values: z.array(z.object({ value: z.string(), seriesCount: z.number() })).describe('Those with the most series'),
});
export type MetricAttribute = z.infer<typeof MetricAttribute>;

const MetricAttributesResponse = z.object({ attributes: z.array(MetricAttribute) });
export type MetricAttributesResponse = z.infer<typeof MetricAttributesResponse>;

const PointRow = z.object({
  time: Nanos,
  startTime: Nanos.describe('0 when absent'),
  labels: z.array(Label),
  fields: z
    .array(z.object({ name: z.string(), text: z.string() }))
    .describe('Its numbers as they were sent: its value; or count, sum, extremes and buckets or quantiles'),
});
export type PointRow = z.infer<typeof PointRow>;

const MetricPointsResponse = z.object({ points: z.array(PointRow), total: z.number() });
export type MetricPointsResponse = z.infer<typeof MetricPointsResponse>;

const PinnedChart = z.object(pinnedChart.shape).meta({
  id: 'PinnedChart',
  description:
    '`q` is the search that filters its series. With `promql` it draws that query, and is a gauge with no service or unit',
});
export type PinnedChart = z.infer<typeof PinnedChart>;

const Dashboard = z.object({ charts: z.array(PinnedChart) });
export type Dashboard = z.infer<typeof Dashboard>;

const MOST_POINTS = 10_000;

const count = z.coerce.number<number>().int();

const metricParams = searchParams.extend({
  name: z.string().default(''),
  service: z.string().optional(),
  kind: Kind.optional().describe('With `unit`: needed only where metrics share a name'),
  unit: z.string().optional(),
});
export type MetricParams = z.output<typeof metricParams>;

export const METRIC_ROUTES = {
  'GET /api/metrics': {
    summary: 'List the metrics that a search finds, by service and then by name',
    params: searchParams.extend({ limit: count.positive().max(100_000).default(5000) }),
    response: MetricsResponse,
  },
  'GET /api/metrics/chart': {
    summary: 'Read a metric over time',
    params: metricParams.extend({
      ...ChartChoices.shape,
      limit: count.min(1).max(100).default(10).describe('At most this many groups'),
      steps: count.min(3).max(2000).default(400).describe('At most this many steps'),
    }),
    response: ChartResponse,
  },
  'GET /api/metrics/promql': {
    summary: 'Write the PromQL that matches a chart',
    params: metricParams.extend(ChartChoices.shape),
    response: MatchingQuery,
  },
  'GET /api/metrics/attributes': {
    summary: "List a metric's attributes, those with the most values first",
    params: metricParams,
    response: MetricAttributesResponse,
  },
  'GET /api/metrics/points': {
    summary: "List a metric's points, newest first",
    params: metricParams.extend({
      limit: limitParam
        .transform((limit) => Math.min(limit, MOST_POINTS))
        .describe(`At most this many, up to ${MOST_POINTS}`),
    }),
    response: MetricPointsResponse,
  },
  'GET /api/dashboard': {
    summary: 'Read the pinned charts',
    response: Dashboard,
  },
  'PUT /api/dashboard': {
    summary: 'Replace the pinned charts',
    body: z.object({ charts: z.array(pinnedChart).max(100, 'a dashboard holds at most 100 charts') }),
    response: Dashboard,
  },
} satisfies Routes;
