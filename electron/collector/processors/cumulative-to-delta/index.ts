import { z } from 'zod';
import { filterItems } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import { FLAG_NO_RECORDED_VALUE, TEMPORALITY_CUMULATIVE, TEMPORALITY_DELTA } from '../../../otlp/model';
import type { Batch, Metric, Resource, Scope } from '../../../otlp/model';
import { clockOf, nanosOn } from '../../component/clock';
import type { Clock } from '../../component/clock';
import { defineProcessor } from '../../component/contract';
import type { Processor, ProcessorContext } from '../../component/contract';
import { compiled } from '../../component/matching/regex';
import { matchTypeFields, textMatcher } from '../../component/matching/values';
import { duration } from '../../component/schema/schemas';
import { attributesKey, unlessEmpty } from '../helpers';
import { hasFallen, subtract } from './subtract';
import type { Cumulative } from './subtract';

/** The conditions that a section sets. */
const conditions = z
  .strictObject({
    ...matchTypeFields,
    metrics: z.array(z.string()).default([]),
    metric_types: z
      .array(
        z
          .string()
          .toLowerCase()
          .pipe(z.enum(['sum', 'histogram', 'exponentialhistogram'])),
      )
      .default([]),
  })
  .refine(({ match_type: type, metrics }) => !type || metrics.length > 0, 'match_type needs metrics')
  .transform(
    compiled(({ match_type: matchType, metrics, metric_types: types }) => {
      const matchesName = textMatcher(matchType, metrics);
      const byName = ({ name }: Metric): boolean => matchesName(name);
      const byType = ({ data }: Metric): boolean => types.some((type) => type === data.type.toLowerCase());
      return [...(metrics.length > 0 ? [byName] : []), ...(types.length > 0 ? [byType] : [])];
    }),
  )
  .prefault({});

const config = z.strictObject({
  include: conditions,
  exclude: conditions,
  max_staleness: duration.prefault('1h'),
  initial_value: z.enum(['auto', 'keep', 'drop']).default('auto'),
});

class DeltaConverter implements Processor {
  /** The last point of each series. */
  private readonly series = new Map<string, { point: Cumulative; seenAt: number }>();
  private startedAt: bigint | undefined;
  private sweptAt: number;
  private readonly clock: Clock;

  constructor(
    private readonly settings: z.output<typeof config>,
    private readonly context: ProcessorContext,
  ) {
    this.clock = clockOf(context);
    this.sweptAt = this.clock.now();
  }

  start(): void {
    this.startedAt = nanosOn(this.clock);
  }

  process(batch: Batch): Batch | undefined {
    if (batch.signal !== 'metrics') return batch;
    this.startedAt ??= nanosOn(this.clock);
    this.forgetStale();
    return unlessEmpty({
      ...batch,
      resources: filterItems(batch.resources, (...place) => this.convertMetric(...place)),
    });
  }

  /** What passes while the processor is switched off must not be counted again in a later delta. */
  flush(): Promise<void> {
    this.series.clear();
    this.startedAt = undefined;
    return Promise.resolve();
  }

  /** Returns whether anything is left of the metric. */
  private convertMetric(metric: Metric, resource: Resource, scope: Scope): boolean {
    const { data, name, unit } = metric;
    const { include, exclude } = this.settings;
    if (!('temporality' in data) || data.temporality !== TEMPORALITY_CUMULATIVE) return true;
    if (data.type === 'sum' && !data.isMonotonic) return true;
    if (!include.every((holds) => holds(metric)) || exclude.some((holds) => holds(metric))) return true;
    const metricKey = JSON.stringify([
      attributesKey(resource.attributes),
      scope.name,
      scope.version,
      data.type,
      name,
      unit,
    ]);
    const points = (data.points as Cumulative[]).filter((point) => {
      const dropReason = this.convertPoint(point, metricKey);
      if (dropReason) this.context.explain(point, dropReason);
      return !dropReason;
    });
    Object.assign(data, { points, temporality: TEMPORALITY_DELTA });
    return points.length > 0;
  }

  /** Turns the point into a delta, or returns why it has none. */
  private convertPoint(point: Cumulative, metricKey: string): string | undefined {
    if (point.flags & FLAG_NO_RECORDED_VALUE) return 'it has no recorded value';
    if ('value' in point && Number.isNaN((point.value ??= 0n))) return undefined;
    const key = `${metricKey}${attributesKey(point.attributes)}${point.startTime}${'value' in point ? typeof point.value : ''}`;
    const before = this.series.get(key)?.point;
    const latest: Cumulative = deepCopy({ ...point, attributes: [], exemplars: [] });
    if ('sum' in latest && Number.isNaN(latest.sum)) latest.sum = before && 'sum' in before ? before.sum : null;
    if (before && hasFallen(point, before)) return 'its histogram has fallen below an earlier one of its series';
    this.series.set(key, { point: latest, seenAt: this.clock.now() });
    if ('min' in point) point.min = point.max = null;
    if (!before) {
      const mode = this.settings.initial_value;
      if (!this.keepsFirst(point)) return `first point of its series (initial_value: ${mode})`;
      if (mode === 'keep') point.startTime = 0n;
      return undefined;
    }
    const delta = subtract(point, before);
    if (!delta) return 'its series was reset, or changed its buckets';
    Object.assign(point, delta, { startTime: before.time });
    return undefined;
  }

  private keepsFirst({ startTime, time }: Cumulative): boolean {
    const mode = this.settings.initial_value;
    return mode === 'auto' ? startTime >= (this.startedAt ?? 0n) && startTime !== time : mode === 'keep';
  }

  private forgetStale(): void {
    const staleBefore = this.clock.now() - (this.settings.max_staleness || Infinity);
    if (this.sweptAt > staleBefore) return;
    this.sweptAt = this.clock.now();
    for (const [key, { seenAt }] of this.series) if (seenAt < staleBefore) this.series.delete(key);
  }
}

/** Turns cumulative monotonic sums and histograms into deltas. */
export const cumulativeToDeltaProcessor = defineProcessor({
  type: 'cumulative_to_delta',
  signals: ['metrics'],
  dependsOnTiming: true,
  config,
  create: (settings, context) => new DeltaConverter(settings, context),
});
