import { useEffect, useRef } from 'react';
import type { FiringAlert } from '../../../electron/features/alerts/contract';
import { useLive } from '../../state/live';
import { goTo } from '../../state/location';

const keyOf = ({ id, sinceMs }: FiringAlert): string => `${id}-${sinceMs}`;

export const notificationPermission = (): NotificationPermission =>
  'Notification' in window ? Notification.permission : 'denied';

function notify(alert: FiringAlert): void {
  if (notificationPermission() !== 'granted') return;
  // With one tag, several open pages show one notification between them.
  new Notification(alert.title, { body: alert.body, tag: keyOf(alert) }).onclick = () => {
    window.focus();
    goTo('alerts');
  };
}

/** Notifies of each alert that begins to fire while the page is open, whatever it shows. */
export function AlertNotifier(): null {
  const firing = useLive(({ status }) => status?.firingAlerts);
  const known = useRef<string[]>(undefined);
  useEffect(() => {
    for (const alert of firing ?? []) if (known.current && !known.current.includes(keyOf(alert))) notify(alert);
    known.current = firing?.map(keyOf);
  }, [firing]);
  return null;
}
