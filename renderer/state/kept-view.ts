/** A restart begins an empty live session. What was open stays on screen, read from the session that holds it. */
import { createStore, useStore } from 'zustand';
import type { Status } from '../../electron/features/status/contract';
import { padTraceId } from '../../electron/otlp/ids';
import { searchTerm } from '../../electron/store/search/syntax/terms';
import { call } from '../api/client';
import { currentParams, currentView, setParams } from './location';

/** By view, the parameters that say that something of the session is open. */
const OPEN_PARAMS: Record<string, string[]> = {
  traces: ['trace'],
  logs: ['log', 'around', 'pattern'],
  metrics: ['kind', 'service'],
  services: ['node'],
  findings: ['finding'],
};

/** Each one that is searched has to be opened. */
const MOST_SESSIONS_SEARCHED = 5;

/** The live session that an entry of the history showed. As the entry's state, it outlasts a reload. */
type Shown = Pick<Status, 'sessionId' | 'startedAtMs'>;

const kept = createStore(() => ({ sessionId: '', isSearching: false }));

/** The past session that the page has moved to by itself. */
export const useKeptSession = (): string => useStore(kept, ({ sessionId }) => sessionId);
export const useIsSearchingSessions = (): boolean => useStore(kept, ({ isSearching }) => isSearching);

export function hasSomethingOpen(): boolean {
  const params = currentParams();
  return OPEN_PARAMS[currentView()]?.some((name) => params[name]) ?? false;
}

function keepIn(sessionId: string): void {
  kept.setState({ sessionId });
  setParams({ session: sessionId }, { replace: true });
}

/** Call it whenever the status or the address changes. A clear or a new session is no restart, and is followed. */
export function keepViewAcrossRestart({ sessionId, startedAtMs, counts }: Status): void {
  if (currentParams().session) return;
  const shown = history.state as Shown | null;
  if (shown && shown.startedAtMs !== startedAtMs && hasSomethingOpen()) return keepIn(shown.sessionId);
  // An empty session is not kept when Spanlight stops.
  const showing: Shown | null = Object.values(counts).some(Boolean) ? { sessionId, startedAtMs } : null;
  if (shown?.sessionId !== showing?.sessionId) history.replaceState(showing, '');
}

async function pastSessionWith(traceId: string): Promise<string | undefined> {
  const q = searchTerm('trace_id', '=', padTraceId(traceId));
  const isIn = async (session: string): Promise<boolean> =>
    (await call('GET /api/traces', { params: { session, q, limit: 1 } })).total > 0;
  if (await isIn('')) return undefined;
  const { sessions } = await call('GET /api/sessions');
  const past = sessions.filter(({ isLive, counts }) => !isLive && counts?.spans !== 0);
  for (const { id } of past.slice(0, MOST_SESSIONS_SEARCHED)) if (await isIn(id).catch(() => false)) return id;
  return undefined;
}

/** A link to a trace of the live session names no session, so after a restart the trace has to be looked for. */
export async function findLinkedTrace(): Promise<void> {
  const { trace, session } = currentParams();
  if (currentView() !== 'traces' || !trace || session) return;
  const link = location.href;
  kept.setState({ isSearching: true });
  // The view makes requests of its own, and reports a failure.
  const found = await pastSessionWith(trace).catch(() => undefined);
  if (found && location.href === link) keepIn(found);
  kept.setState({ isSearching: false });
}
