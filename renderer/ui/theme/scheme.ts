import { createStore, useStore } from 'zustand';

const STORAGE_KEY = 'theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

const scheme = createStore(() => ({ isDark: false }));

function apply(): void {
  const chosen = localStorage.getItem(STORAGE_KEY);
  const isDark = chosen === 'dark' || (chosen !== 'light' && systemIsDark.matches);
  document.documentElement.dataset.theme = isDark ? 'dark' : 'light';
  scheme.setState({ isDark });
}

/** Starts from the theme that this browser saw last, so that the page does not flash while the setting loads. */
export function followTheme(): void {
  apply();
  systemIsDark.addEventListener('change', apply);
  addEventListener('storage', apply);
}

export function showTheme(theme: 'system' | 'light' | 'dark'): void {
  localStorage.setItem(STORAGE_KEY, theme);
  apply();
}

/** A canvas keeps the colours that it was drawn with, so a plot is drawn anew when this changes. */
export const useIsDark = (): boolean => useStore(scheme, ({ isDark }) => isDark);
