import type { Counts } from '../../../electron/features/common/contract';
import type { PreviousSessionResponse } from '../../../electron/features/status/contract';
import { hasSomethingOpen } from '../../state/kept-view';
import { totalItems } from '../../state/live';
import { setParams } from '../../state/location';
import { useApi } from '../../state/queries';
import { chooseSession, openSession } from '../../state/sessions';
import { plural } from '../../ui/format';

type PreviousSession = NonNullable<PreviousSessionResponse['session']>;

export const usePreviousSession = (): PreviousSession | undefined =>
  useApi('GET /api/previous-session', { follows: 'everything' }).data?.session;

const KIND_SHOWN: Record<string, keyof Counts> = {
  traces: 'spans',
  services: 'spans',
  logs: 'logs',
  metrics: 'metricPoints',
  promql: 'metricPoints',
};

export function hasNothingFor(view: string, counts: Counts): boolean {
  const kind = KIND_SHOWN[view];
  return (kind ? counts[kind] : totalItems(counts)) === 0;
}

export function describeContents({ spans, logs, metricPoints }: Counts): string {
  const held = Object.entries({ span: spans, log: logs, 'metric point': metricPoints }).filter(
    ([, count]) => count > 0,
  );
  return new Intl.ListFormat('en').format(held.map(([noun, count]) => plural(count, noun)));
}

/** A link to a log or a chart is most likely of that session, so it stays open. */
export function openPreviousSession({ id, counts }: PreviousSession, view: string): void {
  if (hasSomethingOpen()) setParams({ session: id });
  else if (hasNothingFor(view, counts)) openSession(id, counts);
  else chooseSession(id);
}
