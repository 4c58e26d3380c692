import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import type { FindingsResponse } from '../../../electron/features/findings/contract';
import { call } from '../../api/client';
import { currentRevision, useLive, useRevision } from '../../state/live';
import { useParam } from '../../state/location';
import { queryClient, useSearchApi } from '../../state/queries';

const FINDINGS = 'GET /api/findings';
const MOST_FINDINGS = 1000;
const BUSY_ITEMS_PER_SECOND = 1000;
const SHORTEST_REST_MS = 1000;
/** A run may also be slow because the computer slept. */
const LONGEST_REST_MS = 4000;
const LONGEST_BUSY_REST_MS = 15_000;
const PARENT_RECHECK_MS = 15_000;

/** Each run reads the newest slice of the session again, so under load the rules rest for longer. */
function restMs({ tookMs, awaitingParents }: FindingsResponse, isBehind: boolean, isBusy: boolean): number | undefined {
  if (!isBehind) return awaitingParents > 0 ? PARENT_RECHECK_MS : undefined;
  const rest = isBusy ? Math.min(tookMs * 40, LONGEST_BUSY_REST_MS) : Math.min(tookMs * 4, LONGEST_REST_MS);
  return Math.max(SHORTEST_REST_MS, rest);
}

export function useFindings(): UseQueryResult<FindingsResponse> {
  const query = useSearchApi(FINDINGS, undefined, { limit: MOST_FINDINGS });
  const { data, dataUpdatedAt, errorUpdatedAt, isFetching, refetch } = query;
  const isLiveSession = useParam('session') === '';
  const isFollowing = useLive(({ isPaused }) => !isPaused) && isLiveSession;
  const isBusy = useLive(({ status }) => (status?.itemsPerSecond ?? 0) > BUSY_ITEMS_PER_SECOND);
  const revision = useRevision('everything');
  const [checked, setChecked] = useState(revision);
  const rest = data && isFollowing && !isFetching ? restMs(data, revision !== checked, isBusy) : undefined;
  useEffect(() => {
    if (rest === undefined) return;
    const checkAgain = (): void => {
      setChecked(currentRevision('everything'));
      void refetch({ cancelRefetch: false });
    };
    const timer = setTimeout(checkAgain, Math.max(dataUpdatedAt, errorUpdatedAt) + rest - Date.now());
    return () => clearTimeout(timer);
  }, [rest, dataUpdatedAt, errorUpdatedAt, refetch]);
  return query;
}

export async function setMuted(id: string, isMuted: boolean): Promise<void> {
  await call(`${isMuted ? 'POST' : 'DELETE'} /api/findings/{id}/mute`, { params: { id } });
  await queryClient.invalidateQueries({ queryKey: [FINDINGS] });
}
