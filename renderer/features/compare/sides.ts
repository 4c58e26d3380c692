import type { Side } from '../../../electron/features/compare/contract';
import type { SessionView } from '../../../electron/features/sessions/contract';
import type { UrlParams } from '../../../electron/features/common/route';
import { totalItems } from '../../state/live';
import { goTo, useParam } from '../../state/location';

export const SIDES = ['before', 'after'] as const;
export const SIDE_NAMES = { before: 'Before', after: 'After' };

export type Sides = Record<Side, SessionView>;

/**
 * The sessions in the URL. By default the later side is the session being looked at. The earlier is the same one for
 * traces, and for sessions the one with data that came before it, or else any other.
 */
export function useSides(sessions: SessionView[], isForTraces: boolean): Partial<Sides> {
  const byId = (id: string): SessionView | undefined => sessions.find((session) => session.id === id);
  const [before, chosen, current] = [useParam('before'), useParam('after'), useParam('session')].map(byId);
  const after = chosen ?? current ?? sessions.find(({ isLive }) => isLive);
  const others = sessions.filter((each) => each !== after && (!each.counts || totalItems(each.counts) > 0));
  const previous = others.find(({ createdAtMs }) => createdAtMs < (after?.createdAtMs ?? 0)) ?? others[0];
  return { before: before ?? (isForTraces ? after : previous), after };
}

/** A comparison takes no time range, so none goes along. */
export function showIn({ id, isLive }: SessionView, view: string, params: UrlParams): void {
  goTo(view, { session: isLive ? '' : id, range: '', from: '', to: '', ...params });
}
