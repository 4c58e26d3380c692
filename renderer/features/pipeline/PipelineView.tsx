import './pipeline.css';
import { lazy, Suspense, type ReactNode } from 'react';
import type {
  ConfigResponse,
  PipelineView as Pipeline,
  PipelinesResponse,
} from '../../../electron/features/pipeline/contract';
import { useParam } from '../../state/location';
import { Pane } from '../../ui/layout/Pane';
import { Split } from '../../ui/layout/Split';
import { LoadingState } from '../../ui/layout/states';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded } from '../common/query-states';
import { JourneyPane } from './details/JourneyPane';
import { StepPane } from './details/StepPane';
import { PipelineGraph } from './graph/PipelineGraph';
import { stepKey } from './graph/rates';
import { useConfig, usePipelines } from './queries';
import { RehearsalPane } from './Rehearsal';
import { closePane, useSelectedStep } from './selection';
import type { Step } from './steps';
import { Toolbar } from './Toolbar';

const ConfigEditor = lazy(() => import('./editor/ConfigEditor'));

interface Running {
  pipelines: Pipeline[];
  countedSinceMs: number;
  config: ConfigResponse;
}

function stepsOf({ receivers, processors, exporters }: Pipeline, kind: string): Step[] {
  return kind === 'receiver' ? receivers : kind === 'exporter' ? exporters : processors;
}

function useSidePane({ pipelines, config }: Running): ReactNode {
  const [pane, trace, selected] = [useParam('pane'), useParam('trace'), useSelectedStep()];
  if (pane === 'trace' || trace) return <JourneyPane trace={trace} />;
  if (pane === 'rehearsal') return config.rehearse && <RehearsalPane config={config} />;
  const pipeline = pipelines.find(({ id }) => id === selected.pipeline);
  const step = pipeline && stepsOf(pipeline, selected.kind).find(({ id }) => id === selected.step);
  if (!step) return undefined;
  const key = stepKey(pipeline.id, selected.kind, step.id);
  return <StepPane key={key} pipeline={pipeline} kind={selected.kind} step={step} config={config} />;
}

function GraphTab(running: Running): ReactNode {
  useShortcut('Escape', 'Close the side pane', closePane);
  const graph = <PipelineGraph pipelines={running.pipelines} countedSinceMs={running.countedSinceMs} />;
  return <Split id="pipeline" main={graph} detail={useSidePane(running)} detailPercent={40} stackBelow={900} />;
}

function Tabs({ pipelines, countedSinceMs, configRevision }: PipelinesResponse): ReactNode {
  const tab = useParam('tab') === 'yaml' ? 'yaml' : 'graph';
  return (
    <Loaded query={useConfig(configRevision)}>
      {(config) => (
        <Pane label="Collector" header={<Toolbar tab={tab} config={config} />}>
          <Suspense fallback={<LoadingState />}>
            {tab === 'yaml' ? (
              <ConfigEditor config={config} pipelines={pipelines.map(({ id }) => id)} />
            ) : (
              <GraphTab pipelines={pipelines} countedSinceMs={countedSinceMs} config={config} />
            )}
          </Suspense>
        </Pane>
      )}
    </Loaded>
  );
}

export default function PipelineView(): ReactNode {
  return <Loaded query={usePipelines()}>{(answer) => <Tabs {...answer} />}</Loaded>;
}
