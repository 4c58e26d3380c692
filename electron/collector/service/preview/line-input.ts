/** Finds records to try one processor on, without running those before it. */
import type { Batch } from '../../../otlp/model';
import type { PipelineConfig } from '../../config/model';
import { changesRecords, type Step } from '../inspection/processor-roles';
import { receiversToTry, type Running } from './preview-config';

export interface LineInput {
  source: 'live' | 'stored';
  batches: Batch[];
  /** The processors that come first, and that are not known to have acted on these records. */
  pending: Step[];
}

type IsEnabled = Running['isEnabledToday'];

const stepsOf = ({ id, processors }: PipelineConfig, isEnabled: IsEnabled): Step[] =>
  processors.filter((step) => changesRecords(step) && isEnabled(id, step.id));

/** A draft is read as a rehearsal, where a processor that simulates has another fingerprint than when it really runs. */
const isSame = (drafted: Step, running: Step | undefined): boolean =>
  drafted.id === running?.id && (drafted.simulates !== undefined || drafted.fingerprint === running.fingerprint);

/** The pipelines that feed it through connectors, however far off. */
function upstreamOf(pipeline: PipelineConfig, all: PipelineConfig[]): PipelineConfig[] {
  const found = new Set([pipeline]);
  for (const { fromConnectors } of found) {
    const feeds = ({ id }: { id: string }): boolean => fromConnectors.some((each) => each.id === id);
    for (const each of all) if (each.toConnectors.some(feeds)) found.add(each);
  }
  return [...found].slice(1);
}

/** The best first: live records as near to the processor as they come today, then those of the stored session. */
export async function* inputsFor(
  processor: Step,
  pipeline: PipelineConfig,
  all: PipelineConfig[],
  { pipelines, history, isEnabledToday, wouldBeEnabled }: Running,
  stored: () => Promise<Batch[]>,
): AsyncGenerator<LineInput> {
  const before = pipeline.processors.slice(0, pipeline.processors.indexOf(processor));
  const own = stepsOf({ ...pipeline, processors: before }, wouldBeEnabled);
  const feeders = upstreamOf(pipeline, all);
  const upstream = feeders.flatMap((each) => stepsOf(each, wouldBeEnabled));

  const running = pipelines.find(({ id }) => id === pipeline.id);
  const today = running ? stepsOf(running, isEnabledToday) : [];
  const feedersToday = running ? upstreamOf(running, pipelines) : [];
  const actsToday = (step: Step, feeder: PipelineConfig): boolean => {
    const same = feedersToday.find(({ id }) => id === feeder.id);
    return same !== undefined && stepsOf(same, isEnabledToday).some((each) => isSame(step, each));
  };
  const isFedAlike =
    feedersToday.length === feeders.length && (running?.receivers.length === 0 || pipeline.receivers.length > 0);
  const upstreamPending = feeders.flatMap((feeder) =>
    stepsOf(feeder, wouldBeEnabled).filter((step) => !isFedAlike || !actsToday(step, feeder)),
  );

  const differing = own.findIndex((step, index) => !isSame(step, today[index]));
  const passed = differing < 0 ? own.length : differing;
  const near = history.trafficInside(pipeline.id, own[passed - 1]?.id).batches();
  if (near.length > 0) yield { source: 'live', batches: near, pending: [...upstreamPending, ...own.slice(passed)] };
  else {
    const receivers = [pipeline, ...feeders]
      .filter(({ signal }) => signal === pipeline.signal)
      .flatMap((each) => receiversToTry(each, all, pipelines));
    const batches = [...new Set(receivers)].flatMap((id) => history.trafficFrom(id, pipeline.signal).batches());
    yield { source: 'live', batches, pending: [...upstream, ...own] };
  }
  yield { source: 'stored', batches: await stored(), pending: [...upstream, ...own] };
}
