import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import { MOST_SECONDS } from '../../../electron/features/sql/analysis/limits';
import type { SqlResponse } from '../../../electron/features/sql/contract';
import { ApiError, call } from '../../api/client';
import { useParam } from '../../state/location';
import { queryClient } from '../../state/queries';
import { reportSearchFault, resolveTimeRange, useTimeRange } from '../../state/search';

const ROUTE = 'POST /api/sql';

export type TimedResult = SqlResponse & { elapsedMs: number };

/** Runs once, and not again as data arrives. It may take its time, since it can be cancelled here. */
export function useSqlQuery(sql: string): UseQueryResult<TimedResult> {
  const params = { session: useParam('session'), q: useParam('q') };
  const range = useTimeRange();
  const query = useQuery({
    queryKey: [ROUTE, sql, params, range],
    enabled: sql !== '',
    async queryFn({ signal }) {
      const startedAt = performance.now();
      const body = { sql, timeoutSeconds: MOST_SECONDS };
      const result = await call(ROUTE, { params: { ...params, ...resolveTimeRange(range) }, body, signal });
      return { ...result, elapsedMs: performance.now() - startedAt };
    },
  });
  const { error } = query;
  useEffect(() => {
    if (!(error instanceof ApiError) || !error.position) return;
    reportSearchFault({ q: params.q, message: error.message, ...error.position });
    return () => reportSearchFault(undefined);
  }, [error, params.q]);
  return query;
}

export const cancelSqlQuery = (): void => void queryClient.cancelQueries({ queryKey: [ROUTE] });

/** Forgets the last result too, so that a cancelled run does not show it as its own. */
export const rerunSqlQuery = (): void => void queryClient.resetQueries({ queryKey: [ROUTE] });
