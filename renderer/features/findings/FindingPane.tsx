import { Bell, BellOff, ChartGantt, ChartLine, EyeOff, ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { counted, type Mask } from '../../../electron/features/findings/analysis/finding';
import type { FindingExample, FindingView } from '../../../electron/features/findings/contract';
import { goTo } from '../../state/location';
import { Badge, Button } from '../../ui/controls/controls';
import { formatTime } from '../../ui/format';
import { Pane, Section } from '../../ui/layout/Pane';
import { attempt } from '../../ui/overlays/Toast';
import { useShortcut } from '../../ui/shortcuts';
import { openComponentForm } from '../common/component-forms';
import { Prose } from '../common/finding-parts';
import { openTrace, ServiceName, ServiceValue } from '../common/values/ValueMenu';
import { metricParams } from '../metrics/selection';
import { setMuted } from './queries';

const SIGNAL_ICONS = { traces: ChartGantt, logs: ScrollText, metrics: ChartLine };

export function openExample(example: FindingExample): void {
  if (example.signal === 'traces') openTrace(example.traceId, example.spanId);
  else if (example.signal === 'logs') goTo('logs', { log: example.key });
  else goTo('metrics', metricParams(example));
}

function Example({ example }: { example: FindingExample }): ReactNode {
  const Icon = SIGNAL_ICONS[example.signal];
  return (
    <button type="button" className="finding-example" onClick={() => openExample(example)}>
      <Icon className="faint" />
      <span className="truncate link">{example.signal === 'logs' ? 'Log record' : example.name || 'No name'}</span>
      <ServiceName service={example.service} />
      <span className="faint">{formatTime(example.time)}</span>
      {example.note && <span className="finding-note muted">{example.note}</span>}
    </button>
  );
}

function MaskButton({ mask: { signals, ...values } }: { mask: Mask }): ReactNode {
  return (
    <Button variant="primary" icon={EyeOff} onClick={() => openComponentForm({ form: 'mask', values, signals })}>
      Mask it…
    </Button>
  );
}

export function FindingPane({ finding, isMuted }: { finding: FindingView; isMuted: boolean }): ReactNode {
  const { id, rule, level, title, detail, count, unit, services, why, fix, examples, mask } = finding;
  const toggleMute = (): void => attempt(setMuted(id, !isMuted), isMuted ? 'Unmuted' : 'Muted in every session');
  useShortcut('m', 'Mute or unmute the finding', toggleMute);
  const header = (
    <>
      <Badge tone={level === 'info' ? undefined : level}>{level}</Badge>
      <span className="mono faint truncate">{rule}</span>
      <span className="spacer" />
      <Button variant="ghost" icon={isMuted ? Bell : BellOff} onClick={toggleMute}>
        {isMuted ? 'Unmute' : 'Mute'}
      </Button>
    </>
  );
  return (
    <Pane label="Finding" header={header}>
      <div className="pane-body finding">
        <div className="finding-summary">
          <h2>{title}</h2>
          <div className="finding-facts muted">
            <span>{counted(count, unit)}</span>
            {services.map((service) => (
              <ServiceValue key={service} service={service} />
            ))}
          </div>
          {detail && <pre>{detail}</pre>}
        </div>
        <Section title="Why it matters">
          <Prose text={why} />
        </Section>
        <Section title="How to fix it">
          <Prose text={fix} />
          {mask && <MaskButton mask={mask} />}
        </Section>
        {examples.length > 0 && (
          <Section title="Examples">
            {examples.map((example, index) => (
              <Example key={index} example={example} />
            ))}
          </Section>
        )}
      </div>
    </Pane>
  );
}
