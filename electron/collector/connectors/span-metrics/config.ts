import { z } from 'zod';
import { duration, noEffect, optionalSection } from '../../component/schema/schemas';
import { dimensions } from './dimensions';

const DEFAULT_BUCKETS_MS = [2, 4, 6, 8, 10, 50, 100, 200, 400, 800, 1000, 1400, 2000, 5000, 10_000, 15_000];
const DEFAULT_MAX_SIZE = 160;

const names = z.array(z.string()).default([]);

const histogram = z
  .strictObject({
    disable: z.boolean().default(false),
    unit: z.enum(['ms', 's']).default('ms'),
    explicit: optionalSection(z.strictObject({ buckets: z.array(duration).default([]) })),
    exponential: optionalSection(z.strictObject({ max_size: z.int().min(0).max(16_384).default(0) })),
    dimensions,
  })
  .refine(({ explicit, exponential }) => !(explicit && exponential), 'takes explicit or exponential, not both')
  .transform(({ explicit, exponential, ...rest }) => {
    const unitMs = rest.unit === 's' ? 1000 : 1;
    const bounds = [...new Set(explicit?.buckets ?? DEFAULT_BUCKETS_MS)].sort((a, b) => a - b).map((ms) => ms / unitMs);
    const maxSize = exponential && Math.max(exponential.max_size || DEFAULT_MAX_SIZE, 2);
    return { ...rest, unitNanos: unitMs * 1e6, bounds, maxSize };
  });

const events = z
  .strictObject({ enabled: z.boolean().default(false), dimensions })
  .refine((section) => !section.enabled || section.dimensions.length > 0, 'needs dimensions when it is enabled');

export const spanMetricsConfig = z.strictObject({
  namespace: z.string().default('traces.span.metrics'),
  dimensions,
  calls_dimensions: dimensions,
  exclude_dimensions: names,
  include_instrumentation_scope: names,
  enable_metrics_sampling_method: z.boolean().default(false),
  histogram: histogram.prefault({ explicit: undefined, exponential: undefined }),
  events: events.prefault({}),
  exemplars: z
    .strictObject({ enabled: z.boolean().default(false), max_per_data_point: z.int().nonnegative().default(5) })
    .prefault({}),
  aggregation_temporality: z
    .enum(['AGGREGATION_TEMPORALITY_CUMULATIVE', 'AGGREGATION_TEMPORALITY_DELTA'])
    .default('AGGREGATION_TEMPORALITY_CUMULATIVE'),
  aggregation_cardinality_limit: z.int().nonnegative().default(0),
  metrics_flush_interval: duration.refine((ms) => ms > 0, 'must be positive').prefault('60s'),
  metrics_expiration: duration.default(0),
  series_expiration: duration.default(0),
  resource_metrics_cache_size: z.int().positive().default(1000),
  resource_metrics_key_attributes: names,
  add_resource_attributes: noEffect('has no effect: the metrics always have the resource of their spans'),
  metric_timestamp_cache_size: noEffect('has no effect: a delta always starts at the previous flush'),
  dimensions_cache_size: noEffect('has no effect: use aggregation_cardinality_limit'),
});

export type SpanMetricsConfig = z.output<typeof spanMetricsConfig>;
