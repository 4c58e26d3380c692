import { useMemo } from 'react';
import type { TraceFinding } from '../../../../electron/features/findings/contract';
import { useApi } from '../../../state/queries';
import type { TraceModel } from '../trace-model';

/** The rules run again when the trace has grown, and not whenever another one does. */
export function useTraceFindings({ traceId, spanCount }: TraceModel): TraceFinding[] {
  const lateParams = { key: spanCount, resolve: () => ({}) };
  const { data } = useApi('GET /api/traces/{traceId}/findings', {
    params: { traceId },
    lateParams,
    keepPrevious: true,
  });
  return useMemo(() => data?.findings ?? [], [data]);
}
