import { z } from 'zod';
import { remark, wouldNotStart } from '../schema/reading';
import { duration, optionalSection } from '../schema/schemas';

const batch = z
  .strictObject({
    enabled: z.boolean().default(true),
    flush_timeout: duration.refine((ms) => ms > 0, 'must be positive').prefault('200ms'),
    sizer: z.enum(['items', 'bytes']).optional(),
    min_size: z.int().nonnegative().default(8192),
    max_size: z.int().nonnegative().default(0),
    partition: z.strictObject({ metadata_keys: z.array(z.string().toLowerCase()).default([]) }).prefault({}),
  })
  .refine(({ min_size, max_size }) => max_size === 0 || max_size >= min_size, 'max_size is below min_size');

const queue = z
  .strictObject({
    enabled: z.boolean().default(true),
    num_consumers: z.int().default(10),
    queue_size: z.int().default(1000),
    sizer: z.enum(['requests', 'items', 'bytes']).default('requests'),
    block_on_overflow: z.boolean().default(false),
    wait_for_result: z.boolean().default(false),
    storage: z.string().nullish(),
    batch: optionalSection(batch),
  })
  .transform(({ batch: given, ...rest }) => {
    const sizer = given?.sizer ?? (rest.sizer === 'bytes' ? 'bytes' : 'items');
    return { ...rest, batch: given?.enabled ? { ...given, sizer } : undefined };
  })
  .refine((each) => !each.enabled || each.num_consumers > 0, { path: ['num_consumers'], message: 'must be positive' })
  .refine((each) => !each.enabled || each.queue_size > 0, { path: ['queue_size'], message: 'must be positive' })
  .refine((each) => !(each.storage && each.wait_for_result), 'wait_for_result can not be used with storage')
  .refine(
    (each) => each.batch?.sizer !== each.sizer || each.batch.min_size <= each.queue_size,
    'batch::min_size is above queue_size',
  );

const retry = z
  .strictObject({
    enabled: z.boolean().default(true),
    initial_interval: duration.prefault('5s'),
    max_interval: duration.prefault('30s'),
    max_elapsed_time: duration.prefault('5m'),
    multiplier: z.number().nonnegative().default(1.5),
    randomization_factor: z.number().min(0).max(1).default(0.5),
  })
  .refine(
    (each) =>
      !each.enabled ||
      !each.max_elapsed_time ||
      each.max_elapsed_time >= Math.max(each.initial_interval, each.max_interval),
    'max_elapsed_time is below initial_interval or max_interval',
  );

const orEmpty = (raw: unknown): unknown => raw ?? {};

/** Spread these into an exporter's schema. One with another default timeout gives its own after them. */
export const sendingFields = {
  timeout: duration.prefault('5s'),
  sending_queue: z.preprocess(orEmpty, queue).prefault({}),
  retry_on_failure: z.preprocess(orEmpty, retry).prefault({}),
};

/** For an exporter whose Collector namesake leaves retries to its vendor's library, and so has no such key. */
export const ownRetryField = z
  .preprocess((raw, issues) => {
    const message = wouldNotStart('its exporter of this name has no retry_on_failure');
    if (Object.keys(raw ?? {}).length > 0) remark(issues, [], { message });
    return orEmpty(raw);
  }, retry)
  .prefault({});

export type QueueConfig = z.output<typeof queue>;
export type RetryConfig = z.output<typeof retry>;

export interface SendingConfig {
  timeout: number;
  sending_queue: QueueConfig;
  retry_on_failure: RetryConfig;
  /** For an exporter whose retries are limited by number. */
  maxRetries?: number;
}
