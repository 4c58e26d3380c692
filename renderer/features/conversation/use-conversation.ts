import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useRef } from 'react';
import type { Conversation } from '../../../electron/features/conversation/contract';
import { read } from '../../api/client';
import { useParam } from '../../state/location';
import { useApi } from '../../state/queries';

export const CONVERSATION = 'GET /api/traces/{traceId}/conversation';

/** Nothing for a trace without model calls. Only the size follows the live feed, since a conversation can be large. */
export function useConversation(traceId: string): UseQueryResult<Conversation> | undefined {
  const params = { traceId, session: useParam('session') };
  const size = useApi('GET /api/traces/{traceId}/conversation/size', { params: { traceId }, follows: 'spansAndLogs' });
  const records = size.data?.records ?? 0;
  const asked = useRef(0);
  const query = useQuery({
    queryKey: [CONVERSATION, params],
    queryFn: ({ signal }) => {
      asked.current = records;
      return read(CONVERSATION, params, signal);
    },
    enabled: records > 0,
  });
  const { isFetching, refetch } = query;
  useEffect(() => {
    if (records > 0 && !isFetching && asked.current !== records) void refetch();
  }, [records, isFetching, refetch]);
  return query.data?.calls.length || query.error ? query : undefined;
}
