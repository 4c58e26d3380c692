import './compare.css';
import { ArrowLeftRight, ChevronDown, GitCompareArrows, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Side } from '../../../electron/features/compare/contract';
import type { SessionView } from '../../../electron/features/sessions/contract';
import { goTo, setParams, useParam } from '../../state/location';
import { nameOf, useSessions } from '../../state/sessions';
import { Button, IconButton, Segmented } from '../../ui/controls/controls';
import { shortTraceId } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { EmptyState } from '../../ui/layout/states';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { Loaded } from '../common/query-states';
import { SessionDiff } from './SessionDiff';
import { SIDE_NAMES, useSides, type Sides } from './sides';
import { TraceChooser } from './TraceChooser';
import { TraceDiff } from './TraceDiff';

const MODES = [
  { value: 'sessions', label: 'Sessions' },
  { value: 'traces', label: 'Traces' },
];

interface SidePickerProps {
  side: Side;
  sessions: SessionView[];
  sides: Sides;
  traceId: string;
}

function SidePicker({ side, sessions, sides, traceId }: SidePickerProps): ReactNode {
  const chosen = sides[side];
  const choose = (id: string): void =>
    setParams({ before: sides.before.id, after: sides.after.id, [side]: id, [`${side}Trace`]: '' });
  const trigger = (
    <Button className="compare-session" aria-label={`${SIDE_NAMES[side]}: ${nameOf(chosen)}`}>
      <span className="faint">{SIDE_NAMES[side]}</span>
      <span className="truncate">{nameOf(chosen)}</span>
      <ChevronDown />
    </Button>
  );
  return (
    <>
      <Menu trigger={trigger}>
        {sessions.map((session) => (
          <MenuItem key={session.id} isChosen={session === chosen} onSelect={() => choose(session.id)}>
            {nameOf(session)}
          </MenuItem>
        ))}
      </Menu>
      {traceId && (
        <Button
          aria-label={`Choose another ${side} trace`}
          title="Choose another trace"
          onClick={() => setParams({ [`${side}Trace`]: '' })}
        >
          <span className="mono">{shortTraceId(traceId)}</span>
          <X />
        </Button>
      )}
    </>
  );
}

function OneSession(): ReactNode {
  return (
    <EmptyState
      icon={GitCompareArrows}
      title="Did your change help?"
      action={<Button onClick={() => goTo('sessions')}>Go to Sessions</Button>}
    >
      Run your service, start a new session, change the code and run it again. This view then shows what got faster,
      slower or more error-prone.
    </EmptyState>
  );
}

function Comparison({ sessions }: { sessions: SessionView[] }): ReactNode {
  const isForTraces = useParam('mode') === 'traces';
  const traceIds = { before: useParam('beforeTrace'), after: useParam('afterTrace') };
  const { before, after } = useSides(sessions, isForTraces);
  const sides = before && after && { before, after };
  const picker = (side: Side): ReactNode =>
    sides && <SidePicker side={side} sessions={sessions} sides={sides} traceId={isForTraces ? traceIds[side] : ''} />;
  const swap = (): void =>
    setParams({ before: after?.id, after: before?.id, beforeTrace: traceIds.after, afterTrace: traceIds.before });
  const header = (
    <>
      <Segmented
        label="Compare"
        options={MODES}
        value={isForTraces ? 'traces' : 'sessions'}
        onChange={(mode) => setParams({ mode })}
      />
      <span className="spacer" />
      {picker('before')}
      {sides && <IconButton icon={ArrowLeftRight} label="Swap the sides" onClick={swap} />}
      {picker('after')}
    </>
  );

  function body(): ReactNode {
    if (!sides) return <OneSession />;
    if (!isForTraces) return <SessionDiff sides={sides} />;
    if (traceIds.before && traceIds.after) return <TraceDiff sides={sides} traceIds={traceIds} />;
    return <TraceChooser sides={sides} traceIds={traceIds} />;
  }
  return (
    <Pane label="Comparison" header={header}>
      {body()}
    </Pane>
  );
}

export default function CompareView(): ReactNode {
  return <Loaded query={useSessions()}>{({ sessions }) => <Comparison sessions={sessions} />}</Loaded>;
}
