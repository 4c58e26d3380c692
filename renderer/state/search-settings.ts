import { useEffect, useMemo } from 'react';
import { createStore, useStore } from 'zustand';
import type { NoiseFilter, SavedSearch, SearchSettings } from '../../electron/features/search/contract';
import { call } from '../api/client';
import { useViewId } from './location';

const store = createStore<SearchSettings & { isSettled: boolean }>(() => ({ saved: [], noise: [], isSettled: false }));

function load(): void {
  // A failure means a lost connection, which has its own banner; nothing is hidden meanwhile.
  call('GET /api/search/settings').then(
    (settings) => store.setState({ ...settings, isSettled: true }),
    () => store.setState({ isSettled: true }),
  );
}

/** Loads them at each connection. Lists wait for it, or noise would show for a moment. */
export function useSearchSettingsSettled(isConnected: boolean): boolean {
  useEffect(() => {
    if (isConnected) load();
  }, [isConnected]);
  return useStore(store, ({ isSettled }) => isSettled);
}

let lastEdit: Promise<unknown> = Promise.resolve();

/** Edits take turns, and each starts from what is stored, which another window may have changed. */
function edit(change: (settings: SearchSettings) => Partial<SearchSettings>): Promise<void> {
  const done = lastEdit.then(async () => {
    const stored = await call('GET /api/search/settings');
    store.setState(await call('PUT /api/search/settings', { body: { ...stored, ...change(stored) } }));
  });
  lastEdit = done.catch(() => undefined);
  return done;
}

function withOne<Item>(items: Item[], item: Item, isSame: (other: Item) => boolean): Item[] {
  return items.some(isSame) ? items.map((other) => (isSame(other) ? item : other)) : [...items, item];
}

const sameSearch = (a: SavedSearch) => (b: SavedSearch) => a.view === b.view && a.name === b.name;
const sameFilter = (a: NoiseFilter) => (b: NoiseFilter) => a.signal === b.signal && a.term === b.term;

export const useSavedSearches = (): SavedSearch[] => useStore(store, ({ saved }) => saved);

export const saveSearch = (search: SavedSearch): Promise<void> =>
  edit(({ saved }) => ({ saved: withOne(saved, search, sameSearch(search)) }));

export const forgetSearch = (search: SavedSearch): Promise<void> =>
  edit(({ saved }) => ({ saved: saved.filter((other) => !sameSearch(search)(other)) }));

export const setNoiseFilter = (filter: NoiseFilter): Promise<void> =>
  edit(({ noise }) => ({ noise: withOne(noise, filter, sameFilter(filter)) }));

export const removeNoiseFilter = (filter: NoiseFilter): Promise<void> =>
  edit(({ noise }) => ({ noise: noise.filter((other) => !sameFilter(filter)(other)) }));

/** The signal whose noise the current view hides. Only a view that shows the filters may apply them. */
export function useNoiseSignal(): NoiseFilter['signal'] | undefined {
  const view = useViewId();
  return view === 'traces' || view === 'logs' ? view : undefined;
}

/** Those of the current view, on or off. */
export function useNoiseFilters(): NoiseFilter[] {
  const signal = useNoiseSignal();
  const noise = useStore(store, (settings) => settings.noise);
  return useMemo(() => noise.filter((filter) => filter.signal === signal), [noise, signal]);
}

/** The terms to put before a search. After it, an unclosed quote could swallow them. */
export function useNoiseTerms(): string {
  return useNoiseFilters()
    .map(({ term, enabled }) => (enabled ? `-${term} ` : ''))
    .join('');
}
