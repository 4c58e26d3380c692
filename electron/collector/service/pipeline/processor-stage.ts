import { countItems, isEmpty } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import { InFlight } from '../../../shared/in-flight';
import type { Consumer, Processor, ProcessorDefinition } from '../../component/contract';
import { probed } from '../../component/probes';
import type { Configured, PipelineConfig } from '../../config/model';
import { recordsIn } from '../inspection/records';
import type { StageObserver } from '../inspection/stage-observer';
import type { GraphHost } from './graph-host';
import type { StageHistory } from './history';
import { tallyFromNow } from './tally';

const MAX_REASONS = 100;

/** A processor in its pipeline, with its switch and its history. */
export class ProcessorStage {
  readonly id: string;
  readonly processor: Processor;
  readonly history: StageHistory;
  /** The counts under the present config. */
  readonly tally: () => Record<'itemsIn' | 'itemsOut' | 'refused', number>;
  /** How many items each rule or policy decided on. */
  readonly decisions = new Map<string, number>();
  /** Items that the processor has been handed and has not yet answered for. */
  working = 0;
  enabled: boolean;
  observers: StageObserver[];
  private readonly inFlight = new InFlight();

  constructor(
    { id, definition, config }: Configured<ProcessorDefinition>,
    private readonly pipeline: PipelineConfig,
    private readonly next: Consumer,
    private readonly host: GraphHost,
  ) {
    this.id = id;
    this.enabled = host.isEnabled(pipeline.id, id);
    this.history = host.history.pipelines.of(pipeline.id).stages.of(id);
    this.tally = tallyFromNow(() => this.history, ['itemsIn', 'itemsOut', 'refused']);
    this.observers = [this.history.recentItems, this.history.traces];
    this.processor = definition.create(config, {
      ...host.contextFor(id),
      pipeline: pipeline.id,
      signal: pipeline.signal,
      emit: (batch) => this.emit(batch),
      reportBatch: (batch, trigger) => host.probes?.onBatchMade?.(id, batch, trigger),
      explain: (item, reason, isKept = false) => this.explain(item, reason, isKept),
    });
  }

  readonly consume: Consumer = (batch) => {
    this.history.itemsIn += countItems(batch);
    return this.enabled ? this.inFlight.track(this.process(batch)) : this.forward(batch);
  };

  /** New batches follow the switch at once. Resolves when all that the processor held has moved on. */
  async setEnabled(enabled: boolean): Promise<void> {
    this.enabled = enabled;
    if (!enabled) await this.drain();
  }

  stop(): Promise<void> {
    return this.drain().finally(() => this.processor.shutdown?.());
  }

  private async drain(): Promise<void> {
    // The first flush frees calls that wait for room; the second passes on what those calls then added.
    await Promise.all([this.processor.flush?.(), this.inFlight.settled()]);
    await this.processor.flush?.();
  }

  private async process(batch: Batch): Promise<void> {
    const items = countItems(batch);
    const settlers = this.observers.map((observer) => observer.entered(batch));
    let result: Batch | undefined;
    this.working += items;
    try {
      const operation = { kind: 'processor', id: this.id, pipeline: this.pipeline.id, batch } as const;
      result = await probed(this.host.probes, operation, () => this.processor.process(batch));
    } catch (error) {
      this.history.refused += items;
      throw error;
    } finally {
      this.working -= items;
    }
    if (result) for (const observer of this.observers) observer.left(result);
    if (!this.processor.flush) for (const settle of settlers) settle?.();
    if (result && !isEmpty(result)) await this.forward({ ...result, deliveredTo: batch.deliveredTo });
  }

  private forward(batch: Batch): Promise<void> {
    this.history.itemsOut += countItems(batch);
    return this.next(batch);
  }

  /** Counted once it is taken, since the processor still holds what is refused, and emits it again. */
  private async emit(batch: Batch): Promise<void> {
    const items = countItems(batch);
    for (const observer of this.observers) observer.left(batch);
    await this.next(batch).finally(this.host.onActivity);
    this.history.itemsOut += items;
  }

  private explain(item: object, reason: string, isKept: boolean): void {
    const { decisions } = this;
    if (decisions.has(reason) || decisions.size < MAX_REASONS) {
      decisions.set(reason, (decisions.get(reason) ?? 0) + recordsIn(item).length);
    }
    for (const observer of this.observers) observer.explained(item, reason, isKept);
    this.host.onActivity();
  }
}
