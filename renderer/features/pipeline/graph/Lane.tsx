import { ArrowDownToLine, ArrowUpFromLine, Cable, ChartGantt, ChartLine, Eye } from 'lucide-react';
import { ScrollText, SquareTerminal } from 'lucide-react';
import { Fragment, type CSSProperties, type ReactNode } from 'react';
import type { PipelineView } from '../../../../electron/features/pipeline/contract';
import { IconButton, Switch } from '../../../ui/controls/controls';
import { attempt } from '../../../ui/overlays/Toast';
import { switchProcessor } from '../queries';
import { FeedButton } from '../rehearsal/FeedButton';
import { showPane, useSelectedStep, type StepKind } from '../selection';
import { CountsLine, printsOutput, type Step } from '../steps';
import { formatRate, ITEM_NAMES } from '../wording';
import { inputKey, stepKey, type Rates } from './rates';

export const LANE_WIDTH = 288;
const HEADER = 40;
const STEP = 46;
const WIRE = 22;
const FOOT = 10;
const SIZES = { '--header': `${HEADER}px`, '--step': `${STEP}px`, '--wire': `${WIRE}px` } as CSSProperties;
const SIGNAL_ICONS = { traces: ChartGantt, metrics: ChartLine, logs: ScrollText };

const exportersTop = ({ receivers, processors }: PipelineView): number =>
  HEADER + receivers.length * STEP + WIRE + processors.length * (STEP + WIRE);

export const laneHeight = (pipeline: PipelineView): number =>
  exportersTop(pipeline) + pipeline.exporters.length * STEP + FOOT;

/** The middles of rows, where connectors attach. */
export const receiverY = (index: number): number => HEADER + (index + 0.5) * STEP;
export const exporterY = (pipeline: PipelineView, index: number): number =>
  exportersTop(pipeline) + (index + 0.5) * STEP;

function StepIcon({ step }: { step: Step }): ReactNode {
  if ('enabled' in step) return null;
  if (step.isConnector) return <Cable />;
  if ('accepted' in step) return <ArrowDownToLine />;
  return printsOutput(step) ? <SquareTerminal /> : <ArrowUpFromLine />;
}

interface StepRowProps {
  pipeline: string;
  kind: StepKind;
  step: Step;
  /** For one of several receivers or exporters, which share a wire. */
  rate?: number;
}

function StepRow({ pipeline, kind, step, rate }: StepRowProps): ReactNode {
  const selected = useSelectedStep();
  const address = { pipeline, kind, step: step.id };
  const isSelected = selected.pipeline === pipeline && selected.kind === kind && selected.step === step.id;
  const isProcessor = 'enabled' in step;
  return (
    <div className={isProcessor && !step.enabled ? 'step off' : 'step'} role="group" aria-label={step.id}>
      <button
        type="button"
        className="step-open"
        data-graph-stop
        aria-current={isSelected}
        title={step.id}
        onClick={() => showPane(address)}
      >
        <StepIcon step={step} />
        <span className="step-name">
          <span className="truncate">{step.id}</span>
          {rate !== undefined && <span className="rate">{formatRate(rate)}</span>}
        </span>
        <CountsLine step={step} />
      </button>
      {isProcessor && (
        <>
          <Switch
            label={step.id}
            value={step.enabled}
            onChange={(enabled) => attempt(switchProcessor(pipeline, step.id, enabled))}
          />
          <IconButton
            icon={Eye}
            tabIndex={-1}
            label={`Preview switching ${step.enabled ? 'off' : 'on'}`}
            onClick={() => showPane({ ...address, preview: 'switch' })}
          />
        </>
      )}
    </div>
  );
}

function Wire({ rate }: { rate: number | undefined }): ReactNode {
  return (
    <div className={rate ? 'wire active' : 'wire'}>
      {rate ? <span className="rate">{formatRate(rate)}</span> : null}
    </div>
  );
}

/** One pipeline, from its receivers at the top to its exporters at the bottom. */
export function Lane({ pipeline, rates }: { pipeline: PipelineView; rates: Rates }): ReactNode {
  const { id, signal, receivers, processors, exporters } = pipeline;
  const Icon = SIGNAL_ICONS[signal];
  const rateOf = (kind: StepKind, step: Step): number | undefined => rates.get(stepKey(id, kind, step.id));
  const stack = (kind: StepKind, steps: Step[]): ReactNode => (
    <div className="steps">
      {steps.map((step) => (
        <StepRow
          key={step.id}
          pipeline={id}
          kind={kind}
          step={step}
          rate={steps.length > 1 ? rateOf(kind, step) : undefined}
        />
      ))}
    </div>
  );
  return (
    <section className="lane" style={SIZES} aria-label={`Pipeline ${id}`}>
      <header className="inline">
        <Icon />
        <h2 className="truncate" title={id}>
          {id}
        </h2>
        <span className="faint truncate">{ITEM_NAMES[signal]}s</span>
        <FeedButton pipeline={pipeline} />
      </header>
      {stack('receiver', receivers)}
      <Wire rate={rates.get(inputKey(id))} />
      {processors.map((step) => (
        <Fragment key={step.id}>
          {stack('processor', [step])}
          <Wire rate={rateOf('processor', step)} />
        </Fragment>
      ))}
      {stack('exporter', exporters)}
    </section>
  );
}
