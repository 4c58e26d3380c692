import { Drama } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ExporterView, ProcessorView, ReceiverView } from '../../../electron/features/pipeline/contract';
import { Badge } from '../../ui/controls/controls';
import { formatCount } from '../../ui/format';

export type Step = ReceiverView | ProcessorView | ExporterView;

export const printsOutput = (step: Step): boolean => 'sent' in step && /^(debug|logging)(\/|$)/.test(step.id);

interface Count {
  name: string;
  items: number;
  /** A count with a tone is shown only when it is above zero. */
  tone?: 'error' | 'warning' | 'accent';
}

function allCountsOf(step: Step): Count[] {
  if ('accepted' in step) {
    return [
      { name: 'accepted', items: step.accepted },
      { name: 'refused', items: step.refused, tone: 'error' },
    ];
  }
  if ('enabled' in step) {
    return [
      { name: 'in', items: step.itemsIn },
      { name: 'out', items: step.itemsOut },
      { name: 'refused', items: step.refused, tone: 'error' },
      { name: 'dropped', items: step.dropped, tone: 'warning' },
      { name: 'held', items: step.held, tone: 'accent' },
    ];
  }
  return [
    { name: step.delivery || step.hasPreview ? 'taken' : 'sent', items: step.sent },
    { name: 'failed', items: Math.max(step.failed, step.delivery?.failed ?? 0), tone: 'error' },
    { name: 'queued', items: step.delivery?.queued ?? 0, tone: 'accent' },
  ];
}

export const countsOf = (step: Step): Count[] => allCountsOf(step).filter(({ items, tone }) => items > 0 || !tone);

const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const shortCount = (items: number): string => (items < 10_000 ? formatCount(items) : compact.format(items));

/** One line, for a node of the graph. Where room is short, the plain counts give way to the badges. */
export function CountsLine({ step }: { step: Step }): ReactNode {
  const counts = countsOf(step);
  const hasPreview = 'sent' in step && step.hasPreview;
  const text = ({ items, name }: Count): string => `${shortCount(items)} ${name}`;
  return (
    <span className="step-counts">
      <span className="truncate">
        {counts.map((count) => !count.tone && <span key={count.name}>{text(count)} </span>)}
      </span>
      {step.substitution && (
        <span className="step-mark" role="img" aria-label={`Rehearsal: ${step.substitution}`} title={step.substitution}>
          {step.isStandIn && !hasPreview && ('enabled' in step ? 'bypassed' : 'stand-in')}
          {step.simulates && 'simulated'}
          <Drama />
        </span>
      )}
      {printsOutput(step) && <span className="link">output</span>}
      {hasPreview && <span className="link">preview</span>}
      {counts.map(
        (count) =>
          count.tone && (
            <Badge key={count.name} tone={count.tone}>
              {text(count)}
            </Badge>
          ),
      )}
    </span>
  );
}
