import { setImmediate } from 'node:timers/promises';
import { pino } from 'pino';
import { countItems, isEmpty } from '../../../otlp/batch';
import { cloneBatch } from '../../../otlp/clone';
import { SIGNALS, type Batch, type Signal } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import type { ComponentContext, Exporter } from '../../component/contract';
import type { CollectorConfig, PipelineConfig } from '../../config/model';
import { Graph } from '../pipeline/graph';
import { History } from '../pipeline/history';
import { EachOnce } from './each-once';
import { feedingOf, shareFor } from './feeding';
import { isMemoryLimiter, isViewer, processorOutcome, reachedBy, type ReplayOutcome } from './outcome';
import type { Recording } from './recording';
import { ReplayClock } from './replay-clock';
import { RuleTally } from './rule-tally';
import { StageTally } from './stage-tally';
import { measure, VolumeMeter, type Measure } from './volume';

const ITEMS_IN_A_WRITE = 10_000;
const BYTES_IN_A_WRITE = 1024 * 1024;
const MOST_MESSAGES = 20;

export interface ReplayHost {
  signal: AbortSignal;
  /** Pipelines to feed though they have no OTLP receiver. */
  feed: readonly string[];
  isEnabled(pipeline: string, processor: string): boolean;
  /** Shown each batch before any processor is. */
  onInput(batch: Batch): void;
  /** Shown what an exporter would send. Exporters of one pipeline are shown the same `resources`. */
  onExport(exporter: string, batch: Batch): void;
  /** Takes what comes out, each item once. */
  store(batches: Batch[], bytes: number): Promise<void>;
}

interface Write {
  batches: Batch[];
  items: number;
  bytes: number;
}

/** Runs a recording through a config's own processors and connectors. No receiver, exporter or extension is made. */
export class ConfigReplay {
  private readonly clock: ReplayClock;
  private readonly graph: Graph;
  private readonly once: EachOnce;
  private readonly rules = new RuleTally();
  private readonly messages = new Set<string>();
  /** By signal for the input, and by signal and exporter for the rest. */
  private readonly meters = new Map<string, VolumeMeter>();
  private readonly measures = new WeakMap<object, Measure>();
  private readonly fed = new Set<string>();
  private readonly writes: Write[] = [];
  private readonly tallies;

  constructor(
    private readonly config: CollectorConfig,
    private readonly recording: Recording,
    private readonly host: ReplayHost,
  ) {
    this.clock = new ReplayClock(recording.startsAtMs);
    this.once = new EachOnce(recording.items);
    const hasViewer = config.pipelines.some(({ exporters }) => exporters.some(({ id }) => isViewer(id)));
    this.graph = new Graph(config.pipelines, (id) => this.exporter(id, !hasViewer || isViewer(id)), {
      history: new History(),
      contextFor: (id) => this.contextFor(id),
      isEnabled: (pipeline, id) => !isMemoryLimiter(id) && host.isEnabled(pipeline, id),
      onActivity: () => undefined,
    });
    this.tallies = this.graph.pipelines.flatMap(({ stages, config: pipeline }) =>
      stages.map((stage) => {
        const tally = new StageTally(this.once.forget);
        stage.observers = [tally];
        return [stage, tally, pipeline] as const;
      }),
    );
  }

  async run(): Promise<ReplayOutcome> {
    try {
      await this.graph.start();
      await this.play();
    } finally {
      await this.graph.shutdown();
    }
    await this.write(0);
    return this.outcome();
  }

  private async play(): Promise<void> {
    const { config, graph, host } = this;
    const entries = graph.pipelines.map((pipeline) => ({
      pipeline,
      shareOf: shareFor(pipeline.config, config.pipelines, host.feed),
    }));
    for await (const { atMs, batch } of this.recording.play()) {
      await this.clock.advanceTo(atMs, this.settle);
      this.meter(batch.signal).add(measure(batch));
      this.once.number(batch);
      host.onInput(batch);
      const shares = entries
        .filter(({ pipeline }) => pipeline.config.signal === batch.signal)
        .map(({ pipeline, shareOf }) => ({ pipeline, share: shareOf(batch) }))
        .filter(({ share }) => !isEmpty(share));
      for (const { pipeline, share } of shares) {
        this.fed.add(pipeline.id);
        const consume = pipeline.consumerFor(pipeline.config.receivers[0]?.id ?? '');
        await consume?.(shares.length > 1 ? cloneBatch(share) : share).catch((error: unknown) =>
          this.note(pipeline.id, messageOf(error)),
        );
      }
      await this.settle();
    }
    const holdsItems = (): boolean => this.tallies.some(([{ processor }]) => processor.heldItems?.());
    await this.clock.runOut(holdsItems, this.settle);
  }

