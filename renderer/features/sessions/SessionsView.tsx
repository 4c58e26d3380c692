import { Eraser, Pencil, Play, Plus, Trash2, Upload } from 'lucide-react';
import { createElement, useState, type ReactNode } from 'react';
import type { SessionView } from '../../../electron/features/sessions/contract';
import { DISK_NOTICE } from '../../../electron/features/status/analysis/constants';
import { useLive } from '../../state/live';
import { goTo, useParam } from '../../state/location';
import { liveFirst, nameOf, openSession, useSessions } from '../../state/sessions';
import { Badge, Button, IconButton } from '../../ui/controls/controls';
import { formatBytes, formatCount, formatMinute } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Loaded } from '../common/query-states';
import { CompareSessionButton } from '../compare/CompareButtons';
import { SessionExportMenu } from './ExportMenu';
import { chooseFiles } from './ImportZone';
import { NewSessionDialog, RemoveDialog, RenameDialog } from './SessionDialogs';
import { iconOf } from './SessionPicker';
import { diskUse, SizeCap } from './SizeCap';

function Count({ count }: { count: number | undefined }): ReactNode {
  return <td className={count ? 'number' : 'number faint'}>{count === undefined ? '?' : formatCount(count)}</td>;
}

function Actions({ session }: { session: SessionView }): ReactNode {
  const [dialog, setDialog] = useState<'rename' | 'remove'>();
  const close = (): void => setDialog(undefined);
  const name = nameOf(session);
  const remove = session.isLive ? { icon: Eraser, label: `Clear ${name}` } : { icon: Trash2, label: `Delete ${name}` };
  return (
    <div className="session-actions">
      <CompareSessionButton session={session} />
      <IconButton
        icon={Play}
        label={`Replay ${name}`}
        onClick={() => goTo('replay', { session: session.isLive ? '' : session.id })}
      />
      <IconButton icon={Pencil} label={`Rename ${name}`} onClick={() => setDialog('rename')} />
      <SessionExportMenu session={session.id} label={`Export ${name}`} />
      <IconButton {...remove} onClick={() => setDialog('remove')} />
      {dialog === 'rename' && <RenameDialog session={session} onClose={close} />}
      {dialog === 'remove' && <RemoveDialog session={session} onClose={close} />}
    </div>
  );
}

function SessionRow({ session }: { session: SessionView }): ReactNode {
  const { counts, isLive } = session;
  const id = isLive ? '' : session.id;
  const isWaiting = useLive(({ status }) => status?.notices.some((notice) => notice.id === DISK_NOTICE));
  return (
    <tr aria-current={id === useParam('session')}>
      <th scope="row">
        <button type="button" className="inline" title="Open" onClick={() => openSession(id, counts)}>
          {createElement(iconOf(session))}
          <span className="truncate">{nameOf(session)}</span>
          {isLive && <Badge tone="accent">{isWaiting ? 'waiting for the disk' : 'capturing'}</Badge>}
          {session.origin === 'import' && <Badge>imported</Badge>}
        </button>
      </th>
      <td className="muted">{formatMinute(session.createdAtMs)}</td>
      <Count count={counts?.spans} />
      <Count count={counts?.logs} />
      <Count count={counts?.metricPoints} />
      <td className="number muted">{formatBytes(session.storedBytes)}</td>
      <td>
        <Actions session={session} />
      </td>
    </tr>
  );
}

function SessionTable({ sessions }: { sessions: SessionView[] }): ReactNode {
  return (
    <div className="pane-body">
      <table className="session-table">
        <thead>
          <tr>
            <th>Name</th>
            <th className="session-started">Started</th>
            {['Spans', 'Logs', 'Points', 'Size'].map((title) => (
              <th key={title} className="number">
                {title}
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {liveFirst(sessions).map((session) => (
            <SessionRow key={session.id} session={session} />
          ))}
        </tbody>
      </table>
      <p className="session-hint faint">
        Drop an OTLP, Jaeger or Zipkin file anywhere on this window to import it. Capture goes on while you look at a
        past session.
      </p>
    </div>
  );
}

export default function SessionsView(): ReactNode {
  const [isStarting, setStarting] = useState(false);
  const query = useSessions('everything');
  const sessions = query.data?.sessions;
  const header = (
    <>
      <span className="muted spacer">{sessions && diskUse(sessions)}</span>
      <SizeCap />
      <Button icon={Upload} onClick={chooseFiles}>
        Import
      </Button>
      <Button icon={Plus} variant="primary" onClick={() => setStarting(true)}>
        New session
      </Button>
    </>
  );
  return (
    <Pane label="Sessions" header={header}>
      <Loaded query={query}>{(answer) => <SessionTable sessions={answer.sessions} />}</Loaded>
      {isStarting && <NewSessionDialog onClose={() => setStarting(false)} />}
    </Pane>
  );
}
