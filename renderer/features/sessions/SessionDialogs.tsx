import { useState, type ReactNode, type SubmitEvent } from 'react';
import { MAX_SESSION_NAME_LENGTH } from '../../../electron/features/sessions/analysis/limits';
import type { SessionView } from '../../../electron/features/sessions/contract';
import { useLive } from '../../state/live';
import { clearSession, deleteSession, nameOf, renameSession, startSession } from '../../state/sessions';
import { Button } from '../../ui/controls/controls';
import { Confirm, Dialog } from '../../ui/overlays/Dialog';
import { attempt } from '../../ui/overlays/Toast';

interface Closable {
  onClose: () => void;
}

interface NameDialogProps extends Closable {
  title: string;
  action: string;
  initial?: string;
  save: (name: string) => Promise<void>;
  children?: ReactNode;
}

function NameDialog({ title, action, initial = '', save, onClose, children }: NameDialogProps): ReactNode {
  const [name, setName] = useState(initial);
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onClose();
    attempt(save(name));
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="session-name-form" onSubmit={submit}>
        {children}
        <input
          aria-label="Name"
          placeholder="A name, if you like"
          maxLength={MAX_SESSION_NAME_LENGTH}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            {action}
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}

export function NewSessionDialog({ onClose }: Closable): ReactNode {
  return (
    <NameDialog title="New session" action="Start" save={startSession} onClose={onClose}>
      <p className="muted">Capture goes on in the new session. The present one is kept.</p>
    </NameDialog>
  );
}

export function RenameDialog({ session: { id, name }, onClose }: Closable & { session: SessionView }): ReactNode {
  const save = (newName: string): Promise<void> => renameSession(id, newName);
  return <NameDialog title="Rename session" action="Save" initial={name} save={save} onClose={onClose} />;
}

export function ClearSessionDialog({ onClose }: Closable): ReactNode {
  const liveSession = useLive(({ status }) => status?.sessionId ?? '');
  return (
    <Confirm
      title="Clear this session?"
      action="Clear"
      onConfirm={() => attempt(clearSession(liveSession))}
      onClose={onClose}
    >
      Its spans, logs and metrics will be deleted for good. Other sessions stay as they are.
    </Confirm>
  );
}

/** Clears the live session, and deletes any other. */
export function RemoveDialog({ session, onClose }: Closable & { session: SessionView }): ReactNode {
  const [action, remove] = session.isLive ? ['Clear', clearSession] : ['Delete', deleteSession];
  const title = `${action} “${nameOf(session)}”?`;
  return (
    <Confirm title={title} action={action} onConfirm={() => attempt(remove(session.id))} onClose={onClose}>
      Its spans, logs and metrics will be deleted for good.
    </Confirm>
  );
}
