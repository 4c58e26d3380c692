import type { UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import type { PageResponse } from '../../electron/features/common/contract';
import type { PagedRoute, ParamsOf, ResponseOf } from '../../electron/features/contract';
import { read } from '../api/client';
import type { Page, Paging } from '../ui/lists/LiveList';
import { useLive, type Follows } from './live';
import { useParam } from './location';
import { useSearchApi, useSearchText } from './queries';
import { resolveTimeRange, useTimeRange } from './search';
import { useNoiseTerms } from './search-settings';

const PAGE = 200;

/** Names the search that the rows on screen belong to: the last one, until the new one is answered. */
export function useListId(query: UseQueryResult, params?: object): string {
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
export function usePagedSearch<Name extends PagedRoute, Row>(
  name: Name,
  follows: Follows,
  rowsOf: (response: ResponseOf<Name>) => readonly Row[],
  params?: ParamsOf<Name> & object,
): { query: UseQueryResult<ResponseOf<Name>>; paging: Paging<Row> } {
  const range = useTimeRange();
  const search = { session: useParam('session'), q: useSearchText(), ...params };
  const query = useSearchApi(name, follows, { ...(params as ParamsOf<Name> & object), limit: PAGE });
  const listId = useListId(query, params);

  async function fetchPage(cursor: string): Promise<Page<Row>> {
    const page = await read(name, { ...search, ...resolveTimeRange(range), cursor, limit: PAGE } as ParamsOf<Name>);
    return { rows: rowsOf(page), nextCursor: (page as PageResponse).nextCursor };
  }
  return {
    query,
    paging: {
      listId,
      nextCursor: (query.data as PageResponse | undefined)?.nextCursor,
      fetchPage: query.isPlaceholderData ? undefined : fetchPage,
    },
  };
}
