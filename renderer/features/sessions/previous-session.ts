import type { Counts } from '../../../electron/api/contract/common';
import type { PreviousSessionAnswer } from '../../../electron/api/contract/status';
import { hasSomethingOpen } from '../../api/kept-view';
import { setParams } from '../../api/location';
import { useApi } from '../../api/queries';
import { plural } from '../../ui/format';
import { chooseSession, openSession } from './sessions';

type PreviousSession = NonNullable<PreviousSessionAnswer['session']>;

export const usePreviousSession = (): PreviousSession | undefined =>
  useApi<PreviousSessionAnswer>('/api/previous-session', { follows: 'everything' }).data?.session;

export function describeContents({ spans, logs, metricPoints }: Counts): string {
  const held = Object.entries({ span: spans, log: logs, 'metric point': metricPoints }).filter(
    ([, count]) => count > 0,
  );
  return new Intl.ListFormat('en').format(held.map(([noun, count]) => plural(count, noun)));
}

/** A link to a log or a chart is most likely of that session, so it stays open. */
export function openPreviousSession({ id, counts }: PreviousSession, view: string): void {
  const held: Record<string, number> = { traces: counts.spans, logs: counts.logs, metrics: counts.metricPoints };
  if (hasSomethingOpen()) setParams({ session: id });
  else if (held[view] === 0) openSession(id, counts);
  else chooseSession(id);
}
