import { countItems } from '../../../otlp/batch';
import type { Batch, Signal } from '../../../otlp/model';
import { InFlight } from '../../../shared/in-flight';
import { deliverOnce } from '../../component/batches/deliveries';
import { allBranches, fanOutCopies } from '../../component/batches/fan-out';
import type { Connector, ConnectorDefinition, Exporter } from '../../component/contract';
import { startComponent, stopQuietly } from '../../component/lifecycle';
import type { Configured, PipelineConfig } from '../../config/model';
import type { GraphHost } from './graph-host';
import type { History } from './history';
import { Pipeline } from './pipeline';
import { SenderRetries } from './sender-retries';

interface Step {
  id: string;
  start(): Promise<void>;
  stop(): Promise<void>;
}

/** By receiver and signal. Like the history, these outlast a reload, which may be what mends a target's address. */
const retriesOf = new WeakMap<History, Map<string, SenderRetries>>();

/** The pipelines of one config with their processors and connectors: all that lies between receivers and exporters. */
export class Graph {
  readonly pipelines: Pipeline[] = [];
  private readonly connectors = new Map<string, Connector>();
  /** Each step comes after all that it feeds. */
  private readonly steps: Step[] = [];
  private readonly inFlight = new InFlight();

  constructor(
    configs: PipelineConfig[],
    exporterOf: (id: string) => Exporter,
    private readonly host: GraphHost,
  ) {
    for (const config of configs.toReversed()) {
      const exporters = [
        ...config.exporters.map(({ id }) => ({ id, exporter: exporterOf(id) })),
        ...config.toConnectors.map((connector) => ({
          id: connector.id,
          exporter: this.connect(connector, config.signal),
        })),
      ];
      const pipeline = new Pipeline(config, exporters, host);
      this.pipelines.unshift(pipeline);
      for (const stage of pipeline.stages.toReversed()) {
        const { id, processor } = stage;
        this.steps.push({ id, start: () => startComponent(id, processor), stop: () => stage.stop() });
      }
    }
  }

  /** Starts from the far end, so that nothing is handed to a component that is not ready. */
  async start(): Promise<void> {
    for (const step of this.steps) await step.start();
  }

  /** Stops from the near end, so that all that was accepted reaches the exporters. */
  async shutdown(): Promise<void> {
    for (const step of this.steps.splice(0).reverse()) {
      await stopQuietly(this.host.contextFor(step.id).logger, () => step.stop());
    }
    await this.inFlight.settled();
  }

  /** Takes a request from a receiver. If it is the retry of a refused one, it goes only where it has yet to arrive. */
  consume(receiver: string, batch: Batch, transport?: string): Promise<void> {
    const items = countItems(batch);
    return this.host.history.receivedBy(receiver, batch.signal, transport).count(items, () =>
      // A receiver that retries by itself keeps its own record.
      batch.deliveredTo ? this.distribute(receiver, batch) : this.consumeOnce(receiver, batch, items),
    );
  }

  signalsFrom(receiver: string): Signal[] {
    return this.fedBy(receiver).map(({ config }) => config.signal);
  }

  private fedBy(component: string): Pipeline[] {
    return this.pipelines.filter((pipeline) => pipeline.consumerFor(component));
  }

  private consumeOnce(receiver: string, batch: Batch, items: number): Promise<void> {
    const pipelines = this.fedBy(receiver).filter(({ config }) => config.signal === batch.signal);
    return this.inFlight.track(
      this.retriesFor(`${receiver} ${batch.signal}`).consume(batch, {
        consume: (attempt) => this.distribute(receiver, attempt),
        hasProcessors: pipelines.some(({ stages }) => stages.length > 0),
        mayRefuse: pipelines.some((pipeline) => pipeline.mayRefuse(items)),
      }),
    );
  }

  /** Hands a batch to each pipeline of its signal that lists the receiver or connector. */
  private distribute(from: string, batch: Batch, only?: readonly string[]): Promise<void> {
    const consumers = this.pipelines
      .filter(({ id, config }) => config.signal === batch.signal && (only?.includes(id) ?? true))
      .flatMap((pipeline) => pipeline.consumerFor(from) ?? []);
    return this.inFlight.track(fanOutCopies(consumers, batch)).finally(this.host.onActivity);
  }

  private retriesFor(source: string): SenderRetries {
    const all = retriesOf.get(this.host.history) ?? new Map<string, SenderRetries>();
    const retries = all.get(source) ?? new SenderRetries();
    retriesOf.set(this.host.history, all.set(source, retries));
    return retries;
  }

  /** The pipelines that the connector feeds have been built by now. */
  private connect(configured: Configured<ConnectorDefinition>, from: Signal): Exporter {
    const targets = this.signalsFrom(configured.id);
    const instances = (configured.definition.joins[from] ?? [])
      .filter((to) => targets.includes(to))
      .map((to) => ({ to, instance: this.connectorFor(configured, from, to) }));
    const fed = this.fedBy(configured.id);
    return {
      export: (batch) =>
        allBranches(instances.map(({ to, instance }) => deliverOnce(batch, to, (each) => instance.consume(each)))),
      mayRefuse: (_signal, items) => fed.some((pipeline) => pipeline.mayRefuse(items)),
    };
  }

  private connectorFor(
    { id, definition, config }: Configured<ConnectorDefinition>,
    from: Signal,
    to: Signal,
  ): Connector {
    const key = `${id} ${from} ${to}`;
    const existing = this.connectors.get(key);
    if (existing) return existing;
    const connector = definition.create(config, {
      ...this.host.contextFor(id),
      from,
      to,
      pipelines: this.pipelines
        .filter((each) => each.config.signal === to && each.consumerFor(id))
        .map((each) => each.id),
      emit: (batch, only) => this.distribute(id, batch, only),
    });
    this.connectors.set(key, connector);
    this.steps.push({ id, start: () => startComponent(id, connector), stop: async () => connector.shutdown?.() });
    return connector;
  }
}
