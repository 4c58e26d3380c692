import { useQuery } from '@tanstack/react-query';
import type { Dashboard, PinnedChart } from '../../../electron/features/metrics/contract';
import { call } from '../../api/client';
import { queryClient } from '../../state/queries';
import { attempt } from '../../ui/overlays/Toast';
import { metricKey } from './selection';

const DASHBOARD = 'GET /api/dashboard';

export const pinKey = (chart: PinnedChart): string =>
  JSON.stringify([metricKey(chart), chart.measure, chart.aggregate, chart.by, chart.q ?? '']);

export function usePins(): PinnedChart[] | undefined {
  return useQuery({ queryKey: [DASHBOARD], queryFn: () => call(DASHBOARD) }).data?.charts;
}

/** Starts from what is stored, since another window may have pinned something meanwhile. */
async function storeToggled(chart: PinnedChart): Promise<void> {
  const { charts } = await call(DASHBOARD);
  const others = charts.filter((other) => pinKey(other) !== pinKey(chart));
  const dashboard: Dashboard = { charts: others.length < charts.length ? others : [...charts, chart] };
  await call('PUT /api/dashboard', { body: dashboard });
  queryClient.setQueryData([DASHBOARD], dashboard);
}

let lastChange = Promise.resolve();

export function togglePin(chart: PinnedChart): void {
  const change = lastChange.then(() => storeToggled(chart));
  lastChange = change.catch(() => undefined);
  attempt(change);
}
