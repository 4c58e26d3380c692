import './replay.css';
import { Play, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParam } from '../../state/location';
import { useApi } from '../../state/queries';
import { nameOf, useSessions } from '../../state/sessions';
import { EmptyState, LoadingState } from '../../ui/layout/states';
import { attempt } from '../../ui/overlays/Toast';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded } from '../common/query-states';
import { useDropTarget, type DropTarget } from '../sessions/drop-target';
import { Report } from './Report';
import { runReplay, useRun } from './run';
import { openConfigs, setFiles, useSetup } from './setup';
import { SetupForm } from './SetupForm';

const DROP_TARGET: DropTarget = {
  title: 'Drop to replay',
  text: 'A config, a manifest or Helm values to replay through, or files of telemetry to replay. Two configs are compared.',
  take(configs, telemetry) {
    setFiles(telemetry);
    attempt(openConfigs(configs));
  },
};

function StoredReport({ id, onFeed }: { id: string; onFeed: (pipeline: string) => void }): ReactNode {
  const query = useApi('GET /api/replays/{sessionId}', { params: { sessionId: id }, ignoresSession: true });
  return <Loaded query={query}>{(replay) => <Report replay={replay} onFeed={onFeed} />}</Loaded>;
}

function Outcome({ onFeed }: { onFeed: (pipeline: string) => void }): ReactNode {
  const { isRunning, error } = useRun();
  const report = useParam('report');
  if (isRunning) return <LoadingState />;
  if (error !== undefined) {
    return (
      <div className="replay-failure" role="alert">
        <EmptyState icon={TriangleAlert} title="The replay did not run">
          {error}
        </EmptyState>
      </div>
    );
  }
  if (report) return <StoredReport id={report} onFeed={onFeed} />;
  return (
    <EmptyState icon={Play} title="See what a config would drop and send">
      Run stored telemetry through it, without waiting for traffic. Drop a Collector config, a Kubernetes manifest or
      Helm values here.
    </EmptyState>
  );
}

export default function ReplayView(): ReactNode {
  useDropTarget(DROP_TARGET);
  const setup = useSetup();
  const { isRunning } = useRun();
  const sessionId = useParam('session');
  const sessions = useSessions().data?.sessions ?? [];
  const session = sessions.find(({ id, isLive }) => (sessionId === '' ? isLive : id === sessionId));
  const hasInput = {
    session: session !== undefined,
    files: setup.files.length > 0,
    record: setup.record.trim() !== '',
  }[setup.input];
  const run = (feed = setup.feed): void => void runReplay({ ...setup, feed }, session ? nameOf(session) : '');
  const onRun = hasInput && !isRunning ? () => run() : undefined;
  useShortcut('r', 'Replay', () => onRun?.());
  return (
    <div className="replay">
      <div>
        <SetupForm setup={setup} sessions={sessions} session={session} onRun={onRun} />
        <Outcome onFeed={(pipeline) => run([...setup.feed, pipeline])} />
      </div>
    </div>
  );
}
