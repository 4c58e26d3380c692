/** Which pipelines are given a replay's input. No receiver runs, so the input stands in for what they would receive. */
import { batchOf, groupsOf } from '../../../otlp/batch';
import type { Batch, Scope } from '../../../otlp/model';
import { typeOf } from '../../config/document';
import type { PipelineConfig } from '../../config/model';

/**
 * `otlp`: it has an OTLP receiver. `stand-in`: it has none, and gets the input all the same. `own-scope`: it gets only
 * what its receivers made. `connector`: it has no receiver, and other pipelines feed it.
 */
export type Feeding = 'otlp' | 'stand-in' | 'own-scope' | 'connector';

const hasOtlp = ({ receivers }: PipelineConfig): boolean => receivers.some(({ id }) => typeOf(id) === 'otlp');

/** Beside an OTLP pipeline, one with other receivers would double what is sent, so it has to be `forced`. */
export function feedingOf(pipeline: PipelineConfig, all: PipelineConfig[], forced: readonly string[]): Feeding {
  if (pipeline.receivers.length === 0) return 'connector';
  if (hasOtlp(pipeline)) return 'otlp';
  const isOnlyWayIn = !all.some((each) => each.signal === pipeline.signal && hasOtlp(each));
  return isOnlyWayIn || forced.includes(pipeline.id) ? 'stand-in' : 'own-scope';
}

/** The Collector's receivers name their scopes after themselves, as in `…/receiver/hostmetricsreceiver`. */
const receiverOf = ({ name }: Scope): string | undefined => /\/([a-z\d]+)receiver(?:\/|$)/.exec(name)?.[1];

const receiverTypes = ({ receivers }: PipelineConfig): string[] =>
  receivers.map(({ id }) => typeOf(id)?.replaceAll('_', '') ?? '');

/** Gives the pipeline's share of a batch of its signal, which has its items in common with the batch. */
export function shareFor(
  pipeline: PipelineConfig,
  all: PipelineConfig[],
  forced: readonly string[],
): (batch: Batch) => Batch {
  const feeding = feedingOf(pipeline, all, forced);
  const own = receiverTypes(pipeline);
  const others = all.filter((each) => each.signal === pipeline.signal).flatMap(receiverTypes);
  const takes = (scope: Scope): boolean => {
    const maker = receiverOf(scope);
    if (feeding === 'connector') return false;
    if (maker !== undefined && others.includes(maker) && !forced.includes(pipeline.id)) return own.includes(maker);
    return feeding !== 'own-scope';
  };
  return (batch) => {
    const groups = groupsOf(batch).map((group) => ({
      ...group,
      scopes: group.scopes.filter(({ scope }) => takes(scope)),
    }));
    return batchOf(
      batch.signal,
      groups.filter(({ scopes }) => scopes.length > 0),
    );
  };
}
