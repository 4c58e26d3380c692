/** Runs fresh copies of one pipeline's processors, or of one connector, on given batches. No exporter takes part. */
import { setImmediate } from 'node:timers/promises';
import { cloneBatch } from '../../../otlp/clone';
import type { Batch, Signal } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import type { ComponentContext, ConnectorDefinition } from '../../component/contract';
import { startComponent } from '../../component/lifecycle';
import type { Configured, PipelineConfig } from '../../config/model';
import { forEachRecord, recordsIn } from '../inspection/records';
import { History } from '../pipeline/history';
import { Pipeline } from '../pipeline/pipeline';
import { idOf, identifySeries } from './identity';

const TURN_MS = 10;

export type ContextSource = (component: string) => ComponentContext;

/** By item id: the rule that dropped it, or the error that it was refused with. */
export type Reasons = Map<string | undefined, string>;

/** A connector between two signals, with the pipelines that it feeds. */
export interface ConnectorLink {
  connector: Configured<ConnectorDefinition>;
  from: Signal;
  to: Signal;
  pipelines: string[];
}

export async function tryProcessors(
  config: PipelineConfig,
  input: Batch[],
  contextFor: ContextSource,
): Promise<{ output: Batch[]; reasons: Reasons }> {
  const output: Batch[] = [];
  const reasons: Reasons = new Map();
  const collect = { id: 'preview', exporter: { export: (batch: Batch) => void output.push(batch) } };
  const host = { history: new History(), contextFor, isEnabled: () => true, onActivity: () => undefined };
  const { stages, process } = new Pipeline(config, [collect], host);
  for (const stage of stages) {
    const explained = (item: object, reason: string, isKept: boolean): void => {
      if (!isKept) for (const record of recordsIn(item)) reasons.set(idOf(record), `${stage.id}: ${reason}`);
    };
    stage.observers = [{ entered: () => undefined, left: () => undefined, explained }];
  }
  try {
    for (const { id, processor } of stages) await startComponent(id, processor);
    await feed(input, (batch) => process(cloneBatch(batch)), reasons);
  } finally {
    for (const stage of stages) await stage.stop();
  }
  return { output, reasons };
}

/** Gives each pipeline's share. Pipelines may have batches in common. */
export async function tryConnector(
  { connector: { id, definition, config }, ...ends }: ConnectorLink,
  input: Batch[],
  contextFor: ContextSource,
): Promise<{ shares: Map<string, Batch[]>; reasons: Reasons }> {
  const shares = new Map(ends.pipelines.map((pipeline): [string, Batch[]] => [pipeline, []]));
  const reasons: Reasons = new Map();
  const emit = (batch: Batch, only: readonly string[] = ends.pipelines): Promise<void> => {
    identifySeries(batch);
    for (const [pipeline, share] of shares) if (only.includes(pipeline)) share.push(batch);
    return Promise.resolve();
  };
  const connector = definition.create(config, { ...contextFor(id), ...ends, emit });
  try {
    await startComponent(id, connector);
    await feed(input, (batch) => connector.consume(batch), reasons);
  } finally {
    await connector.shutdown?.();
  }
  return { shares, reasons };
}

async function feed(input: Batch[], consume: (batch: Batch) => void | Promise<void>, reasons: Reasons): Promise<void> {
  let turnEndsAt = 0;
  for (const batch of input) {
    if (performance.now() > turnEndsAt) {
      // Live traffic and switches go first.
      await setImmediate();
      turnEndsAt = performance.now() + TURN_MS;
    }
    try {
      await consume(batch);
    } catch (error) {
      const reason = `refused: ${messageOf(error)}`;
      forEachRecord(batch, ({ item }) => reasons.set(idOf(item), reason));
    }
  }
}
