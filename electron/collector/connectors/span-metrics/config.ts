import { z } from 'zod';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { remark, wouldNotStart } from '../../component/schema/reading';
import { duration, noEffect, optionalSection } from '../../component/schema/schemas';
import { checkRepeats, dimension, dimensions } from './dimensions';

const DEFAULT_BUCKETS_MS = [2, 4, 6, 8, 10, 50, 100, 200, 400, 800, 1000, 1400, 2000, 5000, 10_000, 15_000];
const DEFAULT_MAX_SIZE = 160;
const CUMULATIVE = 'AGGREGATION_TEMPORALITY_CUMULATIVE';
const DELTA = 'AGGREGATION_TEMPORALITY_DELTA';

const ZERO_CACHE = wouldNotStart('it must be above 0 for deltas');

const names = z.array(z.string()).default([]);

const buckets = z
  .array(duration)
  .default([])
  .superRefine((bounds, issues) => {
    if (bounds.every((bound, index) => bound > (bounds[index - 1] ?? -1))) return;
    remark(issues, [], { message: 'do not ascend. The Collector takes them as written, and makes invalid histograms' });
  });

const histogram = z
  .strictObject({
    disable: z.boolean().default(false),
    unit: z.enum(['ms', 's']).default('ms'),
    explicit: optionalSection(z.strictObject({ buckets })),
    exponential: optionalSection(z.strictObject({ max_size: z.int().min(0).max(16_384).default(0) })),
    dimensions,
  })
  .refine(({ explicit, exponential }) => !(explicit && exponential), 'takes explicit or exponential, not both')
  .transform(({ explicit, exponential, ...rest }) => {
    const unitMs = rest.unit === 's' ? 1000 : 1;
    const bounds = (explicit?.buckets ?? DEFAULT_BUCKETS_MS).map((ms) => ms / unitMs);
    const maxSize = exponential && Math.max(exponential.max_size || DEFAULT_MAX_SIZE, 2);
    return { ...rest, unitNanos: unitMs * 1e6, bounds, maxSize };
  });

const events = z
  .strictObject({ enabled: z.boolean().default(false), dimensions: z.array(dimension).default([]) })
  .superRefine((section, issues) => checkRepeats(section.enabled ? section.dimensions : [], issues))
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
  aggregation_temporality: noEffectWhen(
    z.string(),
    (name) => name !== CUMULATIVE && name !== DELTA,
    `is not ${DELTA}, so it means ${CUMULATIVE}`,
  ).default(CUMULATIVE),
  aggregation_cardinality_limit: z.int().nonnegative().default(0),
  metrics_flush_interval: duration.refine((ms) => ms > 0, 'must be positive').prefault('60s'),
  metrics_expiration: duration.default(0),
  series_expiration: duration.default(0),
  resource_metrics_cache_size: z.int().positive().default(1000),
  resource_metrics_key_attributes: names,
  add_resource_attributes: noEffect('has no effect: the metrics always have the resource of their spans'),
  metric_timestamp_cache_size: z
    .int()
    .superRefine((size, issues) => {
      const message = size > 0 ? 'has no effect: a delta always starts at the previous flush' : ZERO_CACHE;
      remark(issues, [], { message });
    })
    .optional(),
  dimensions_cache_size: noEffect('has no effect: use aggregation_cardinality_limit'),
});

export type SpanMetricsConfig = z.output<typeof spanMetricsConfig>;
