import { Command } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { ClearSessionDialog, NewSessionDialog } from '../features/sessions/SessionDialogs';
import { Palette } from '../ui/overlays/Palette';
import { COMMAND_KEY } from '../ui/shortcuts';
import { useCommands, type SessionDialog } from './commands';

/** Mounted as it opens, which fetches the services and sessions anew. */
function CommandPalette({ onClose, ask }: { onClose: () => void; ask: (dialog: SessionDialog) => void }): ReactNode {
  const [text, setText] = useState('');
  return (
    <Palette
      placeholder="Go to a view, service or session, run an action, or paste a trace id"
      text={text}
      onType={setText}
      commands={useCommands(text, ask)}
      onClose={onClose}
    />
  );
}

export function PaletteButton(): ReactNode {
  const [shown, setShown] = useState<'palette' | SessionDialog>();
  const close = (): void => setShown(undefined);
  useEffect(() => {
    // Unlike the keys without a modifier, it also works in a field.
    function onKeyDown(event: KeyboardEvent): void {
      const isHeld = COMMAND_KEY === 'Ctrl' ? event.ctrlKey : event.metaKey;
      if (!isHeld || event.shiftKey || event.altKey || event.key.toLowerCase() !== 'k') return;
      event.preventDefault();
      setShown((before) => (before === 'palette' ? undefined : (before ?? 'palette')));
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  return (
    <>
      <button
        type="button"
        className="sidebar-item"
        aria-label="Commands"
        title={`Commands (press ${COMMAND_KEY} K)`}
        onClick={() => setShown('palette')}
      >
        <Command />
        <span>Commands</span>
      </button>
      {shown === 'palette' && <CommandPalette onClose={close} ask={setShown} />}
      {shown === 'new-session' && <NewSessionDialog onClose={close} />}
      {shown === 'clear-session' && <ClearSessionDialog onClose={close} />}
    </>
  );
}
