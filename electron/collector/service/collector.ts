import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { RetryableError } from '../../otlp/errors';
import type { Batch, Signal } from '../../otlp/model';
import { messageOf } from '../../shared/errors';
import type {
  CollectorView,
  ComponentContext,
  Exporter,
  ExporterContext,
  Extension,
  ExtensionContext,
  ListeningContext,
  Reading,
  Receipt,
  Receiver,
  ReceiverContext,
  ViewerSink,
} from '../component/contract';
import type { Bridge } from '../component/endpoints/bridges';
import type { Endpoint } from '../component/endpoints/endpoint';
import { probed, Probes } from '../component/probes';
import { RefusalLog } from '../component/refusals';
import { ScrapeCounts } from '../component/scrape-counts';
import { NOTHING, type CollectorConfig, type Configured } from '../config/model';
import { objectionToListening, type AddressesInUse } from '../config/self-export';
import { OutputLog } from './inspection/output-log';
import { Graph } from './pipeline/graph';
import { History } from './pipeline/history';
import type { Pipeline } from './pipeline/pipeline';
import type { ProcessorStage } from './pipeline/processor-stage';
import { readingsOf } from './pipeline/readings';
import type { PipelinePreview } from './preview/preview';
import { previewConfig, type Running, type SwitchChoice } from './preview/preview-config';
import { SharedComponents } from './shared-components';

export interface CollectorHost {
  logger: Logger;
  dataDir: string;
  viewerSink: ViewerSink;
  /** What the user last chose for a processor's switch, if anything. */
  savedSwitch(pipeline: string, processor: string): boolean | undefined;
  /** Called whenever a count, a switch or a refusal may have changed. */
  onActivity: () => void;
}

/** Runs a config, and moves from one to the next while traffic flows. */
export class Collector implements CollectorView {
  readonly refusals = new RefusalLog();
  readonly scrapes = new ScrapeCounts();
  readonly output = new OutputLog();
  readonly probes = new Probes();
  config = NOTHING;
  phase: CollectorView['phase'] = 'starting';
  /** When the present pipelines were built, and their tallies began. */
  countedSinceMs = Date.now();
  private readonly history = new History();
  private readonly receivers: SharedComponents<ReceiverContext, Receiver>;
  private readonly exporters: SharedComponents<ExporterContext, Exporter>;
  private readonly extensions: SharedComponents<ExtensionContext, Extension>;
  private readonly telemetry: SharedComponents<ExtensionContext, Extension>;
  private readonly inTurn = pLimit(1);
  private graph: Graph | undefined;
  private bridges: Bridge[] = [];
  /** Kept from the shutdown on, so that the last export of metrics has the final counts. */
  private lastPipelines: Pipeline[] | undefined;
  /** Set while the graph is being replaced. Batches wait for it, so that senders see no failure. */
  private pause: { ended: Promise<void>; end(): void } | undefined;

  constructor(private readonly host: CollectorHost) {
    const { viewerSink, dataDir } = host;
    const base = (id: string): ComponentContext => this.contextFor(id);
    this.receivers = new SharedComponents(
      base,
      (context) => this.receiverContext(context),
      (id) => (host, port) => objectionToListening(this.config.pipelines, id, { host, port }),
    );
    this.exporters = new SharedComponents(base, (context) => ({
      ...context,
      viewerSink,
      showOutput: (lines) => this.output.add(context.id, lines),
    }));
    const extend = (context: ListeningContext): ExtensionContext => ({ ...context, dataDir, collector: this });
    this.extensions = new SharedComponents(base, extend);
    this.telemetry = new SharedComponents((id) => ({ ...base(id), logger: host.logger }), extend);
  }

  get pipelines(): Pipeline[] {
    return this.graph?.pipelines ?? [];
  }

  get endpoints(): Endpoint[] {
    return [this.receivers, this.exporters, this.extensions, this.telemetry].flatMap(({ endpoints }) => endpoints);
  }

