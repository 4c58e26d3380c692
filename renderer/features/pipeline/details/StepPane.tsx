import { Drama, Eye } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { stringify } from 'yaml';
import type { ConfigResponse, PipelineView, ProcessorView } from '../../../../electron/features/pipeline/contract';
import { readDocument, valueAt } from '../../../../electron/shared/yaml-splice';
import { setParams, useParam } from '../../../state/location';
import { Button, Switch } from '../../../ui/controls/controls';
import { formatCount } from '../../../ui/format';
import { Pane, Section } from '../../../ui/layout/Pane';
import { attempt } from '../../../ui/overlays/Toast';
import { Preview } from '../preview/Preview';
import { switchProcessor } from '../queries';
import { DescribeButton } from '../rehearsal/DescribeButton';
import { closePane } from '../selection';
import { countsOf, printsOutput, type Step } from '../steps';
import { DebugOutput } from './DebugOutput';
import { RecentItems } from './RecentItems';
import { VendorPreview } from './VendorPreview';

interface ProcessorProps {
  pipeline: string;
  processor: ProcessorView;
}

function SwitchSection({ pipeline, processor: { id, enabled } }: ProcessorProps): ReactNode {
  const isPreviewed = useParam('preview') !== '';
  const showPreview = (preview: string): void => setParams({ preview }, { replace: true });
  const flip = (): void => {
    showPreview('');
    attempt(switchProcessor(pipeline, id, !enabled));
  };
  return (
    <div className="section">
      <div className="inline">
        <Switch label={`Run ${id}`} value={enabled} onChange={flip} />
        <span className="spacer">{enabled ? 'On' : 'Off'}</span>
        <Button icon={Eye} aria-pressed={isPreviewed} onClick={() => showPreview(isPreviewed ? '' : 'switch')}>
          Preview switching {enabled ? 'off' : 'on'}
        </Button>
      </div>
      {isPreviewed && <Preview request={{ switch: { pipeline, processor: id, enabled: !enabled } }} />}
    </div>
  );
}

function Decisions({ processor: { decisions } }: Pick<ProcessorProps, 'processor'>): ReactNode {
  return (
    decisions.length > 0 && (
      <Section title="Rules that decided">
        <dl className="decisions">
          {decisions.map(({ reason, items }) => (
            <div key={reason}>
              <dt className="mono">{reason}</dt>
              <dd>{formatCount(items)}</dd>
            </div>
          ))}
        </dl>
      </Section>
    )
  );
}

function Settings({ effective, kind, id }: { effective: string; kind: string; id: string }): ReactNode {
  const text = useMemo(() => {
    const section = valueAt(readDocument(effective), [`${kind}s`, id]);
    return section instanceof Map && section.size > 0 ? stringify(section, { lineWidth: 0 }) : '';
  }, [effective, kind, id]);
  return (
    <Section title="Config">
      {text ? <pre className="code-box">{text}</pre> : <p className="muted">The defaults.</p>}
    </Section>
  );
}

interface StepPaneProps {
  pipeline: PipelineView;
  kind: string;
  step: Step;
  config: ConfigResponse;
}

export function StepPane({ pipeline, kind: slot, step, config }: StepPaneProps): ReactNode {
  const { effective, simulated } = config;
  const kind = 'isConnector' in step && step.isConnector ? 'connector' : slot;
  const delivery = 'sent' in step ? step.delivery : undefined;
  const counts = [
    ...countsOf(step),
    ...(delivery ? [{ name: 'delivered', items: delivery.sent, tone: undefined }] : []),
  ];
  const header = (
    <>
      <h2 className="truncate component-name">{step.id}</h2>
      <span className="faint spacer truncate">
        {kind} in {pipeline.id}
      </span>
    </>
  );
  return (
    <Pane label="Step" header={header} onClose={closePane}>
      <div className="pane-body" tabIndex={0}>
        <div className="section step-summary">
          <dl className="figures">
            {counts.map(({ name, items, tone }) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd className={tone && `${tone}-text`}>{formatCount(items)}</dd>
              </div>
            ))}
          </dl>
          {delivery?.lastError && <p className="note error">{delivery.lastError}</p>}
          {step.substitution && (
            <p className="note">
              <Drama /> {step.substitution}
            </p>
          )}
          {step.simulates && simulated && <DescribeButton subject={step.simulates} simulated={simulated} />}
        </div>
        {'enabled' in step && (
          <>
            <SwitchSection pipeline={pipeline.id} processor={step} />
            <Decisions processor={step} />
            <RecentItems pipeline={pipeline.id} processor={step} />
          </>
        )}
        {'sent' in step && step.hasPreview && <VendorPreview pipeline={pipeline.id} exporter={step} />}
        {printsOutput(step) && <DebugOutput exporter={step.id} />}
        <Settings effective={effective} kind={kind} id={step.id} />
      </div>
    </Pane>
  );
}
