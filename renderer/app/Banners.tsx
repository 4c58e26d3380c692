import { CircleAlert, Info, TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NoticeView } from '../../electron/features/common/contract';
import type { EndpointView } from '../../electron/features/pipeline/contract';
import type { RefusalView } from '../../electron/features/status/contract';
import { call } from '../api/client';
import { moveEndpoint } from '../features/listening/endpoints';
import {
  describeContents,
  hasNothingFor,
  openPreviousSession,
  usePreviousSession,
} from '../features/sessions/previous-session';
import { useKeptSession } from '../state/kept-view';
import { totalItems, useLive } from '../state/live';
import { useParam, useViewId } from '../state/location';
import { chooseSession, useSessions } from '../state/sessions';
import { Button, IconButton } from '../ui/controls/controls';
import { formatMinute, plural } from '../ui/format';
import { attempt } from '../ui/overlays/Toast';
import type { View } from './views';

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

function Banner({
  level,
  action,
  children,
}: {
  level: NoticeView['level'];
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[level];
  return (
    <div className={`banner ${level}`} role={level === 'info' ? 'status' : 'alert'}>
      <Icon />
      <div className="banner-text">{children}</div>
      {action}
    </div>
  );
}

function Dismiss({ request }: { request: () => Promise<void> }): ReactNode {
  return <IconButton icon={X} label="Dismiss" onClick={() => attempt(request())} />;
}

function EndpointFailure({ endpoint: { id, failure } }: { endpoint: EndpointView }): ReactNode {
  if (!failure) return null;
  const port = failure.suggestedPort;
  const offer = port !== undefined && <Button onClick={() => attempt(moveEndpoint(id, port))}>Use port {port}</Button>;
  return (
    <Banner level="error" action={offer}>
      {failure.message}
    </Banner>
  );
}

function Refusals({ refusals }: { refusals: RefusalView[] }): ReactNode {
  return (
    <Banner level="warning" action={<Dismiss request={() => call('DELETE /api/refusals')} />}>
      {refusals.map(({ receiver, cause, fix, from, count, isPartial }) => (
        <div key={receiver + cause}>
          <p>
            <strong>
              {plural(count, 'request')} {isPartial ? 'taken in part' : 'refused'}:
            </strong>{' '}
            {cause}
          </p>
          <p className="muted">
            {fix}{' '}
            <span className="faint">
              Sent to {receiver} by {from}.
            </span>
          </p>
        </div>
      ))}
    </Banner>
  );
}

/** Says so where the chosen session is not what the view shows. */
function PastSession({ id }: { id: string }): ReactNode {
  const { data, isFetching } = useSessions();
  const isPipeline = useViewId() === 'pipeline';
  const isGone = !isFetching && data?.sessions.every((session) => session.id !== id);
  const isKept = useKeptSession() === id;
  const message =
    (isGone && 'This session no longer exists.') ||
    (isPipeline && 'This is the running pipeline. It feeds the live session only.') ||
    (isKept && 'What you have open is in a previous session, shown here. New telemetry goes to the live session.');
  if (!message) return null;
  return (
    <Banner level="info" action={<Button onClick={() => chooseSession('')}>Go to the live session</Button>}>
      {message}
    </Banner>
  );
}

/** Each start begins an empty session, which would look as if the data were lost. */
function PreviousSession({ view, isLiveEmpty }: { view: View; isLiveEmpty: boolean }): ReactNode {
  const session = usePreviousSession();
  if (!session || (!isLiveEmpty && hasNothingFor(view.id, session.counts))) return null;
  const kind = session.origin === 'import' ? 'imported' : 'previous';
  const open = <Button onClick={() => openPreviousSession(session, view.id)}>Open the {kind} session</Button>;
  return (
    <Banner level="info" action={open}>
      The live session {isLiveEmpty ? 'is empty' : 'has nothing for this view'}. The {kind} session (
      {session.name ?? formatMinute(session.createdAtMs)}) holds {describeContents(session.counts)}.
    </Banner>
  );
}

export function Banners({ view }: { view: View }): ReactNode {
  const status = useLive((live) => live.status);
  const connection = useLive((live) => live.connection);
  const session = useParam('session');
  if (connection === 'lost') {
    return (
      <Banner level="warning">
        <strong>Disconnected.</strong> Spanlight is not answering. This page picks up by itself when it is back.
      </Banner>
    );
  }
  if (connection === 'stalled') {
    return (
      <Banner level="warning">
        <strong>Spanlight is not answering.</strong> It may be suspended or overloaded, so what you see may be out of
        date. This page picks up by itself when it is back.
      </Banner>
    );
  }
  if (connection === 'refused') {
    return (
      <Banner level="error">
        <strong>Not signed in.</strong> Open the address that Spanlight printed when it started: it holds the token.
      </Banner>
    );
  }
  return (
    status && (
      <div className="banners">
        {session && <PastSession key={session} id={session} />}
        {!session && (view.searchHint !== undefined || view.hasTimeRange) && hasNothingFor(view.id, status.counts) && (
          <PreviousSession view={view} isLiveEmpty={totalItems(status.counts) === 0} />
        )}
        {status.endpoints.map((endpoint) => (
          <EndpointFailure key={endpoint.id} endpoint={endpoint} />
        ))}
        {status.refusals.length > 0 && <Refusals refusals={status.refusals} />}
        {status.notices.map(({ id, level, message }) => (
          <Banner
            key={id}
            level={level}
            action={<Dismiss request={() => call('DELETE /api/notices/{id}', { params: { id } })} />}
          >
            {message}
          </Banner>
        ))}
      </div>
    )
  );
}
