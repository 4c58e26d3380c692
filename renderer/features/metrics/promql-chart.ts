/** A PromQL query's result, in the form that the charts of metrics draw. */
import type { UseQueryResult } from '@tanstack/react-query';
import type { ChartResponse, PinnedChart } from '../../../electron/features/metrics/contract';
import type { PromqlResponse } from '../../../electron/features/promql/over-session/contract';
import { OVERVIEW, useApi } from '../../state/queries';
import { resolveTimeRange, useTimeRange } from '../../state/search';

export const CHART_STEPS = 300;

/** Follows the time range and the live feed. Without `steps` it is an instant query. */
export function usePromql(params: { query: string; steps?: number; limit: number }): UseQueryResult<PromqlResponse> {
  const range = useTimeRange();
  return useApi('GET /api/promql', {
    params,
    isIdle: params.query === '',
    follows: 'metricPoints',
    ...OVERVIEW,
    lateParams: { key: range, resolve: () => resolveTimeRange(range) },
  });
}

export const queryPin = (promql: string): PinnedChart => ({ service: '', name: '', kind: 'gauge', unit: '', promql });

export function chartOf({ data, startMs, endMs, stepMs, total }: PromqlResponse): ChartResponse {
  const series = data.resultType === 'matrix' ? data.result : [];
  const length = series.length > 0 ? Math.floor((endMs - startMs) / stepMs) + 1 : 0;
  const times = Array.from({ length }, (_, step) => startMs + step * stepMs);
  const isShared = (key: string, value: string): boolean =>
    series.length > 1 && series.every(({ metric }) => metric[key] === value);
  const groups = series.map(({ metric, values: samples = [] }) => {
    const values = times.map((): number | null => null);
    for (const [seconds, text] of samples) {
      if (Number.isFinite(Number(text))) values[Math.round((seconds * 1000 - startMs) / stepMs)] = Number(text);
    }
    const label = Object.entries(metric).flatMap(([key, value]) => (isShared(key, value) ? [] : { key, value }));
    return { label, seriesCount: 1, lines: [{ statistic: '', values }] };
  });
  const more = total - series.length;
  return {
    kind: 'gauge',
    unit: '',
    measure: 'value',
    aggregate: 'sum',
    by: 'series',
    times,
    groups,
    rest: { groups: more, series: more },
    isDownsampled: false,
    writerCount: 1,
    exemplars: [],
  };
}

/** Why a chart would have nothing to draw. */
export function whyBlank({ data }: PromqlResponse): string | undefined {
  if (data.resultType !== 'matrix' || data.result.length === 0) return 'The query finds no series in this time.';
  if (data.result.some(({ values }) => values?.some(([, text]) => Number.isFinite(Number(text))))) return undefined;
  return data.result.some(({ histograms }) => histograms)
    ? 'The result is histograms. To draw them, use histogram_quantile, histogram_count or histogram_sum.'
    : 'Every value is NaN or infinite.';
}
