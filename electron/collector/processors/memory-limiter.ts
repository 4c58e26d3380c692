import { totalmem } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { z } from 'zod';
import { RetryableError } from '../../otlp/errors';
import { SIGNALS } from '../../otlp/model';
import { defineProcessor } from '../component/contract';
import { duration, noEffect } from '../component/schema/schemas';

const MIB = 1024 * 1024;
/** A limit that the JavaScript heap cannot reach would end in a crash, not a refusal. */
const USABLE_HEAP_SHARE = 0.9;

const percentage = z.int().min(0).max(100).default(0);
const config = z
  .strictObject({
    check_interval: duration.refine((ms) => ms > 0, 'must be more than zero'),
    limit_mib: z.uint32().default(0),
    spike_limit_mib: z.uint32().default(0),
    limit_percentage: percentage,
    spike_limit_percentage: percentage,
    min_gc_interval_when_soft_limited: duration.prefault('10s'),
    min_gc_interval_when_hard_limited: duration.prefault(0),
    max_gc_interval_when_soft_limited: noEffect(),
    max_gc_interval_when_hard_limited: noEffect(),
  })
  .refine((c) => c.limit_mib > 0 || c.limit_percentage > 0, 'needs limit_mib or limit_percentage')
  .refine((c) => c.limit_mib === 0 || c.spike_limit_mib < c.limit_mib, 'spike_limit_mib must be below limit_mib')
  .refine(
    (c) => c.limit_percentage === 0 || c.spike_limit_percentage < c.limit_percentage,
    'spike_limit_percentage must be below limit_percentage',
  )
  .refine(
    (c) => c.min_gc_interval_when_soft_limited >= c.min_gc_interval_when_hard_limited,
    'min_gc_interval_when_soft_limited must be at least min_gc_interval_when_hard_limited',
  );

function limitsInMib(settings: z.output<typeof config>): { soft: number; hard: number } {
  const percent = Math.min(totalmem(), process.constrainedMemory() || Infinity) / MIB / 100;
  const [limit, spike] =
    settings.limit_mib > 0
      ? [settings.limit_mib, settings.spike_limit_mib]
      : [settings.limit_percentage * percent, settings.spike_limit_percentage * percent];
  const hard = Math.min(limit, (getHeapStatistics().heap_size_limit * USABLE_HEAP_SHARE) / MIB);
  return { hard, soft: hard * (1 - (spike / limit || 0.2)) };
}

function usedMib(): number {
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MIB;
}

/** While data is refused little is allocated, so garbage would otherwise go on counting as use. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('globalThis.gc?.()');
}

/** Refuses data, with a status that asks the sender to retry, while memory use is above the soft limit. */
export const memoryLimiterProcessor = defineProcessor({
  type: 'memory_limiter',
  signals: SIGNALS,
  config,
  create(settings) {
    const { soft, hard } = limitsInMib(settings);
    let used = 0;
    let checkedAt = -Infinity;
    let collectedAt = -Infinity;

    function check(now: number): void {
      checkedAt = now;
      used = usedMib();
      const pause =
        used >= hard ? settings.min_gc_interval_when_hard_limited : settings.min_gc_interval_when_soft_limited;
      if (used < soft || now - collectedAt < pause) return;
      collectGarbage();
      collectedAt = now;
      used = usedMib();
    }

    function isOverLimit(): boolean {
      const now = performance.now();
      if (now - checkedAt >= settings.check_interval) check(now);
      return used >= soft;
    }

    return {
      mayRefuse: isOverLimit,
      process(batch) {
        if (!isOverLimit()) return batch;
        const figures = `${Math.round(used)} MiB in use, soft limit ${Math.round(soft)} MiB`;
        throw new RetryableError(`data refused due to high memory usage (${figures})`, settings.check_interval);
      },
    };
  },
});
