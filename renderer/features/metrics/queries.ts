import type { UseQueryResult } from '@tanstack/react-query';
import type { ChartResponse, PinnedChart } from '../../../electron/features/metrics/contract';
import { useSearchApi } from '../../state/queries';

/** A chart without a search of its own follows the top bar's. */
export function chartParams({ service, name, kind, unit, measure, aggregate, by, q }: PinnedChart): PinnedChart {
  return { service, name, kind, unit, measure, aggregate, by, ...(q !== undefined && { q }) };
}

export function useChart(chart: PinnedChart, limit?: number): UseQueryResult<ChartResponse> {
  return useSearchApi('GET /api/metrics/chart', 'metricPoints', { ...chartParams(chart), limit });
}
