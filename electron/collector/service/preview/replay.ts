import { SIGNALS, type Batch, type Signal } from '../../../otlp/model';
import type { PipelineConfig } from '../../config/model';
import type { RecentTraffic } from '../inspection/recent-traffic';
import { identifySample, itemsOf, type Items } from './identity';
import { tryConnector, tryProcessors, type ContextSource, type ConnectorLink, type Reasons } from './trial';

/** A config as it runs, or would run. */
export interface Setup {
  /** Upstream first. */
  pipelines: PipelineConfig[];
  isEnabled(pipeline: string, processor: string): boolean;
  /** The receivers whose recent traffic the pipeline is given. */
  receiversOf(pipeline: PipelineConfig): string[];
}

/** What went through one pipeline. */
export interface PipelineRun {
  serial: number;
  /** No more of it, since configs that differ in the rest may share the run. */
  config: Pick<PipelineConfig, 'id' | 'signal'>;
  feeders: ConnectorRun[];
  entered: Items;
  left: Items;
  output: Batch[];
  reasons: Reasons;
}

/** What went through one connector. */
export interface ConnectorRun {
  serial: number;
  id: string;
  sources: PipelineRun[];
  /** By pipeline. */
  shares: Map<string, { batches: Batch[]; items: Items }>;
  reasons: Reasons;
}

/**
 * Sends recent traffic through whole configs. A step with the same settings and the same input in two of them runs
 * once, and both get that run: so what an unchanged step does by chance or by the clock is no difference.
 */
export class Replay {
  private readonly samples = new Map<string, Batch[]>();
  private readonly pipelineRuns = new Map<string, PipelineRun>();
  private readonly connectorRuns = new Map<string, ConnectorRun>();

  constructor(
    private readonly trafficFrom: (receiver: string, signal: Signal) => RecentTraffic,
    private readonly contextFor: ContextSource,
  ) {}

  async run(setup: Setup): Promise<PipelineRun[]> {
    const runs = new Map<string, PipelineRun>();
    for (const pipeline of setup.pipelines) {
      const feeders: ConnectorRun[] = [];
      for (const link of connectorLinksInto(pipeline, setup.pipelines)) {
        const sources = setup.pipelines.filter((each) => feeds(each, link)).flatMap(({ id }) => runs.get(id) ?? []);
        if (sources.length > 0) feeders.push(await this.runConnector(link, sources));
      }
      const processors = pipeline.processors.filter(({ id }) => setup.isEnabled(pipeline.id, id));
      runs.set(pipeline.id, await this.runPipeline({ ...pipeline, processors }, setup.receiversOf(pipeline), feeders));
    }
    return [...runs.values()];
  }

  private runPipeline(config: PipelineConfig, receivers: string[], feeders: ConnectorRun[]): Promise<PipelineRun> {
    const steps = config.processors.map(({ definition, fingerprint }) => [definition.type, fingerprint]);
    const key = [config.id, steps, receivers, feeders.map(({ serial }) => serial)];
    return once(this.pipelineRuns, key, async (serial) => {
      const input = [
        ...receivers.flatMap((receiver) => this.sampleOf(receiver, config.signal)),
        ...feeders.flatMap(({ shares }) => shares.get(config.id)?.batches ?? []),
      ];
      const entered = itemsOf(input);
      if (steps.length === 0 || input.length === 0) {
        return { serial, config, feeders, entered, left: entered, output: input, reasons: new Map() };
      }
      const { output, reasons } = await tryProcessors(config, input, this.contextFor);
      return { serial, config, feeders, entered, left: itemsOf(output), output, reasons };
    });
  }

  private runConnector(link: ConnectorLink, sources: PipelineRun[]): Promise<ConnectorRun> {
    const { id, definition, fingerprint } = link.connector;
    const key = [id, definition.type, fingerprint, link.pipelines, sources.map(({ serial }) => serial)];
    return once(this.connectorRuns, key, async (serial) => {
      const input = sources.flatMap(({ output }) => output);
      const tried = await tryConnector(link, input, this.contextFor);
      const shares = new Map([...tried.shares].map(([to, batches]) => [to, { batches, items: itemsOf(batches) }]));
      return { serial, id, sources, shares, reasons: tried.reasons };
    });
  }

  /** Read once, since the traffic moves on while the runs are under way. */
  private sampleOf(receiver: string, signal: Signal): Batch[] {
    const name = `${receiver} ${signal}`;
    const known = this.samples.get(name);
    if (known) return known;
    const sample = this.trafficFrom(receiver, signal).batches();
    identifySample(name, sample);
    this.samples.set(name, sample);
    return sample;
  }
}

async function once<Run>(done: Map<string, Run>, key: unknown, run: (serial: number) => Promise<Run>): Promise<Run> {
  const text = JSON.stringify(key);
  const result = done.get(text) ?? (await run(done.size));
  done.set(text, result);
  return result;
}

function feeds({ signal, toConnectors }: PipelineConfig, { from, connector }: ConnectorLink): boolean {
  return signal === from && toConnectors.some(({ id }) => id === connector.id);
}

function connectorLinksInto({ signal: to, fromConnectors }: PipelineConfig, all: PipelineConfig[]): ConnectorLink[] {
  return fromConnectors.flatMap((connector) => {
    const pipelines = all
      .filter((each) => each.signal === to && each.fromConnectors.some(({ id }) => id === connector.id))
      .map(({ id }) => id);
    const signals = SIGNALS.filter((from) => connector.definition.joins[from]?.includes(to));
    return signals.map((from) => ({ connector, from, to, pipelines }));
  });
}

/** A pipeline's run, then all that feed it, the nearest first. */
export type Chain = [PipelineRun, ...PipelineRun[]];

export function withUpstream(run: PipelineRun): Chain {
  const found = new Set([run]);
  for (const { feeders } of found) for (const source of feeders.flatMap(({ sources }) => sources)) found.add(source);
  return [run, ...[...found].slice(1)];
}
