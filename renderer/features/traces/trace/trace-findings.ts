import { useMemo } from 'react';
import type { TraceFinding } from '../../../../electron/features/findings/contract';
import { useApi } from '../../../state/queries';
import type { TraceModel } from '../trace-model';

/** The rules run again when the trace has grown, and not whenever another one does. */
export function useTraceFindings({ traceId, spanCount }: TraceModel): { findings: TraceFinding[]; fault?: string } {
  const lateParams = { key: spanCount, resolve: () => ({}) };
  const { data, error } = useApi('GET /api/traces/{traceId}/findings', {
    params: { traceId },
    lateParams,
    keepPrevious: true,
  });
  const findings = useMemo(() => data?.findings ?? [], [data]);
  return { findings, fault: error ? `This trace’s findings could not be read: ${error.message}` : undefined };
}
