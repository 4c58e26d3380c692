/** What a replay through one config came to. */
import type { Signal } from '../../../otlp/model';
import { typeOf } from '../../config/document';
import type { PipelineConfig } from '../../config/model';
import type { ProcessorStage } from '../pipeline/processor-stage';
import type { Change } from './changed-fields';
import type { Feeding } from './feeding';
import type { RuleCount } from './rule-tally';
import type { StageTally } from './stage-tally';
import type { Volume } from './volume';

export interface ProcessorOutcome {
  pipeline: string;
  id: string;
  signal: Signal;
  /** Why it did not run. */
  bypassed?: string;
  itemsIn: number;
  itemsOut: number;
  dropped: number;
  changed: number;
  added: number;
  refused: number;
  reasons: { reason: string; items: number }[];
  droppedNames: { service: string; name: string; items: number }[];
  fields: { path: string; change: Change; items: number }[];
}

export interface ReplayOutcome {
  input: (Volume & { signal: Signal })[];
  pipelines: { id: string; signal: Signal; receivers: string[]; feeding: Feeding; items: number }[];
  processors: ProcessorOutcome[];
  exporters: { id: string; signal: Signal; before: Volume; after: Volume }[];
  rules: RuleCount[];
  /** What the components logged as a warning or an error. It may quote the telemetry. */
  messages: string[];
}

export const isViewer = (id: string): boolean => typeOf(id) === 'viewer';

/** It would measure the process that replays, and refuse data that nobody sends again. */
export const isMemoryLimiter = (id: string): boolean => typeOf(id) === 'memory_limiter';

function whyBypassed({ id, enabled }: ProcessorStage, { processors }: PipelineConfig): string | undefined {
  const { definition, substitution } = processors.find((each) => each.id === id) ?? {};
  if (definition?.type === 'stand-in') return substitution;
  if (enabled) return undefined;
  return isMemoryLimiter(id)
    ? 'Bypassed, since a replay says nothing of the memory that a Collector would use.'
    : 'Switched off.';
}

export function processorOutcome(stage: ProcessorStage, tally: StageTally, pipeline: PipelineConfig): ProcessorOutcome {
  const { itemsIn, refused } = stage.history;
  const { added, changed } = tally;
  const itemsOut = stage.enabled ? tally.itemsOut : itemsIn;
  return {
    pipeline: pipeline.id,
    id: stage.id,
    signal: pipeline.signal,
    bypassed: whyBypassed(stage, pipeline),
    itemsIn,
    itemsOut,
    dropped: Math.max(0, itemsIn + added - itemsOut - refused),
    changed,
    added,
    refused,
    reasons: tally.reasons.list(),
    droppedNames: tally.droppedNames.list(),
    fields: tally.fields.list(),
  };
}

/** The pipelines that the input gets to as it is, where the others have only what connectors derive from it. */
export function reachedBy(fed: Set<string>, upstreamFirst: PipelineConfig[]): PipelineConfig[] {
  const reached: PipelineConfig[] = [];
  for (const pipeline of upstreamFirst) {
    const feedsIt = ({ signal, toConnectors }: PipelineConfig): boolean =>
      signal === pipeline.signal &&
      toConnectors.some(({ id }) => pipeline.fromConnectors.some((each) => each.id === id));
    if (fed.has(pipeline.id) || reached.some(feedsIt)) reached.push(pipeline);
  }
  return reached;
}