  /** No step waits on anything outside, so one turn of the event loop brings all to its end. Live traffic gets a turn too. */
  private readonly settle = async (): Promise<void> => {
    await setImmediate();
    await this.write(1);
  };

  /** The last write is left to fill up, until the end. */
  private async write(left: number): Promise<void> {
    this.host.signal.throwIfAborted();
    for (const { batches, bytes } of this.writes.splice(0, this.writes.length - left))
      await this.host.store(batches, bytes);
  }

  private exporter(id: string, isStored: boolean): Exporter {
    return {
      export: (batch, pipeline) => {
        const measured = this.measures.get(batch.resources) ?? measure(batch);
        this.measures.set(batch.resources, measured);
        this.meter(batch.signal, id).add(measured);
        if (!isViewer(id)) this.host.onExport(id, batch);
        if (isStored) this.keep(this.once.newIn(batch, pipeline), measured.bytes);
      },
    };
  }

  private keep(batch: Batch, bytes: number): void {
    if (isEmpty(batch)) return;
    let last = this.writes.at(-1);
    if (!last || last.items >= ITEMS_IN_A_WRITE || last.bytes >= BYTES_IN_A_WRITE)
      this.writes.push((last = { batches: [], items: 0, bytes: 0 }));
    last.batches.push(batch);
    last.items += countItems(batch);
    last.bytes += bytes;
  }

  private contextFor(id: string): ComponentContext {
    const write = (line: string): void => this.note(id, (JSON.parse(line) as { msg: string }).msg);
    return {
      id,
      logger: pino({ level: 'warn' }, { write }),
      clock: this.clock,
      watchRule: this.rules.watcherFor(id),
      extension(name) {
        throw new Error(`a replay runs no extension, and so no "${name}"`);
      },
    };
  }

  private note(source: string, message: string): void {
    if (this.messages.size < MOST_MESSAGES) this.messages.add(`${source}: ${message}`);
  }

  private meter(signal: Signal, exporter = ''): VolumeMeter {
    const key = `${signal} ${exporter}`;
    const meter = this.meters.get(key) ?? new VolumeMeter();
    this.meters.set(key, meter);
    return meter;
  }

  private outcome(): ReplayOutcome {
    const { pipelines } = this.config;
    const order = pipelines.flatMap(({ processors, toConnectors }) =>
      [...processors, ...toConnectors].map(({ id }) => id),
    );
    return {
      input: SIGNALS.map((signal) => ({ signal, ...this.meter(signal).volume })).filter(({ items }) => items > 0),
      pipelines: this.graph.pipelines.map(({ id, config, inputs }) => ({
        id,
        signal: config.signal,
        receivers: inputs.map((input) => input.id),
        feeding: feedingOf(config, pipelines, this.host.feed),
        items: inputs.reduce((sum, { counts }) => sum + counts.succeeded + counts.failed, 0),
      })),
      processors: this.tallies.map((parts) => processorOutcome(...parts)),
      exporters: SIGNALS.flatMap((signal) => this.exportersOf(signal)),
      rules: this.rules.list().sort((a, b) => order.indexOf(a.component) - order.indexOf(b.component)),
      messages: [...this.messages],
    };
  }

  /** The viewer that Spanlight adds beside a config's own exporters is none of the user's. */
  private exportersOf(signal: Signal): ReplayOutcome['exporters'] {
    const idsIn = (pipelines: PipelineConfig[]): string[] =>
      pipelines
        .filter((each) => each.signal === signal)
        .flatMap(({ exporters }) =>
          exporters.map(({ id }) => id).filter((id) => exporters.length === 1 || !isViewer(id)),
        );
    const reached = idsIn(reachedBy(this.fed, this.config.pipelines));
    return [...new Set(idsIn(this.config.pipelines))].map((id) => ({
      id,
      signal,
      before: (reached.includes(id) ? this.meter(signal) : new VolumeMeter()).volume,
      after: this.meter(signal, id).volume,
    }));
  }
}
