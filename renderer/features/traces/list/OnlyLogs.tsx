import { ChartGantt, Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { goTo } from '../../../state/location';
import { Button } from '../../../ui/controls/controls';
import { EmptyState } from '../../../ui/layout/states';
import { copyText } from '../../../ui/overlays/Toast';

const COMMAND = 'spanlight exec --instrument --';

/** What an app with no OpenTelemetry in it gives under a plain `exec`. */
export function OnlyLogs(): ReactNode {
  const action = (
    <>
      <code className="state-command">
        {COMMAND} <span className="muted">your command</span>
      </code>
      <div className="state-actions">
        <Button variant="primary" icon={Copy} onClick={() => copyText(`${COMMAND} `)}>
          Copy command
        </Button>
        <Button onClick={() => goTo('logs')}>Show the logs</Button>
      </div>
    </>
  );
  return (
    <EmptyState icon={ChartGantt} title="Only logs have arrived" action={action}>
      Traces need OpenTelemetry in the app. This command adds it to a Node, Python or Java app, with no change to the
      project.
    </EmptyState>
  );
}
