import { CircleAlert, CircleCheck, Download, Play, TriangleAlert, Upload, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ImportResponse } from '../../../electron/features/transfers/contract';
import { Button, IconButton } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { dismiss, useTasks, type Task } from './transfers';

const KINDS = { import: ['Importing', Upload], export: ['Exporting', Download], replay: ['Replaying', Play] } as const;
const STEPS = {
  receiving: 'Reading the file',
  storing: 'Storing',
  exporting: 'Writing',
  reading: 'Reading the input',
  replaying: 'Replaying',
};

function Progress({ task: { kind, subject, progress, cancel } }: { task: Task }): ReactNode {
  const [verb, Icon] = KINDS[kind];
  const title = `${verb} ${subject}`;
  return (
    <div className="transfer running">
      <header>
        <Icon />
        <strong className="truncate spacer">{title}</strong>
        <Button onClick={cancel}>Cancel</Button>
      </header>
      <progress aria-label={title} value={progress?.share ?? 0} />
      <p className="muted">
        {progress ? STEPS[progress.step] : 'Waiting'}
        {progress && progress.items > 0 && ` · ${plural(progress.items, 'item')}`}
      </p>
    </div>
  );
}

function ImportSummary({ counts, fileCount, problems, problemCount }: ImportResponse): ReactNode {
  const held = Object.entries({ span: counts.spans, log: counts.logs, 'metric point': counts.metricPoints });
  const parts = held.filter(([, count]) => count > 0).map(([noun, count]) => plural(count, noun));
  if (fileCount > 1) parts.unshift(plural(fileCount, 'file'));
  return (
    <>
      <p className="muted">{[...parts, ...(problemCount > 0 ? [plural(problemCount, 'problem')] : [])].join(' · ')}</p>
      {problemCount > 0 && (
        <ul aria-label="Problems" tabIndex={0}>
          {problems.map(({ place, message }, index) => (
            <li key={index}>
              <strong>{place}:</strong> {message}
            </li>
          ))}
          {problemCount > problems.length && <li>and {formatCount(problemCount - problems.length)} more</li>}
        </ul>
      )}
    </>
  );
}

function Outcome({ task: { id, kind, subject, imported, error } }: { task: Task }): ReactNode {
  const success = imported?.problemCount ? <TriangleAlert className="warning-text" /> : <CircleCheck className="ok" />;
  return (
    <div className="transfer" role={imported ? 'status' : 'alert'}>
      <header>
        {imported ? success : <CircleAlert className="error-text" />}
        <strong className="truncate spacer">{imported ? `Imported ${subject}` : `Could not ${kind} ${subject}`}</strong>
        <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
      </header>
      {imported ? <ImportSummary {...imported} /> : <p className="muted">{error}</p>}
    </div>
  );
}

function Saved({ task: { id, subject }, path }: { task: Task; path: string }): ReactNode {
  return (
    <div className="transfer" role="status">
      <header>
        <CircleCheck className="ok" />
        <strong className="truncate spacer" title={path}>
          Saved {subject}
        </strong>
        <Button onClick={() => window.spanlight?.revealInFolder(path)}>Show in folder</Button>
        <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
      </header>
    </div>
  );
}

export function TransferTray(): ReactNode {
  const tasks = useTasks();
  if (tasks.length === 0) return null;
  return (
    <section className="transfers" aria-label="Imports and exports">
      {tasks.map((task) =>
        task.savedAt ? (
          <Saved key={task.id} task={task} path={task.savedAt} />
        ) : task.imported || task.error !== undefined ? (
          <Outcome key={task.id} task={task} />
        ) : (
          <Progress key={task.id} task={task} />
        ),
      )}
    </section>
  );
}
