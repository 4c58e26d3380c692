import { HardDrive } from 'lucide-react';
import { useState, type ReactNode, type SubmitEvent } from 'react';
import { MIN_SIZE_CAP_MB } from '../../../electron/features/sessions/analysis/limits';
import type { SessionView, StorageSettings } from '../../../electron/features/sessions/contract';
import { call } from '../../api/client';
import { useApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { formatBytes, formatCount, plural } from '../../ui/format';
import { Dialog } from '../../ui/overlays/Dialog';
import { attempt } from '../../ui/overlays/Toast';

export const SIZE_CAP_RULE =
  'Past the cap, the oldest unnamed sessions are removed, then the oldest items of the live one. Named and imported sessions are kept.';

export function diskUse(sessions: SessionView[]): string {
  const bytes = sessions.reduce((sum, { storedBytes }) => sum + storedBytes, 0);
  return `${plural(sessions.length, 'session')} · ${formatBytes(bytes)} on disk`;
}

function SizeCapDialog({ sizeCapMb, onClose }: StorageSettings & { onClose: () => void }): ReactNode {
  const [megabytes, setMegabytes] = useState(String(sizeCapMb));
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onClose();
    attempt(call('PUT /api/storage', { body: { sizeCapMb: Number(megabytes) } }));
  }
  return (
    <Dialog title="Size cap, in MB" onClose={onClose}>
      <form className="session-name-form" onSubmit={submit}>
        <p className="muted">{SIZE_CAP_RULE}</p>
        <input
          aria-label="Megabytes"
          type="number"
          required
          min={MIN_SIZE_CAP_MB}
          value={megabytes}
          onChange={(event) => setMegabytes(event.target.value)}
        />
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            Save
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}

export function SizeCap(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { data } = useApi('GET /api/storage', { ignoresSession: true, follows: 'everything' });
  if (!data) return null;
  return (
    <>
      <Button icon={HardDrive} onClick={() => setOpen(true)}>
        Cap: {formatCount(data.sizeCapMb)} MB
      </Button>
      {isOpen && <SizeCapDialog {...data} onClose={() => setOpen(false)} />}
    </>
  );
}
