import type { UseQueryResult } from '@tanstack/react-query';
import type { ChartResponse, PinnedChart } from '../../../electron/features/metrics/contract';
import { useSearchApi } from '../../state/queries';

/** A chart without a search of its own follows the top bar's. */
export function useChart(
  { service, name, kind, unit, measure, aggregate, by, q }: PinnedChart,
  limit?: number,
): UseQueryResult<ChartResponse> {
  const params = { service, name, kind, unit, measure, aggregate, by, limit, ...(q !== undefined && { q }) };
  return useSearchApi('GET /api/metrics/chart', 'metricPoints', params);
}
