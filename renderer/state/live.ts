import { createStore, useStore } from 'zustand';
import type { Counts } from '../../electron/features/common/contract';
import type { Status } from '../../electron/features/status/contract';
import type { FeedState } from '../api/feed';
import { followFeed } from '../api/shared-feed';
import { dealColorsIn } from '../ui/theme/colors';
import { findLinkedTrace, keepViewAcrossRestart } from './kept-view';
import { currentParams, forgetViews, onAddressChange } from './location';

/** What makes an answer out of date: more of one signal or of two, or any event of the feed. */
export type Follows = keyof Counts | 'spansAndLogs' | 'everything';

interface Live {
  status?: Status;
  connection: FeedState['connection'];
  isPaused: boolean;
  /** Rises when nothing fetched before can be trusted: after a reconnection, a clear or a new session. */
  epoch: number;
  /** Stands still while paused. */
  seen: Record<Follows, number>;
}

const live = createStore<Live>(() => ({
  connection: 'connecting',
  isPaused: false,
  epoch: 0,
  seen: { spans: 0, logs: 0, metricPoints: 0, spansAndLogs: 0, everything: 0 },
}));

/** Renders again only when the selected value changes, so `select` must not build a new object. */
export const useLive = <Value>(select: (state: Live) => Value): Value => useStore(live, select);

export const totalItems = ({ spans, logs, metricPoints }: Counts): number => spans + logs + metricPoints;

function revisionOf({ epoch, seen }: Live, follows?: Follows): string {
  return `${epoch}:${follows ? seen[follows] : ''}`;
}

export const currentRate = (): number => live.getState().status?.itemsPerSecond ?? 0;
export const currentRevision = (follows?: Follows): string => revisionOf(live.getState(), follows);
export const useRevision = (follows?: Follows): string => useLive((state) => revisionOf(state, follows));

function catchUp(): void {
  const { status, seen, isPaused } = live.getState();
  if (!status || isPaused) return;
  const { counts } = status;
  live.setState({ seen: { ...counts, spansAndLogs: counts.spans + counts.logs, everything: seen.everything + 1 } });
}

export function togglePause(): void {
  live.setState({ isPaused: !live.getState().isPaused });
  catchUp();
}

const followSession = ({ sessionId }: Status): void => dealColorsIn(currentParams().session || sessionId);

function receive({ connection, status }: FeedState): void {
  if (!status) return live.setState({ connection });
  const { status: last, connection: before, epoch } = live.getState();
  // Nothing is missed in a stall, so lists keep their place.
  const wasConnected = before === 'open' || before === 'stalled';
  const isBreak = last && (!wasConnected || last.sessionId !== status.sessionId);
  if (last?.sessionId !== status.sessionId) forgetViews();
  live.setState({ status, connection, epoch: isBreak ? epoch + 1 : epoch });
  keepViewAcrossRestart(status);
  followSession(status);
  if (!last) void findLinkedTrace();
  if (connection === 'open') catchUp();
}

export function connectLiveFeed(): void {
  followFeed(receive);
  onAddressChange(() => {
    const { status } = live.getState();
    if (!status) return;
    keepViewAcrossRestart(status);
    followSession(status);
  });
}
