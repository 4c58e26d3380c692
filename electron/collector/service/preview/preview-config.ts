import { pino } from 'pino';
import type { ComponentContext } from '../../component/contract';
import type { CollectorConfig, PipelineConfig } from '../../config/model';
import type { History } from '../pipeline/history';
import { previewPipeline, type PipelinePreview } from './preview';
import { Replay, withUpstream } from './replay';

export interface SwitchChoice {
  pipeline: string;
  processor: string;
  enabled: boolean;
}

export interface Running {
  pipelines: PipelineConfig[];
  history: History;
  contextFor: (component: string) => ComponentContext;
  isEnabledToday: (pipeline: string, processor: string) => boolean;
  wouldBeEnabled: (pipeline: string, processor: string) => boolean;
}

export async function previewConfig(
  config: CollectorConfig,
  choice: SwitchChoice | undefined,
  { pipelines, history, contextFor, isEnabledToday, wouldBeEnabled }: Running,
): Promise<PipelinePreview[]> {
  // The collector's log may be written or sent somewhere.
  const logger = pino({ enabled: false });
  const replay = new Replay(
    (receiver, signal) => history.trafficFrom(receiver, signal),
    (id) => ({ ...contextFor(id), logger }),
  );
  const today = await replay.run({ pipelines, isEnabled: isEnabledToday, receiversOf });
  const tried = await replay.run({
    pipelines: config.pipelines,
    isEnabled: (pipeline, id) =>
      pipeline === choice?.pipeline && id === choice.processor ? choice.enabled : wouldBeEnabled(pipeline, id),
    receiversOf: (pipeline) => receiversToTry(pipeline, config.pipelines, pipelines),
  });
  return tried
    .filter((run) => !choice || withUpstream(run).some((each) => each.config.id === choice.pipeline))
    .map((run) =>
      previewPipeline(
        today.find((each) => each.config.id === run.config.id),
        run,
      ),
    );
}

const receiversOf = ({ receivers }: PipelineConfig): string[] => receivers.map(({ id }) => id);

/** A receiver that does not run yet has seen nothing, so a pipeline with only such receivers borrows its traffic. */
export function receiversToTry(
  pipeline: PipelineConfig,
  wanted: PipelineConfig[],
  running: PipelineConfig[],
): string[] {
  const receiversIn = (all: PipelineConfig[]): string[] => [
    ...new Set(all.filter(({ signal }) => signal === pipeline.signal).flatMap(receiversOf)),
  ];
  const [live, kept] = [receiversIn(running), receiversIn(wanted)];
  const choices = [
    receiversOf(pipeline).filter((id) => live.includes(id)),
    receiversIn(running.filter(({ id }) => id === pipeline.id)),
    live.filter((id) => !kept.includes(id)),
    // Behind a connector, traffic that still takes its old way would arrive twice.
    pipeline.toConnectors.length === 0 ? live : [],
  ];
  return pipeline.receivers.length === 0 ? [] : (choices.find((receivers) => receivers.length > 0) ?? []);
}
