import { useQuery } from '@tanstack/react-query';
import type { Dashboard, PinnedChart } from '../../../electron/features/metrics/contract';
import { getJson, send } from '../../api/client';
import { queryClient } from '../../state/queries';
import { attempt } from '../../ui/overlays/Toast';
import { metricKey } from './selection';

const PATH = '/api/dashboard';

export const pinKey = (chart: PinnedChart): string =>
  JSON.stringify([metricKey(chart), chart.measure, chart.aggregate, chart.by, chart.q ?? '']);

export function usePins(): PinnedChart[] | undefined {
  return useQuery({ queryKey: [PATH], queryFn: () => getJson<Dashboard>(PATH) }).data?.charts;
}

/** Starts from what is stored, since another window may have pinned something meanwhile. */
async function storeToggled(chart: PinnedChart): Promise<void> {
  const { charts } = await getJson<Dashboard>(PATH);
  const others = charts.filter((other) => pinKey(other) !== pinKey(chart));
  const dashboard: Dashboard = { charts: others.length < charts.length ? others : [...charts, chart] };
  await send('PUT', PATH, dashboard);
  queryClient.setQueryData([PATH], dashboard);
}

let lastChange = Promise.resolve();

export function togglePin(chart: PinnedChart): void {
  const change = lastChange.then(() => storeToggled(chart));
  lastChange = change.catch(() => undefined);
  attempt(change);
}
