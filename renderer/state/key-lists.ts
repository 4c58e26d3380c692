/** Lists of search keys in the URL: a list's columns, and what Explore groups by. */
import { builtInField, fieldOf } from '../../electron/store/search/syntax/terms';
import { currentParams, currentView, goTo, setParams, useParam } from './location';

/** The parameter is a JSON list, since a key may hold any character. */
function parseKeys(param = ''): string[] {
  try {
    const keys: unknown = JSON.parse(param);
    return Array.isArray(keys) ? [...new Set(keys.map(String))] : [];
  } catch {
    return [];
  }
}

export const keysParam = (keys: string[]): string | undefined => (keys.length > 0 ? JSON.stringify(keys) : undefined);

function toggled(name: string, key: string): string | undefined {
  const keys = parseKeys(currentParams()[name]);
  return keysParam(keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key]);
}

export const useColumns = (): string[] => parseKeys(useParam('columns'));

export const toggleColumn = (key: string): void => setParams({ columns: toggled('columns', key) });

/** Attributes can, and the scope's name. The other fields have their place in every row, or are ids. */
export const canBeColumn = (key: string): boolean => (builtInField(fieldOf(key)) ?? 'scope') === 'scope';

export const useGroupKeys = (): string[] => parseKeys(useParam('by'));

/** Closes the span or log that is open in Explore. */
export const NO_RECORD = { record: '', trace: '', span: '', zoom: '', fold: '', focus: '', log: '', around: '' };

export const toggleGroupKey = (key: string): void => setParams({ by: toggled('by', key), group: '', ...NO_RECORD });

/** Opens Explore on the records of the current search. */
export function groupBy(key: string, signal: 'traces' | 'logs'): void {
  const { q, preset } = currentParams();
  const kept = signal === 'traces' && currentView() === 'explore' ? preset : undefined;
  goTo('explore', { q, preset: kept, signal: signal === 'logs' ? signal : '', by: keysParam([key]) });
}
