import { createStore, useStore } from 'zustand';
import { withQuery } from '../../electron/features/common/route';
import type { UrlParams } from '../../electron/features/common/route';
import { takeTokenFromUrl } from '../api/token';

/** These say which data is looked at, so they go along from view to view. */
const SHARED_PARAMS = ['session', 'range', 'from', 'to'];

const SEARCH_PARAMS = ['q', 'range', 'from', 'to'];
/** The lines around a log ignore the search, so a new search leaves them, to show its results. */
const ASIDE_FROM_SEARCH = { around: undefined };

const HOME_VIEW = 'traces';

function readAddress(): { view: string; params: URLSearchParams } {
  return { view: location.pathname.split('/')[1] || HOME_VIEW, params: new URLSearchParams(location.search) };
}

// Before the address is first read, so that the token never becomes part of a view's state.
takeTokenFromUrl();
const address = createStore(() => readAddress());
addEventListener('popstate', () => address.setState(readAddress()));

export const onAddressChange = address.subscribe;

export const currentView = (): string => address.getState().view;
export const useViewId = (): string => useStore(address, ({ view }) => view);

/** A parameter of the URL, where all view state lives; empty when absent. */
export const useParam = (name: string): string => useStore(address, ({ params }) => params.get(name) ?? '');

export const currentParams = (): Record<string, string> => Object.fromEntries(address.getState().params);

interface HistoryOptions {
  /** For small steps, such as moving a selection by key, which Back should skip. */
  replace?: boolean;
}

function visit(url: string, { replace }: HistoryOptions): void {
  if (url === location.pathname + location.search) return;
  history[replace ? 'replaceState' : 'pushState'](null, '', url);
  address.setState(readAddress());
}

/** Changes some parameters of the current view; `undefined` removes one. */
export function setParams(changes: UrlParams, options: HistoryOptions = {}): void {
  const current = currentParams();
  const isNewSearch = SEARCH_PARAMS.some((name) => name in changes && (changes[name] ?? '') !== (current[name] ?? ''));
  visit(withQuery(location.pathname, { ...current, ...(isNewSearch && ASIDE_FROM_SEARCH), ...changes }), options);
}

const lastParams = new Map<string, UrlParams>();

export function goTo(view: string, params: UrlParams = {}): void {
  const current = currentParams();
  lastParams.set(address.getState().view, current);
  const shared = Object.fromEntries(SHARED_PARAMS.map((name) => [name, current[name]]));
  visit(withQuery(`/${view}`, { ...shared, ...params }), {});
}

/** Starts the current view afresh on other data, without the fixed time range that was meant for the last. */
export function restartView(params: UrlParams = {}): void {
  goTo(address.getState().view, { from: '', to: '', ...params });
}

export const forgetViews = (): void => lastParams.clear();

/** Goes to a view as it was left in this session. On the current view, goes to its start. */
export function returnTo(view: string): void {
  const last = lastParams.get(view) ?? {};
  const applies = view !== address.getState().view && last.session === currentParams().session;
  const own = Object.entries(last).filter(([name]) => applies && !SHARED_PARAMS.includes(name));
  goTo(view, Object.fromEntries(own));
}
