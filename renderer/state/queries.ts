import { keepPreviousData, QueryClient, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useRef } from 'react';
import type { SearchParams } from '../../electron/features/common/contract';
import type { CallOf, Optional, ParamsOf, ReadRoute, ResponseOf } from '../../electron/features/contract';
import { selfContained } from '../../electron/store/search/syntax/tokens';
import { ApiError, read } from '../api/client';
import { currentRate, currentRevision, useLive, useRevision, type Follows } from './live';
import { useParam } from './location';
import { reportSearchFault, resolveTimeRange, useTimeRange } from './search';
import { useNoiseTerms } from './search-settings';

/** An answer slower than this earns the engine a rest before it is asked again. */
const QUICK_ANSWER_MS = 100;
/** Nobody reads rows that come faster than this, so ingest gets the processor. */
const FLOOD_ITEMS_PER_SECOND = 10_000;

/** An answer may also be slow because the computer slept, so a rest in proportion to it needs a limit. */
const LONGEST_REST_MS = 2000;
const LONGEST_FLOOD_REST_MS = 10_000;

/** A chart above a list need not keep up with it. */
export const OVERVIEW = { leastRestMs: 1000 };

function restAfter(answerMs: number): number {
  if (currentRate() > FLOOD_ITEMS_PER_SECOND) return Math.min(Math.max(1000, answerMs * 15), LONGEST_FLOOD_REST_MS);
  return Math.min(Math.max(0, answerMs - QUICK_ANSWER_MS), LONGEST_REST_MS);
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // Nothing is kept unseen: a list that opened on old rows would hold them.
    queries: { retry: false, refetchOnWindowFocus: false, networkMode: 'always', gcTime: 0 },
    mutations: { networkMode: 'always' },
  },
});

type TimeBounds = Pick<SearchParams, 'from' | 'to'>;

/** Asks again for each response of a route that is in use. */
export const refreshRoute = (name: ReadRoute): Promise<void> => queryClient.invalidateQueries({ queryKey: [name] });

interface ApiOptions {
  /** Asks again whenever the live feed reports a change of this. */
  follows?: Follows;
  /** For a route that tells of the engine, and so follows the live feed whichever session is open. */
  ignoresSession?: boolean;
  /** Shows the last answer while the one for new parameters loads. */
  keepPrevious?: boolean;
  leastRestMs?: number;
  /** Nothing is asked while there is no question. */
  isIdle?: boolean;
  /** Parameters that are worked out anew for each request. */
  lateParams?: { key: unknown; resolve: () => TimeBounds };
}

/** Reads a route in the chosen session. Changes that come during a request lead to one more, after it. */
export function useApi<Name extends ReadRoute>(
  name: Name,
  ...[given]: Optional<ApiOptions & CallOf<Name>>
): UseQueryResult<ResponseOf<Name>> {
  const options = (given ?? {}) as ApiOptions & { params?: object };
  const { lateParams, keepPrevious } = options;
  const session = useParam('session');
  const params = { session: options.ignoresSession ? '' : session, ...options.params };
  const isPastSession = params.session !== '' && params.session !== undefined;
  const follows = isPastSession ? undefined : options.follows;
  const revision = useRevision(follows);
  const last = useRef({ revision, restMs: 0 });
  const query = useQuery({
    queryKey: [name, params, lateParams?.key],
    enabled: !options.isIdle,
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    queryFn: async ({ signal }) => {
      const startedAt = performance.now();
      last.current.revision = currentRevision(follows);
      const response = await read(name, { ...params, ...lateParams?.resolve() } as ParamsOf<Name>, signal);
      last.current.restMs = Math.max(options.leastRestMs ?? 0, restAfter(performance.now() - startedAt));
      return response;
    },
  });

  const { isFetching, refetch, error } = query;
  const isFaulty = error instanceof ApiError && error.status === 400;
  const isBehind = !options.isIdle && !isFetching && !isFaulty && last.current.revision !== revision;
  useEffect(() => {
    if (!isBehind) return;
    const timer = setTimeout(() => {
      last.current.revision = currentRevision(follows);
      void refetch({ cancelRefetch: false });
    }, last.current.restMs);
    return () => clearTimeout(timer);
  }, [isBehind, follows, refetch, query.dataUpdatedAt, query.errorUpdatedAt]);
  return query;
}

/** The top bar's search, after the view's noise filters. */
export function useSearchText(): string {
  const [q, noise] = [useParam('q'), useNoiseTerms()];
  return noise ? noise + selfContained(q) : q;
}

/**
 * Reads a route with the top bar's search and time range, and the view's noise filters. A faulty search is marked in
 * the search box. A `q` among `params` takes the place of both the search and the filters.
 */
export function useSearchApi<Name extends ReadRoute>(
  name: Name,
  follows?: Follows,
  params?: ParamsOf<Name> & object,
  pace?: typeof OVERVIEW,
): UseQueryResult<ResponseOf<Name>> {
  const q = useParam('q');
  const noise = useNoiseTerms();
  const range = useTimeRange();
  // In the key, so that an answer from before a break in the feed is known to be a stand-in.
  const epoch = useLive((live) => live.epoch);
  const options: ApiOptions & { params: SearchParams } = {
    params: { q: useSearchText(), ...params },
    follows,
    keepPrevious: true,
    ...pace,
    lateParams: { key: [range, epoch], resolve: () => resolveTimeRange(range) },
  };
  const query = useApi(name, ...([options] as Optional<ApiOptions & CallOf<Name>>));
  const error = (params as SearchParams | undefined)?.q === undefined ? query.error : null;
  useEffect(() => {
    if (!(error instanceof ApiError) || !error.position || error.position.start < noise.length) return;
    const { start, end } = error.position;
    reportSearchFault({ q, message: error.message, start: start - noise.length, end: end - noise.length });
    return () => reportSearchFault(undefined);
  }, [error, q, noise]);
  return query;
}
