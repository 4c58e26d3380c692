/** The rows of an explanation: each has a figure of the selection beside the same figure of the rest. */
import './explain.css';
import { ListX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { callsText } from '../../../electron/features/explain/analysis/wording';
import type { ExtraTime, Trait } from '../../../electron/features/explain/contract';
import { IconButton } from '../../ui/controls/controls';
import { formatDuration, formatPercent } from '../../ui/format';
import { Section } from '../../ui/layout/Pane';
import { ServiceName } from '../common/values/ValueMenu';

/** What the two sides are called. */
export type Sides = readonly [selected: string, rest: string];

const SIGNS = { '=': '=', '>=': '≥', '<=': '≤', has: 'is set', lacks: 'is missing' };

function Legend({ sides }: { sides: Sides }): ReactNode {
  return (
    <span className="explain-legend">
      {sides.map((side) => (
        <span key={side}>{side}</span>
      ))}
    </span>
  );
}

function Bars({ sides, shares, texts }: { sides: Sides; shares: number[]; texts: string[] }): ReactNode {
  return (
    <span className="explain-bars" role="img" aria-label={sides.map((side, at) => `${side}: ${texts[at]}`).join(', ')}>
      {shares.map((share, at) => (
        <span key={at}>
          <span className="explain-track">{share > 0 && <span style={{ width: `${share * 100}%` }} />}</span>
          {texts[at]}
        </span>
      ))}
    </span>
  );
}

interface TraitActions {
  sides: Sides;
  onFilter: (trait: Trait) => void;
  onExclude?: (trait: Trait) => void;
}

function TraitLine({ trait, sides, onFilter, onExclude }: TraitActions & { trait: Trait }): ReactNode {
  const shares = [trait.selectedShare, trait.restShare];
  return (
    <div className="explain-line">
      <button type="button" className="explain-row" title={`Filter by ${trait.search}`} onClick={() => onFilter(trait)}>
        <span className="explain-name mono">
          <span className="muted">{trait.key}</span> <span className="faint">{SIGNS[trait.operator]}</span>{' '}
          <strong>{trait.operator === '=' && trait.value === '' ? '""' : trait.value}</strong>
        </span>
        <Bars sides={sides} shares={shares} texts={shares.map(formatPercent)} />
      </button>
      {onExclude && <IconButton icon={ListX} label="Exclude this" onClick={() => onExclude(trait)} />}
    </div>
  );
}

function TraitItem({ trait, ...actions }: TraitActions & { trait: Trait & { alike?: Trait[] } }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { alike = [] } = trait;
  return (
    <li>
      <TraitLine trait={trait} {...actions} />
      {alike.length > 0 && (
        <div className="explain-alike">
          <button type="button" className="truncate faint" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {alike.length} alike: {[...new Set(alike.map(({ key }) => key))].join(', ')}
          </button>
          {isOpen && alike.map((each) => <TraitLine key={each.search} trait={each} {...actions} />)}
        </div>
      )}
    </li>
  );
}

export function Traits({ title, traits, ...actions }: TraitActions & { title: string; traits: Trait[] }): ReactNode {
  if (traits.length === 0) return null;
  return (
    <Section title={title} count={traits.length} action={<Legend sides={actions.sides} />}>
      <ol className="explain-list">
        {traits.map((trait) => (
          <TraitItem key={trait.search} trait={trait} {...actions} />
        ))}
      </ol>
    </Section>
  );
}

interface OperationsProps {
  operations: ExtraTime[];
  sides: Sides;
  /** What a click does. */
  hint: string;
  onChoose: (operation: ExtraTime) => void;
}

export function Operations({ operations, sides, hint, onChoose }: OperationsProps): ReactNode {
  if (operations.length === 0) return null;
  const longestNs = Math.max(...operations.map(({ selectedNs }) => selectedNs));
  return (
    <Section title="Where the extra time went" action={<Legend sides={sides} />}>
      <ol className="explain-list">
        {operations.map((operation) => {
          const { service, name, extraNs, selectedNs, restNs, selectedCalls, restCalls } = operation;
          const times = [selectedNs, restNs];
          const hasMoreCalls = selectedCalls > 1 && selectedCalls >= restCalls * 1.5;
          return (
            <li key={JSON.stringify([service, name])} className="explain-line">
              <button type="button" className="explain-row" title={hint} onClick={() => onChoose(operation)}>
                <span className="explain-operation">
                  <span className="inline">
                    <strong className="truncate">{name}</strong>
                    <span className="muted">+{formatDuration(extraNs)}</span>
                  </span>
                  <span className="inline faint">
                    <ServiceName service={service} />
                    {hasMoreCalls && `${callsText(selectedCalls)} calls against ${callsText(restCalls)}`}
                  </span>
                </span>
                <Bars sides={sides} shares={times.map((ns) => ns / longestNs)} texts={times.map(formatDuration)} />
              </button>
            </li>
          );
        })}
      </ol>
    </Section>
  );
}
