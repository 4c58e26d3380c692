import { forEachItem } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import { derivedGroup } from '../../component/batches/derived';
import { Outbox } from '../../component/batches/outbox';
import { clockOf, every } from '../../component/clock';
import type { CancelTimer, Clock } from '../../component/clock';
import { defineConnector } from '../../component/contract';
import type { Connector, ConnectorContext } from '../../component/contract';
import { serviceGraphConfig } from './config';
import type { ServiceGraphConfig } from './config';
import { EdgeStore } from './edges';
import { GraphSeries, MAX_SERIES } from './series';

class ServiceGraph implements Connector {
  private readonly edges: EdgeStore;
  private readonly series: GraphSeries;
  private readonly outbox: Outbox;
  private readonly clock: Clock;
  private timers: CancelTimer[] = [];

  constructor(
    private readonly config: ServiceGraphConfig,
    private readonly context: ConnectorContext,
  ) {
    this.clock = clockOf(context);
    this.outbox = new Outbox(context);
    this.series = new GraphSeries(config, this.clock);
    this.edges = new EdgeStore(config, this.clock, (edge) => this.series.record(edge));
  }

  start(): void {
    const { clock, config } = this;
    this.timers = [
      every(clock, config.store_expiration_loop, () => this.edges.expire(clock.elapsed())),
      every(clock, config.cache_loop, () => {
        this.series.forgetStale();
        this.tellOfLosses();
      }),
    ];
    if (config.metrics_flush_interval > 0)
      this.timers.push(every(clock, config.metrics_flush_interval, () => this.flush()));
  }

  consume(batch: Batch): void {
    if (batch.signal !== 'traces') return;
    this.outbox.admit();
    forEachItem(batch.resources, (span, resource) => this.edges.add(span, resource));
    if (this.config.metrics_flush_interval === 0) this.flush();
  }

  shutdown(): Promise<void> {
    for (const cancel of this.timers) cancel();
    // At the end of a replay, no other half is still on its way.
    this.edges.expire(this.context.clock ? Infinity : this.clock.elapsed());
    if (this.series.hasNews) this.flush();
    this.tellOfLosses();
    return this.outbox.close();
  }

  private flush(): void {
    const metrics = this.series.collect();
    if (metrics.length === 0) return;
    this.outbox.send({ signal: 'metrics', resources: [derivedGroup([], 'traces_service_graph', metrics)] });
  }

  private tellOfLosses(): void {
    const { edges, series, config, context } = this;
    if (edges.refused > 0) {
      context.logger.warn(
        `${edges.refused} span(s) were not counted, since store::max_items (${config.store.max_items}) waited for their other half`,
      );
    }
    if (series.refused > 0) {
      context.logger.warn(
        `${series.refused} request(s) were not counted, since there are ${MAX_SERIES} series: use fewer dimensions`,
      );
    }
    edges.refused = series.refused = 0;
  }
}

/** Derives the requests between services, with their errors and latencies, from pairs of spans. */
export const serviceGraphConnector = defineConnector({
  type: 'service_graph',
  joins: { traces: ['metrics'] },
  dependsOnTiming: true,
  config: serviceGraphConfig,
  create: (config, context) => new ServiceGraph(config, context),
});
