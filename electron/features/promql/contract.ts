/** Prometheus's HTTP query API, as Grafana and promtool use it. */
import { z } from 'zod';
import { sessionParams } from '../common/contract';
import type { Routes } from '../common/route';
import { parsePromDuration, parsePromTime } from './analysis/syntax/times';

const Labels = z.record(z.string(), z.string());
const FloatSample = z.tuple([z.number(), z.string()]).describe('Seconds since the epoch, and the value as text');

const Histogram = z
  .object({
    count: z.string(),
    sum: z.string(),
    buckets: z
      .array(z.tuple([z.number(), z.string(), z.string(), z.string()]))
      .optional()
      .describe('Which bound is included (0 the upper, 1 the lower, 3 both), the two bounds and the count'),
  })
  .meta({ id: 'PrometheusHistogram' });
export type HistogramView = z.infer<typeof Histogram>;
const HistogramSample = z.tuple([z.number(), Histogram]);

const InstantSeries = z.object({
  metric: Labels,
  value: FloatSample.optional(),
  histogram: HistogramSample.optional(),
});
export type InstantSeries = z.infer<typeof InstantSeries>;

const RangeSeries = z.object({
  metric: Labels,
  values: z.array(FloatSample).optional(),
  histograms: z.array(HistogramSample).optional(),
});
export type RangeSeries = z.infer<typeof RangeSeries>;

export const QueryData = z
  .union([
    z.object({ resultType: z.literal('vector'), result: z.array(InstantSeries) }),
    z.object({ resultType: z.literal('matrix'), result: z.array(RangeSeries) }),
    z.object({ resultType: z.literal('scalar'), result: FloatSample }),
    z.object({ resultType: z.literal('string'), result: FloatSample }),
  ])
  .meta({ id: 'PrometheusResult' });
export type QueryData = z.infer<typeof QueryData>;

const envelope = z.object({
  status: z.literal('success'),
  warnings: z.array(z.string()).optional(),
  infos: z.array(z.string()).optional(),
});
export type Success<Data> = z.infer<typeof envelope> & { data: Data };

const success = <Data>(data: z.ZodType<Data>): z.ZodType<Success<Data>> => envelope.extend({ data });

const PrometheusError = z
  .object({
    status: z.literal('error'),
    errorType: z.enum(['bad_data', 'execution', 'timeout', 'canceled', 'not_found', 'internal']),
    error: z.string(),
  })
  .meta({ id: 'PrometheusError' });
export type PrometheusError = z.infer<typeof PrometheusError>;

/** Times and durations are in milliseconds. With `step`, it is a range query from `start` to `end`. */
export type QueryRequest = ({ time: number } | { start: number; end: number; step: number }) & {
  query: string;
  /** Can only shorten the time that a query is given. */
  timeout?: number;
  lookback?: number;
  /** At most this many series. */
  limit?: number;
  signal?: AbortSignal;
};

const time = z
  .string('is required')
  .transform(parsePromTime)
  .pipe(z.number('expected seconds since the epoch, or an RFC 3339 time'))
  .describe('Seconds since the epoch, or RFC 3339');

const duration = z
  .string('is required')
  .transform(parsePromDuration)
  .pipe(z.number('expected seconds, or a duration such as 1m30s').positive('must be a millisecond or more'))
  .describe('Seconds, or a duration such as `1m30s`');

const limit = z.coerce.number<number>().int().nonnegative().optional().describe('At most this many. 0 means all');
const query = z.string('is required').describe('PromQL');
const span = { start: time.optional(), end: time.optional() };

const queryParams = sessionParams.extend({
  query,
  timeout: duration.optional(),
  lookback_delta: duration.optional().describe('How far back a selector looks for a sample. Default: `5m`'),
  limit,
});

const seriesParams = sessionParams.extend({
  'match[]': z.array(z.string()).default([]).describe('A series selector'),
  ...span,
  limit,
});

const error = PrometheusError;

const QUERY = {
  summary: 'Evaluate PromQL at one time',
  params: queryParams.extend({ time: time.optional().describe('Seconds since the epoch, or RFC 3339. Default: now') }),
  response: success(QueryData),
  error,
};

const QUERY_RANGE = {
  summary: 'Evaluate PromQL at each step of a range',
  params: queryParams.extend({ start: time, end: time, step: duration }),
  response: success(QueryData),
  error,
};

const LABELS = { summary: 'List label names', params: seriesParams, response: success(z.array(z.string())), error };

const LABEL_VALUES = {
  summary: "List a label's values",
  params: seriesParams.extend({ name: z.string() }),
  response: success(z.array(z.string())),
  error,
};

const SERIES = {
  summary: 'List the series that match',
  params: seriesParams,
  response: success(z.array(Labels)),
  error,
};

const Metadata = z.object({ type: z.string(), help: z.string(), unit: z.string() });
export type Metadata = z.infer<typeof Metadata>;

const METADATA = {
  summary: "List each metric's type, description and unit",
  params: sessionParams.extend({
    metric: z.string().optional(),
    limit: z.coerce.number<number>().int().optional().describe('At most this many metrics'),
    limit_per_metric: z.coerce.number<number>().int().optional(),
  }),
  response: success(z.record(z.string(), z.array(Metadata))),
  error,
};

const SeriesExemplars = z.object({
  seriesLabels: Labels,
  exemplars: z.array(z.object({ labels: Labels, value: z.string(), timestamp: z.number() })),
});
export type SeriesExemplars = z.infer<typeof SeriesExemplars>;

const EXEMPLARS = {
  summary: 'List the exemplars of the series that a query selects',
  params: sessionParams.extend({ query, ...span }),
  response: success(z.array(SeriesExemplars)),
  error,
};

const RULES = {
  summary: 'List rule groups, of which there are none',
  response: success(z.object({ groups: z.array(z.unknown()) })),
  error,
};

const BUILD_INFO = {
  summary: 'Tell which version of Prometheus the API follows',
  response: success(z.record(z.string(), z.string())),
  error,
};

const takesForm = true;

export const PROMQL_ROUTES = {
  'GET /prometheus/api/v1/query': QUERY,
  'POST /prometheus/api/v1/query': { ...QUERY, takesForm },
  'GET /prometheus/api/v1/query_range': QUERY_RANGE,
  'POST /prometheus/api/v1/query_range': { ...QUERY_RANGE, takesForm },
  'GET /prometheus/api/v1/labels': LABELS,
  'POST /prometheus/api/v1/labels': { ...LABELS, takesForm },
  'GET /prometheus/api/v1/label/{name}/values': LABEL_VALUES,
  'POST /prometheus/api/v1/label/{name}/values': { ...LABEL_VALUES, takesForm },
  'GET /prometheus/api/v1/series': SERIES,
  'POST /prometheus/api/v1/series': { ...SERIES, takesForm },
  'GET /prometheus/api/v1/metadata': METADATA,
  'POST /prometheus/api/v1/metadata': { ...METADATA, takesForm },
  'GET /prometheus/api/v1/query_exemplars': EXEMPLARS,
  'POST /prometheus/api/v1/query_exemplars': { ...EXEMPLARS, takesForm },
  'GET /prometheus/api/v1/rules': RULES,
  'POST /prometheus/api/v1/rules': RULES,
  'GET /prometheus/api/v1/status/buildinfo': BUILD_INFO,
  'POST /prometheus/api/v1/status/buildinfo': BUILD_INFO,
} satisfies Routes;
