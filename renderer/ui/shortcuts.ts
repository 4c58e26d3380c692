import { useEffect, useEffectEvent } from 'react';
import { createStore, useStore } from 'zustand';

interface Shortcut {
  key: string;
  label: string;
  run: () => void;
}

const active = createStore<{ shortcuts: Shortcut[] }>(() => ({ shortcuts: [] }));

export const useActiveShortcuts = (): Shortcut[] => useStore(active, ({ shortcuts }) => shortcuts);

export const COMMAND_KEY = navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl';

function isTaken(event: KeyboardEvent): boolean {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return true;
  const owners = 'input, textarea, [contenteditable], [role=menu], [role=dialog]';
  return event.target instanceof Element && event.target.closest(owners) !== null;
}

/** Binds a key while the component is mounted, and lists it under `?` and in the command palette. */
export function useShortcut(key: string, label: string, run: () => void): void {
  const runLatest = useEffectEvent(run);
  useEffect(() => {
    const shortcut = { key, label, run: () => runLatest() };
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== key || isTaken(event)) return;
      event.preventDefault();
      runLatest();
    }
    const listening = new AbortController();
    addEventListener('keydown', onKeyDown, { signal: listening.signal });
    active.setState({ shortcuts: [...active.getState().shortcuts, shortcut] });
    return () => {
      listening.abort();
      active.setState({ shortcuts: active.getState().shortcuts.filter((other) => other !== shortcut) });
    };
  }, [key, label]);
}

export const firstList = (): HTMLElement | undefined =>
  [...document.querySelectorAll<HTMLElement>('.list-scroller')].find(
    (list) => getComputedStyle(list).visibility === 'visible',
  );

/** While no list has the focus, `j` and `k` go to the view's first. The arrows are left to scroll the panes. */
export function sendRowKeyToList(event: KeyboardEvent): void {
  if (!['j', 'k'].includes(event.key) || isTaken(event)) return;
  const list = firstList();
  if (!list || list === event.target) return;
  list.focus();
  list.dispatchEvent(new KeyboardEvent('keydown', { key: event.key, bubbles: true, cancelable: true }));
}
