import { useQuery } from '@tanstack/react-query';
import type { PinnedGrouping } from '../../../electron/features/explore/contract';
import { call } from '../../api/client';
import { queryClient } from '../../state/queries';
import { attempt } from '../../ui/overlays/Toast';

const PINS = 'GET /api/aggregate/pins';

export const groupingKey = ({ signal, preset, by, q, figure, sort, order }: PinnedGrouping): string =>
  JSON.stringify([signal, preset, by, q, figure, sort, order]);

export function usePinnedGroupings(): PinnedGrouping[] | undefined {
  return useQuery({ queryKey: [PINS], queryFn: () => call(PINS) }).data?.pins;
}

/** Starts from what is stored, since another window may have pinned something meanwhile. */
async function storeToggled(pin: PinnedGrouping): Promise<void> {
  const { pins } = await call(PINS);
  const others = pins.filter((other) => groupingKey(other) !== groupingKey(pin));
  const body = { pins: others.length < pins.length ? others : [...pins, pin] };
  queryClient.setQueryData([PINS], await call('PUT /api/aggregate/pins', { body }));
}

let lastChange = Promise.resolve();

export function togglePinnedGrouping(pin: PinnedGrouping, successMessage?: string): void {
  const change = lastChange.then(() => storeToggled(pin));
  lastChange = change.catch(() => undefined);
  attempt(change, successMessage);
}
