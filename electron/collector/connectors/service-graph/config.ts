import { z } from 'zod';
import { duration } from '../../component/schema/schemas';

const DEFAULT_BUCKETS = '2ms 4ms 6ms 8ms 10ms 50ms 100ms 200ms 400ms 800ms 1s 1400ms 2s 5s 10s 15s'.split(' ');

export const DEFAULT_BOUNDS = DEFAULT_BUCKETS.map((text) => duration.parse(text));

export const serviceGraphConfig = z
  .strictObject({
    dimensions: z.array(z.string()).default([]),
    latency_histogram_buckets: z.array(duration).optional(),
    exponential_histogram_max_size: z.int().nonnegative().default(0),
    store: z.strictObject({ ttl: duration.prefault('2s'), max_items: z.int().default(1000) }).prefault({}),
    store_expiration_loop: duration.transform((ms) => ms || 2000).prefault('2s'),
    cache_loop: duration.transform((ms) => ms || 60_000).prefault('1m'),
    metrics_flush_interval: duration.prefault('60s'),
    metrics_timestamp_offset: duration.prefault('0s'),
    virtual_node_peer_attributes: z.array(z.string()).default(['peer.service', 'db.name', 'db.system']),
    virtual_node_extra_label: z.boolean().default(false),
    database_name_attributes: z
      .array(z.string())
      .transform((keys) => (keys.length > 0 ? keys : ['db.name']))
      .prefault(['db.name']),
  })
  .refine(
    (each) => !each.latency_histogram_buckets?.length || each.exponential_histogram_max_size === 0,
    'takes latency_histogram_buckets or exponential_histogram_max_size, not both',
  );

export type ServiceGraphConfig = z.output<typeof serviceGraphConfig>;
