import './sessions.css';
import { ChevronDown, FileInput, History, Play, Plus, Radio, Upload, type LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import type { SessionView } from '../../../electron/features/sessions/contract';
import { goTo, useParam } from '../../state/location';
import { chooseSession, liveFirst, nameOf, useSessions } from '../../state/sessions';
import { Button } from '../../ui/controls/controls';
import { formatBytes } from '../../ui/format';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { chooseFiles } from './ImportZone';
import { NewSessionDialog } from './SessionDialogs';

export const iconOf = ({ isLive, origin }: SessionView): LucideIcon =>
  isLive ? Radio : origin === 'import' ? FileInput : History;

/** Mounted as the menu opens, which fetches the list anew. */
function SessionItems({ chosenId }: { chosenId: string }): ReactNode {
  const sessions = useSessions().data?.sessions ?? [];
  return liveFirst(sessions).map((session) => {
    const id = session.isLive ? '' : session.id;
    return (
      <MenuItem key={session.id} icon={iconOf(session)} isChosen={id === chosenId} onSelect={() => chooseSession(id)}>
        {nameOf(session)} <span className="faint">· {formatBytes(session.storedBytes)}</span>
      </MenuItem>
    );
  });
}

export function SessionPicker(): ReactNode {
  const [isStarting, setStarting] = useState(false);
  const chosenId = useParam('session');
  const chosen = useSessions().data?.sessions.find(({ id, isLive }) => (chosenId ? id === chosenId : isLive));
  const trigger = (
    <Button className="session-picker" icon={chosen ? iconOf(chosen) : History} title="Session">
      <span className="truncate">{chosen ? nameOf(chosen) : 'Session'}</span>
      <ChevronDown className="chevron" />
    </Button>
  );
  return (
    <>
      <Menu align="end" trigger={trigger}>
        <MenuItem icon={Plus} onSelect={() => setStarting(true)}>
          New session…
        </MenuItem>
        <MenuItem icon={Upload} onSelect={chooseFiles}>
          Import a file…
        </MenuItem>
        <MenuItem icon={Play} onSelect={() => goTo('replay')}>
          Replay through a config…
        </MenuItem>
        <DropdownMenu.Group className="session-choices" aria-label="Sessions">
          <SessionItems chosenId={chosenId} />
        </DropdownMenu.Group>
      </Menu>
      {isStarting && <NewSessionDialog onClose={() => setStarting(false)} />}
    </>
  );
}
