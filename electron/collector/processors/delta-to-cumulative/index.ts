import { z } from 'zod';
import { filterItems } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import { TEMPORALITY_CUMULATIVE, TEMPORALITY_DELTA } from '../../../otlp/model';
import type { Batch, Metric, Resource, Scope } from '../../../otlp/model';
import { clockOf, every } from '../../component/clock';
import type { CancelTimer, Clock } from '../../component/clock';
import { defineProcessor } from '../../component/contract';
import type { Processor, ProcessorContext } from '../../component/contract';
import { attributesIdentity, metricIdentity } from '../../component/identity';
import { duration } from '../../component/schema/schemas';
import { unlessEmpty } from '../helpers';
import { add } from './add';
import type { Addable } from './add';

/** The Collector has no limit unless it is given one. */
const DEFAULT_MAX_STREAMS = 200_000;
const SWEEP_INTERVAL_MS = 60_000;

const config = z.strictObject({
  max_stale: duration.refine((ms) => ms > 0, 'must be positive').prefault('5m'),
  // Not `int`: the Collector's own default is beyond a safe integer, and configs spell it out.
  max_streams: z.number().nonnegative().default(DEFAULT_MAX_STREAMS),
});

class Accumulator implements Processor {
  private readonly streams = new Map<string, { total: Addable; seenAt: number }>();
  private readonly clock: Clock;
  private cancelTimer: CancelTimer | undefined;

  constructor(
    private readonly settings: z.output<typeof config>,
    private readonly context: ProcessorContext,
  ) {
    this.clock = clockOf(context);
  }

  start(): void {
    this.cancelTimer = every(this.clock, SWEEP_INTERVAL_MS, () => {
      const staleBefore = this.clock.elapsed() - this.settings.max_stale;
      for (const [key, { seenAt }] of this.streams) if (seenAt < staleBefore) this.streams.delete(key);
    });
  }

  process(batch: Batch): Batch | undefined {
    if (batch.signal !== 'metrics') return batch;
    return unlessEmpty({
      ...batch,
      resources: filterItems(batch.resources, (...place) => this.convertMetric(...place)),
    });
  }

  /** A total would lack what passes while the processor is switched off. */
  flush(): Promise<void> {
    this.streams.clear();
    return Promise.resolve();
  }

  shutdown(): void {
    this.cancelTimer?.();
  }

  /** Returns whether anything is left of the metric. */
  private convertMetric(metric: Metric, resource: Resource, scope: Scope): boolean {
    const { data } = metric;
    if (!('temporality' in data) || data.temporality !== TEMPORALITY_DELTA) return true;
    const metricKey = metricIdentity(metric, resource, scope);
    const points = (data.points as Addable[]).filter((point) => {
      const dropReason = this.accumulate(point, metricKey + attributesIdentity(point.attributes));
      if (dropReason) this.context.explain(point, dropReason);
      return !dropReason;
    });
    Object.assign(data, { points, temporality: TEMPORALITY_CUMULATIVE });
    return points.length > 0;
  }

  /** Turns the point into its stream's total, or returns why it is dropped. */
  private accumulate(point: Addable, key: string): string | undefined {
    const { max_streams: limit } = this.settings;
    const total = this.streams.get(key)?.total;
    if (!total && this.streams.size >= limit) return `a new stream, with max_streams (${limit}) reached`;
    const seenAt = this.clock.elapsed();
    if (total && total.time !== 0n) {
      this.streams.set(key, { total, seenAt });
      if (point.startTime < total.startTime)
        return 'it starts before its stream does: two senders may share the stream';
      if (point.time <= total.time) return 'it is no later than the last point of its stream';
      const sums = add(total, point);
      if (sums) {
        Object.assign(point, deepCopy(Object.assign(total, deepCopy(sums), { time: point.time })));
        return undefined;
      }
    }
    // Unlike deepCopy, this leaves behind the marks by which a point is followed through the pipeline.
    this.streams.set(key, { total: structuredClone(point), seenAt });
    return undefined;
  }
}

/** Adds delta sums and histograms up to cumulative ones. */
export const deltaToCumulativeProcessor = defineProcessor({
  type: 'delta_to_cumulative',
  signals: ['metrics'],
  dependsOnTiming: true,
  config,
  create: (settings, context) => new Accumulator(settings, context),
});
