import type { UseQueryResult } from '@tanstack/react-query';
import type { Counts } from '../../electron/features/common/contract';
import type { SessionsResponse, SessionView } from '../../electron/features/sessions/contract';
import { call } from '../api/client';
import { formatMinute } from '../ui/format';
import { totalItems, type Follows } from './live';
import { currentParams, goTo, restartView, setParams } from './location';
import { refreshRoute, useApi } from './queries';

export function useSessions(follows?: Follows): UseQueryResult<SessionsResponse> {
  return useApi('GET /api/sessions', { ignoresSession: true, follows });
}

export const refreshSessions = (): Promise<void> => refreshRoute('GET /api/sessions');

export const liveFirst = (sessions: SessionView[]): SessionView[] =>
  sessions.toSorted((a, b) => Number(b.isLive) - Number(a.isLive));

export const nameOf = ({ name, isLive, createdAtMs }: SessionView): string =>
  name ?? (isLive ? 'Live session' : formatMinute(createdAtMs));

/** In the first view that has something to show, and without a time range that was meant for other data. */
export function openSession(id: string, counts: Counts | undefined): void {
  const hasNoSpans = counts && counts.spans === 0 && totalItems(counts) > 0;
  const view = hasNoSpans ? (counts.logs > 0 ? 'logs' : 'metrics') : 'traces';
  goTo(view, { session: id, range: '', from: '', to: '' });
}

export const chooseSession = (id: string): void => restartView({ session: id, range: '' });

export async function startSession(name: string): Promise<void> {
  await call('POST /api/sessions', { body: { name } });
  restartView({ session: '' });
  await refreshSessions();
}

export async function renameSession(id: string, name: string): Promise<void> {
  await call('PATCH /api/sessions/{id}', { params: { id }, body: { name } });
  await refreshSessions();
}

export async function deleteSession(id: string): Promise<void> {
  if (currentParams().session === id) setParams({ session: undefined }, { replace: true });
  await call('DELETE /api/sessions/{id}', { params: { id } });
  await refreshSessions();
}

export async function clearSession(id: string): Promise<void> {
  // Whatever is open of the live session is about to be deleted.
  if (!currentParams().session) restartView();
  await call('DELETE /api/sessions/{id}/data', { params: { id } });
  await refreshSessions();
}