  readonly addressesInUse: AddressesInUse = ({ id, fingerprint }) => {
    const running = this.config.pipelines.flatMap(({ receivers }) => receivers).find((each) => each.id === id);
    if (running?.fingerprint !== fingerprint) return undefined;
    return this.receivers.endpoints
      .filter(({ component, spec }) => component === id && 'onConnection' in spec)
      .flatMap(({ hosts, port }) => hosts.map((host) => ({ host, port })));
  };

  /** Has the receivers, and those of later configs, also listen on these bridges. */
  listenOnBridges(bridges: Bridge[]): Promise<void> {
    this.bridges = bridges;
    return this.inTurn(() => this.updateBridges());
  }

  readings(): Reading[] {
    return (this.lastPipelines ?? this.pipelines).flatMap(readingsOf);
  }

  receipts(): Receipt[] {
    return this.history.receipts;
  }

  /**
   * Receivers, exporters and extensions whose config is unchanged keep running. If the new config fails to start, the
   * old one runs again. At the first start a taken port is no failure: it is left on its endpoint for the caller.
   */
  run(config: CollectorConfig): Promise<void> {
    return this.inTurn(async () => {
      const previous = this.config;
      const known = this.endpoints;
      try {
        await this.moveTo(config);
        const failure = this.endpoints.find((endpoint) => endpoint.failure && !known.includes(endpoint))?.failure;
        if (failure && previous !== NOTHING) throw new Error(failure.message);
      } catch (error) {
        await this.moveTo(previous).finally(() => this.resume());
        throw error;
      }
      this.phase = 'running';
      await this.announce();
      if (previous === NOTHING) this.host.logger.info({ event: 'collector.started' }, 'Started');
      else this.host.logger.info({ event: 'collector.reloaded' }, 'Reloaded the config');
    });
  }

  shutdown(): Promise<void> {
    return this.inTurn(async () => {
      this.phase = 'stopping';
      this.lastPipelines = this.pipelines;
      await this.moveTo({ ...NOTHING, telemetry: this.config.telemetry });
      this.host.logger.info({ event: 'collector.stopped' }, 'Stopped');
      await this.telemetry.stopOthers([]);
      this.config = NOTHING;
    });
  }

  /** Resolves once the choice is in force, and to false when there is no such processor. */
  switchProcessor(pipeline: string, processor: string, enabled: boolean): Promise<boolean> {
    return this.inTurn(async () => {
      const stage = this.findStage(pipeline, processor);
      await stage?.setEnabled(enabled);
      this.history.forgetTrafficInside();
      return stage !== undefined;
    });
  }

  /** Empties all that is kept in memory to show records: diffs, journeys, traffic for previews and printed lines. */
  forgetRecords(): void {
    // A cause may quote the request.
    this.refusals.clear();
    this.history.forgetRecords();
    this.output.clear();
  }

  findStage(pipeline: string, processor: string): ProcessorStage | undefined {
    return this.pipelines.find(({ id }) => id === pipeline)?.stages.find(({ id }) => id === processor);
  }

  /** What a config would do to recent traffic, compared with what runs. With a switch, from its pipeline on. */
  preview(config: CollectorConfig, choice?: SwitchChoice): Promise<PipelinePreview[]> {
    return previewConfig(config, choice, this.comparedWith(config));
  }

  /** What runs now, for a trial of another config. */
  comparedWith(config: CollectorConfig): Running {
    const running = this.config;
    return {
      pipelines: running.pipelines,
      history: this.history,
      contextFor: (id) => this.contextFor(id),
      isEnabledToday: (pipeline, id) => this.isEnabled(running, pipeline, id),
      wouldBeEnabled: (pipeline, id) => this.isEnabled(config, pipeline, id),
    };
  }

