import { countItems } from '../../../otlp/batch';
import { RetryableError } from '../../../otlp/errors';
import type { Batch } from '../../../otlp/model';
import { deliverOnce, isLocalOnly } from '../../component/batches/deliveries';
import { allBranches } from '../../component/batches/fan-out';
import type { Consumer, Exporter } from '../../component/contract';
import { probed } from '../../component/probes';
import type { PipelineConfig } from '../../config/model';
import { changesRecords } from '../inspection/processor-roles';
import type { GraphHost } from './graph-host';
import type { LinkCounts, PipelineHistory } from './history';
import { ProcessorStage } from './processor-stage';
import { tallyFromNow } from './tally';

/** A receiver or connector that feeds a pipeline. */
export interface PipelineInput {
  id: string;
  counts: LinkCounts;
  /** The counts under the present config. */
  tally: () => Record<'succeeded' | 'failed', number>;
}

/** An exporter or connector that a pipeline feeds. */
export interface PipelineOutput extends PipelineInput {
  exporter: Exporter;
  /** The same for the exporter's `delivery`. */
  deliveryTally: () => Record<'sent' | 'failed', number>;
}

function link(id: string, counts: LinkCounts): PipelineInput {
  return { id, counts, tally: tallyFromNow(() => counts, ['succeeded', 'failed']) };
}

/** One signal's way from its receivers, through its processors in order, to all its exporters. */
export class Pipeline {
  readonly id: string;
  readonly inputs: PipelineInput[];
  readonly stages: ProcessorStage[] = [];
  readonly outputs: PipelineOutput[];
  readonly history: PipelineHistory;
  /** Runs a batch through the processors and on to the exporters. */
  readonly process: Consumer;
  private readonly hasPreviews: boolean;

  constructor(
    readonly config: PipelineConfig,
    exporters: { id: string; exporter: Exporter }[],
    private readonly host: GraphHost,
  ) {
    this.id = config.id;
    this.hasPreviews = config.exporters.some(({ definition }) => 'preview' in definition);
    this.history = host.history.pipelines.of(this.id);
    this.inputs = [...config.receivers, ...config.fromConnectors].map(({ id }) => link(id, this.history.inputs.of(id)));
    this.outputs = exporters.map(({ id, exporter }) => ({
      ...link(id, this.history.outputs.of(id)),
      exporter,
      deliveryTally: tallyFromNow(() => exporter.delivery?.(config.signal), ['sent', 'failed']),
    }));

    let next: Consumer = (batch) => this.export(batch);
    for (const processor of config.processors.toReversed()) {
      const stage = new ProcessorStage(
        processor,
        config,
        changesRecords(processor) ? this.kept(next, processor.id) : next,
        host,
      );
      this.stages.unshift(stage);
      next = stage.consume;
    }
    this.process = config.fromConnectors.length > 0 ? this.kept(next) : next;
  }

  /** Where a receiver or connector hands its batches in, if this pipeline lists it. */
  consumerFor(component: string): Consumer | undefined {
    const input = this.inputs.find(({ id }) => id === component);
    if (!input) return undefined;
    return (offered) =>
      deliverOnce(offered, this.id, (batch) => {
        this.history.traces.entered(batch);
        return input.counts.count(countItems(batch), () => this.process(batch));
      });
  }

  /** Copies of what its exporters were lately given, oldest first, if one of them has a preview. */
  recentExports(): Batch[] {
    return this.host.history.trafficOutOf(this.id).batches();
  }

  mayRefuse(items: number): boolean {
    const { signal } = this.config;
    for (const { enabled, processor } of this.stages) {
      if (enabled && processor.mayRefuse?.(signal, items)) return true;
      // One that holds batches answers the sender itself.
      if (enabled && processor.flush) return false;
    }
    return this.outputs.some(({ exporter }) => exporter.mayRefuse?.(signal, items));
  }

  /** Keeps a sample of what goes on to `next`. Behind a processor that is switched off, that would be a second copy. */
  private kept(next: Consumer, processor?: string): Consumer {
    if (!this.host.keepsTrafficInside) return next;
    return (batch) => {
      const isOff = this.stages.some(({ id, enabled }) => id === processor && !enabled);
      if (!isOff) this.host.history.trafficInside(this.id, processor).add(batch);
      return next(batch);
    };
  }

  private export(offered: Batch): Promise<void> {
    const items = countItems(offered);
    this.history.traces.left(offered);
    if (this.hasPreviews) this.host.history.trafficOutOf(this.id).add(offered);
    return allBranches(
      this.outputs.map(({ id, counts, exporter }) =>
        deliverOnce(offered, id, (batch) => {
          if (exporter.delivery && isLocalOnly(batch.deliveredTo)) throw new RetryableError(`${id} has a backlog`);
          const operation = { kind: 'exporter', id, pipeline: this.id, batch } as const;
          return counts.count(items, () => probed(this.host.probes, operation, () => exporter.export(batch, this.id)));
        }),
      ),
    );
  }
}
