import type { UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import type { PageResponse } from '../../electron/features/common/contract';
import { urlOf, withQuery } from '../../electron/features/common/route';
import type { ParamsOf, ReadRoute, ResponseOf } from '../../electron/features/contract';
import { getJson, type Params } from '../api/client';
import type { Page, Paging } from '../ui/lists/LiveList';
import { useLive, type Follows } from './live';
import { useParam } from './location';
import { useUntypedSearchApi } from './queries';
import { resolveTimeRange, useTimeRange } from './search';
import { useNoiseTerms } from './search-settings';

const PAGE = 200;

/** Names the search that the rows on screen belong to: the last one, until the new one is answered. */
export function useListId(query: UseQueryResult, params?: Params): string {
  const epoch = useLive((live) => live.epoch);
  const searchId = JSON.stringify([useParam('session'), useParam('q'), useNoiseTerms(), useTimeRange(), params, epoch]);
  const [listId, setListId] = useState(searchId);
  if (listId !== searchId && query.isSuccess && !query.isPlaceholderData) setListId(searchId);
  return listId;
}

/**
 * A search whose route takes `cursor` and answers with `nextCursor`. `query` is the first page, and only it follows
 * the live feed. Hand its rows and `paging` to a `LiveList`, which fetches and keeps the later pages.
 */
export function useUntypedPagedSearch<Answer extends PageResponse, Row>(
  path: string,
  follows: Follows,
  rowsOf: (answer: Answer) => readonly Row[],
  params?: Params,
): { query: UseQueryResult<Answer>; paging: Paging<Row> } {
  const range = useTimeRange();
  const search = { session: useParam('session'), q: useNoiseTerms() + useParam('q'), ...params };
  const query = useUntypedSearchApi<Answer>(path, follows, { ...params, limit: PAGE });
  const listId = useListId(query, params);

  async function fetchPage(cursor: string): Promise<Page<Row>> {
    const answer = await getJson<Answer>(
      (path.startsWith('GET ') ? urlOf : withQuery)(path, {
        ...search,
        ...resolveTimeRange(range),
        cursor,
        limit: PAGE,
      }),
    );
    return { rows: rowsOf(answer), nextCursor: answer.nextCursor };
  }
  return {
    query,
    paging: {
      listId,
      nextCursor: query.data?.nextCursor,
      fetchPage: query.isPlaceholderData ? undefined : fetchPage,
    },
  };
}

export function usePagedSearch<Name extends ReadRoute, Row>(
  name: Name,
  follows: Follows,
  rowsOf: (answer: ResponseOf<Name>) => readonly Row[],
  params?: ParamsOf<Name>,
): { query: UseQueryResult<ResponseOf<Name>>; paging: Paging<Row> } {
  return useUntypedPagedSearch<ResponseOf<Name> & PageResponse, Row>(name, follows, rowsOf, params as Params);
}
