import { createStore, useStore } from 'zustand';
import type { Nanos } from '../../electron/features/common/contract';
import { selfContained } from '../../electron/store/search/syntax/tokens';
import { currentParams, setParams, useParam, useViewId } from './location';
import { useNoiseTerms } from './search-settings';

export const RECENT_RANGES = [
  { id: '1m', label: 'Last minute', minutes: 1 },
  { id: '5m', label: 'Last 5 minutes', minutes: 5 },
  { id: '15m', label: 'Last 15 minutes', minutes: 15 },
  { id: '1h', label: 'Last hour', minutes: 60 },
  { id: '24h', label: 'Last 24 hours', minutes: 1440 },
];

/** One of the recent ranges, or fixed ends. All empty means all time. */
interface TimeRange {
  range: string;
  from: Nanos;
  to: Nanos;
}

export function useTimeRange(): TimeRange {
  const digitsOnly = (text: string): string => (/^\d+$/.test(text) ? text : '');
  return { range: useParam('range'), from: digitsOnly(useParam('from')), to: digitsOnly(useParam('to')) };
}

export function setTimeRange({ range, from, to }: Partial<TimeRange>): void {
  setParams({ range, from, to });
}

export function resolveTimeRange({ range, from, to }: TimeRange): { from: Nanos; to?: Nanos } {
  const recent = RECENT_RANGES.find(({ id }) => id === range);
  return recent ? { from: `${Date.now() - recent.minutes * 60_000}000000` } : { from, to };
}

export const withTerm = (q: string, term: string): string =>
  ` ${q} `.includes(` ${term} `) ? q : `${selfContained(q)} ${term}`.trim();

export const addSearchTerm = (term: string): void => setParams({ q: withTerm(currentParams().q ?? '', term) });

export interface SearchFault {
  q: string;
  message: string;
  start: number;
  end: number;
}

const faults = createStore<{ fault?: SearchFault }>(() => ({}));

export const reportSearchFault = (fault: SearchFault | undefined): void => faults.setState({ fault });
export const useSearchFault = (): SearchFault | undefined => useStore(faults, ({ fault }) => fault);

export function useIsFiltered(): boolean {
  return [useParam('q'), useNoiseTerms(), ...Object.values<string>({ ...useTimeRange() })].some(Boolean);
}

/** The signal that the current view's search is about. */
export function useSearchedSignal(): 'traces' | 'logs' | 'metrics' {
  const [view, chosen] = [useViewId(), useParam('signal')];
  const name = view === 'explore' ? chosen : view;
  return name === 'logs' || name === 'metrics' ? name : 'traces';
}
