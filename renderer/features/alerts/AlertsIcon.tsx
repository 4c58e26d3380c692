import { Bell, BellRing, type LucideProps } from 'lucide-react';
import { forwardRef } from 'react';
import { useLive } from '../../state/live';

/** The sidebar's bell rings in red while an alert fires, so that it shows from any view. */
export const AlertsIcon = forwardRef<SVGSVGElement, Omit<LucideProps, 'ref'>>(function AlertsIcon(props, ref) {
  const isFiring = useLive(({ status }) => Boolean(status?.firingAlerts.length));
  return isFiring ? <BellRing ref={ref} {...props} style={{ color: 'var(--error)' }} /> : <Bell ref={ref} {...props} />;
});
