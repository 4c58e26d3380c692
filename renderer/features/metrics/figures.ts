/** A pinned chart as a single figure or as shares: what to ask for, and what the response comes to. */
import type { ChartResponse, PinnedChart } from '../../../electron/features/metrics/contract';
import { seriesColor } from '../../ui/theme/colors';
import { linesOf } from './lines';

/** Enough that shares are of all the groups. */
export const MOST_GROUPS = 100;
const NAMED_SHARES = 5;

/** A figure is of all the series together. Shares are of what adds up: values, or what was counted. */
export function requestOf(chart: PinnedChart): PinnedChart {
  const { display, kind, measure, by, q } = chart;
  if (display === 'figure') return { ...chart, by: 'none', measure: measure === 'heatmap' ? undefined : measure };
  if (display !== 'share') return chart;
  const counted = measure === 'sum' ? 'sum' : 'total';
  const isGrouped = by?.startsWith('[') ?? false;
  return {
    ...chart,
    measure: kind === 'gauge' || kind === 'upDownCounter' ? 'value' : counted,
    aggregate: 'sum',
    by: isGrouped ? by : q ? 'none' : 'series',
  };
}

export const sumOfLast = (answer: ChartResponse): number =>
  linesOf(answer).reduce((sum, { last }) => sum + (last ?? 0), 0);

export interface Part {
  id: string;
  name: string;
  color: string;
  value: number;
}

/** The largest first, and the smallest as one. */
export function partsOf(answer: ChartResponse): Part[] {
  const parts = linesOf(answer)
    .map(({ id, name, last }) => ({ id, name: name || 'All', value: last ?? 0 }))
    .sort((a, b) => b.value - a.value);
  const named = parts.length > NAMED_SHARES ? parts.slice(0, NAMED_SHARES - 1) : parts;
  const rest = parts.slice(named.length);
  // By name, so that colours stay put when ranks change.
  const order = named.map(({ id }) => id).sort();
  const colored = named.map((part) => ({ ...part, color: seriesColor(order.indexOf(part.id)) }));
  const value = rest.reduce((sum, part) => sum + part.value, 0);
  return rest.length > 0
    ? [...colored, { id: '', name: `${rest.length} others`, color: 'var(--border-strong)', value }]
    : colored;
}