  private async moveTo(config: CollectorConfig): Promise<void> {
    const receivers = config.pipelines
      .flatMap((pipeline) => pipeline.receivers)
      .map((each) => withExtensions(each, config));
    const exporters = config.pipelines
      .flatMap((pipeline) => pipeline.exporters)
      .map((each) => withExtensions(each, config));
    const telemetry = await Promise.all(
      config.telemetry.map(async (each) => ({
        ...each,
        definition: (await import('./telemetry/service')).ownTelemetry,
      })),
    );

    await this.telemetry.stopOthers(telemetry);
    await this.telemetry.startMissing(telemetry);
    await this.receivers.stopOthers(receivers);
    this.holdBatches();
    await this.graph?.shutdown();
    await this.exporters.stopOthers(exporters);
    await this.extensions.stopOthers(config.extensions);

    await this.extensions.startMissing(config.extensions);
    await this.exporters.startMissing(exporters);
    this.graph = this.newGraph(config);
    this.countedSinceMs = Date.now();
    await this.graph.start();
    this.config = config;
    this.history.forgetTrafficInside();
    this.resume();
    await this.receivers.startMissing(receivers);
    await this.updateBridges();
    this.host.onActivity();
  }

  /** A rehearsal keeps to loopback: its receivers run without their TLS and authentication. */
  private async updateBridges(): Promise<void> {
    const bridges = this.config.isRehearsal ? [] : this.bridges;
    await Promise.all(this.receivers.endpoints.map((endpoint) => endpoint.listenOnBridges(bridges)));
  }

  private holdBatches(): void {
    let end = (): void => undefined;
    this.pause ??= { ended: new Promise((resolve) => (end = resolve)), end: () => end() };
  }

  private resume(): void {
    this.pause?.end();
    this.pause = undefined;
  }

  private async consume(receiver: string, batch: Batch, transport?: string): Promise<void> {
    while (this.pause) await this.pause.ended;
    const { graph } = this;
    if (!graph?.signalsFrom(receiver).includes(batch.signal)) {
      throw new RetryableError(`no pipeline takes ${batch.signal} from this receiver at present`);
    }
    this.history.trafficFrom(receiver, batch.signal).add(batch);
    return probed(this.probes, { kind: 'receiver', id: receiver, batch }, () =>
      graph.consume(receiver, batch, transport),
    );
  }

  private async announce(): Promise<void> {
    for (const extension of this.extensions.instances) {
      try {
        await extension.onConfig?.(this.config.effective);
      } catch (error) {
        this.host.logger.error(`an extension failed on the new config: ${messageOf(error)}`);
      }
    }
  }

  private newGraph(config: CollectorConfig): Graph {
    const exporterOf = (id: string): Exporter =>
      required(this.exporters.get(id), `the exporter "${id}" is not running`);
    return new Graph(config.pipelines, exporterOf, {
      history: this.history,
      probes: this.probes,
      keepsTrafficInside: true,
      onActivity: this.host.onActivity,
      contextFor: (id) => this.contextFor(id),
      isEnabled: (pipeline, processor) => this.isEnabled(config, pipeline, processor),
    });
  }

  private isEnabled({ switchedOff }: CollectorConfig, pipeline: string, processor: string): boolean {
    return this.host.savedSwitch(pipeline, processor) ?? !switchedOff.includes(processor);
  }

  private contextFor(id: string): ComponentContext {
    return {
      id,
      logger: this.host.logger.child({ component: id }),
      extension: (name) => required(this.extensions.get(name), `service::extensions does not list "${name}"`),
    };
  }

  private receiverContext(context: ListeningContext): ReceiverContext {
    const { id, logger } = context;
    const currentSignals = (): Set<Signal> => new Set(this.graph?.signalsFrom(id));
    return {
      ...context,
      get signals() {
        return currentSignals();
      },
      next: (batch, transport) => this.consume(id, batch, transport),
      reportScrape: (count) => this.scrapes.add(id, count),
      reportRefusal: (refusal) => {
        if (this.refusals.add(id, refusal)) logger.warn(refusal, 'refused a request');
        this.host.onActivity();
      },
    };
  }
}

function required<T>(found: T | undefined, message: string): T {
  if (found === undefined) throw new Error(message);
  return found;
}

/** A component that names an extension holds on to it, and so restarts when that does. */
function withExtensions<D>(component: Configured<D>, { extensions }: CollectorConfig): Configured<D> {
  const used = extensions.filter(({ id }) => component.fingerprint.includes(JSON.stringify(id)));
  return { ...component, fingerprint: [component, ...used].map(({ fingerprint }) => fingerprint).join() };
}
