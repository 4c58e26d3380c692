import './alerts.css';
import { Bell, BellRing, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { AlertView } from '../../../electron/features/alerts/contract';
import { useApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { EmptyState } from '../../ui/layout/states';
import { attempt } from '../../ui/overlays/Toast';
import { Loaded } from '../common/query-states';
import { notificationPermission } from './AlertNotifier';
import { AlertRow } from './AlertRow';
import { RuleDialog } from './RuleDialog';

function NotificationControl(): ReactNode {
  const [permission, setPermission] = useState(notificationPermission);
  if (permission === 'granted') return null;
  if (permission === 'denied') return <span className="faint">This browser blocks notifications</span>;
  return (
    <Button icon={BellRing} onClick={() => attempt(Notification.requestPermission().then(setPermission))}>
      Allow notifications
    </Button>
  );
}

function summaryOf(alerts: AlertView[]): string {
  const counts = ['firing', 'pending'].flatMap((wanted) => {
    const count = alerts.filter(({ state }) => state === wanted).length;
    return count > 0 ? `${count} ${wanted}` : [];
  });
  return [plural(alerts.length, 'rule'), ...counts].join(' · ');
}

export default function AlertsView(): ReactNode {
  const [isAdding, setAdding] = useState(false);
  // Rules watch the live session, whichever one is being looked at.
  const query = useApi('GET /api/alerts', { ignoresSession: true, follows: 'everything' });
  const reload = (): void => void query.refetch();
  const header = (
    <>
      <span className="muted spacer">{query.data && summaryOf(query.data.alerts)}</span>
      <NotificationControl />
      <Button icon={Plus} variant="primary" onClick={() => setAdding(true)}>
        New rule
      </Button>
    </>
  );
  return (
    <Pane label="Alerts" header={header}>
      <Loaded query={query}>
        {({ alerts }) =>
          alerts.length === 0 ? (
            <EmptyState icon={Bell} title="No alert rules yet">
              A rule tells you when a search finds too much, or a metric crosses a line, while you work on something
              else.
            </EmptyState>
          ) : (
            <ul className="pane-body alert-list" aria-label="Alert rules">
              {alerts.map((alert) => (
                <AlertRow key={alert.id} alert={alert} onChanged={reload} />
              ))}
            </ul>
          )
        }
      </Loaded>
      {isAdding && <RuleDialog onSaved={reload} onClose={() => setAdding(false)} />}
    </Pane>
  );
}
