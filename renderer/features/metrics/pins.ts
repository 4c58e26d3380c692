import { useQuery } from '@tanstack/react-query';
import type { Dashboard, PinnedChart } from '../../../electron/features/metrics/contract';
import { call } from '../../api/client';
import { queryClient } from '../../state/queries';
import { attempt } from '../../ui/overlays/Toast';
import { metricKey } from './selection';

const DASHBOARD = 'GET /api/dashboard';

export const pinKey = (chart: PinnedChart): string =>
  JSON.stringify([metricKey(chart), chart.measure, chart.aggregate, chart.by, chart.q ?? '', chart.promql]);

export function usePins(): PinnedChart[] | undefined {
  return useQuery({ queryKey: [DASHBOARD], queryFn: () => call(DASHBOARD) }).data?.charts;
}

export function useIsPinned(chart: PinnedChart): boolean {
  return usePins()?.some((other) => pinKey(other) === pinKey(chart)) ?? false;
}

/** Starts from what is stored, since another window may have pinned something meanwhile. */
async function store(edit: (charts: PinnedChart[]) => PinnedChart[]): Promise<void> {
  const dashboard: Dashboard = { charts: edit((await call(DASHBOARD)).charts) };
  await call('PUT /api/dashboard', { body: dashboard });
  queryClient.setQueryData([DASHBOARD], dashboard);
}

let lastChange = Promise.resolve();

function changePins(edit: (charts: PinnedChart[]) => PinnedChart[]): void {
  const change = lastChange.then(() => store(edit));
  lastChange = change.catch(() => undefined);
  attempt(change);
}

export function togglePin(chart: PinnedChart): void {
  changePins((charts) => {
    const others = charts.filter((other) => pinKey(other) !== pinKey(chart));
    return others.length < charts.length ? others : [...charts, chart];
  });
}

export function setDisplay(chart: PinnedChart, display: PinnedChart['display']): void {
  changePins((charts) => charts.map((other) => (pinKey(other) === pinKey(chart) ? { ...other, display } : other)));
}
