import { z } from 'zod';
import { regex } from '../../component/matching/regex';
import { address, duration, noEffect } from '../../component/schema/schemas';
import { lineTransport } from '../line-server';

const ascending = z
  .array(z.number())
  .min(1)
  .refine(
    (bounds) => bounds.every((bound, index) => bound > (bounds[index - 1] ?? -Infinity)),
    'must be in ascending order',
  );

const DEFAULT_MAX_SIZE = 160;
const DEFAULT_PERCENTILES = [0, 10, 50, 90, 95, 100];

// As in the Collector, 0 and an empty list mean the default.
const histogram = z.strictObject({
  max_size: z
    .int()
    .default(0)
    .transform((size) => size || DEFAULT_MAX_SIZE)
    .pipe(z.int().min(2).max(16_384)),
  explicit_buckets: z.array(z.strictObject({ matcher_pattern: regex, buckets: ascending })).default([]),
});

const summary = z.strictObject({
  percentiles: z
    .array(z.number().min(0).max(100))
    .default([])
    .transform((given) => (given.length > 0 ? given : DEFAULT_PERCENTILES)),
});

const mapping = z
  .strictObject({
    statsd_type: z.enum(['timing', 'timer', 'histogram', 'distribution']),
    observer_type: z.enum(['gauge', 'summary', 'histogram', 'disabled']),
    histogram: histogram.optional(),
    summary: summary.optional(),
  })
  .superRefine((given, context) => {
    for (const key of ['histogram', 'summary'] as const) {
      if (!given[key] || given.observer_type === key) continue;
      const message = `has no effect without observer_type: ${key}`;
      context.addIssue({ code: 'custom', path: [key], message, params: { isWarning: true } });
    }
  })
  .transform((given) => ({
    ...given,
    histogram: given.histogram ?? histogram.parse({}),
    summary: given.summary ?? summary.parse({}),
  }));

export const statsdConfig = z.strictObject({
  endpoint: address.prefault('localhost:8125'),
  transport: lineTransport.prefault('udp'),
  aggregation_interval: duration.prefault('60s').refine((ms) => ms > 0, 'must be above 0'),
  enable_metric_type: z.boolean().default(false),
  enable_simple_tags: z.boolean().default(false),
  enable_ip_only_aggregation: z.boolean().default(false),
  is_monotonic_counter: z.boolean().default(false),
  ignore_host: z.boolean().default(false),
  counter_type: z.enum(['int', 'float', 'stochastic_int']).default('int'),
  timer_histogram_mapping: z.array(mapping).prefault([
    { statsd_type: 'timer', observer_type: 'gauge' },
    { statsd_type: 'histogram', observer_type: 'gauge' },
  ]),
  dialer: noEffect(),
  socket_permissions: noEffect(),
  socket_buffer_size: noEffect(),
});

export type StatsdConfig = z.output<typeof statsdConfig>;
export type Mapping = z.output<typeof mapping>;
