import { getAttribute } from '../../../otlp/attributes';
import { forEachItem } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import type { Batch, Metric, Resource, ResourceGroup } from '../../../otlp/model';
import { derivedGroup, seriesKey } from '../../component/batches/derived';
import { Outbox } from '../../component/batches/outbox';
import { clockOf, every, nanosOn, type CancelTimer, type Clock } from '../../component/clock';
import { defineConnector, type Connector, type ConnectorContext } from '../../component/contract';
import { spanMetricsConfig, type SpanMetricsConfig } from './config';
import { sortedByKey } from './dimensions';
import { ResourceMetrics } from './resource-metrics';
import { isExpired, type SeriesBudget } from './series';

const MAX_SERIES = 50_000;

/** Derives request, error and duration metrics from spans. */
export const spanMetricsConnector = defineConnector({
  type: 'span_metrics',
  joins: { traces: ['metrics'] },
  dependsOnTiming: true,
  config: spanMetricsConfig,
  create: (config, context) => new SpanMetrics(config, context),
});

class SpanMetrics implements Connector {
  /** The least recently seen comes first. */
  private readonly resources = new Map<string, ResourceMetrics>();
  private readonly room: SeriesBudget = { series: MAX_SERIES };
  private readonly outbox: Outbox;
  private readonly clock: Clock;
  private flushedAt: bigint;
  private cancelTimer: CancelTimer | undefined;

  constructor(
    private readonly config: SpanMetricsConfig,
    context: ConnectorContext,
  ) {
    this.outbox = new Outbox(context);
    this.clock = clockOf(context);
    this.flushedAt = nanosOn(this.clock);
  }

  start(): void {
    this.cancelTimer = every(this.clock, this.config.metrics_flush_interval, () => this.flush(false));
  }

  consume(batch: Batch): void {
    if (batch.signal !== 'traces') return;
    this.outbox.admit();
    for (const group of batch.resources) {
      if (getAttribute(group.resource.attributes, 'service.name') === undefined) continue;
      // Resources leave the cache at a flush, so that what was counted for them is not lost.
      if (this.resources.size >= 2 * this.config.resource_metrics_cache_size) this.flush(false);
      const metrics = this.metricsOf(group.resource);
      forEachItem([group], (span, resource, scope) => metrics.record(span, resource, scope));
    }
  }

  shutdown(): Promise<void> {
    this.cancelTimer?.();
    this.flush(true);
    return this.outbox.close();
  }

  private metricsOf({ attributes }: Resource): ResourceMetrics {
    const keys = this.config.resource_metrics_key_attributes;
    const key = seriesKey(sortedByKey(attributes).filter((each) => keys.length === 0 || keys.includes(each.key)));
    const metrics =
      this.resources.get(key) ?? new ResourceMetrics(deepCopy(attributes), this.config, this.room, this.clock);
    metrics.lastSeenMs = this.clock.now();
    this.resources.delete(key);
    this.resources.set(key, metrics);
    return metrics;
  }

  private flush(isFinal: boolean): void {
    const { aggregation_temporality, resource_metrics_cache_size, metrics_expiration } = this.config;
    const since = aggregation_temporality === 'AGGREGATION_TEMPORALITY_DELTA' ? this.flushedAt : undefined;
    const time = (this.flushedAt = nanosOn(this.clock));
    const resources: ResourceGroup<Metric>[] = [];
    this.room.series = MAX_SERIES;
    for (const [key, metrics] of this.resources) {
      const isSurplus = this.resources.size > resource_metrics_cache_size;
      const isLast =
        isFinal || since !== undefined || isSurplus || isExpired(this.clock, metrics.lastSeenMs, metrics_expiration);
      const items = metrics.collect({ time, since, isLast });
      if (items.length > 0) resources.push(derivedGroup(metrics.attributes, 'spanmetricsconnector', items));
      if (isLast) this.resources.delete(key);
      else this.room.series -= metrics.size;
    }
    if (resources.length > 0) this.outbox.send({ signal: 'metrics', resources });
  }
}
