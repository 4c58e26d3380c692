import { builtInField, fieldOf } from '../../electron/store/search/syntax/terms';
import { currentParams, setParams, useParam } from './location';

/** The parameter is a JSON list, since a key may hold any character. */
function parseColumns(param = ''): string[] {
  try {
    const keys: unknown = JSON.parse(param);
    return Array.isArray(keys) ? [...new Set(keys.map(String))] : [];
  } catch {
    return [];
  }
}

/** The attributes that the log list shows as columns, as search keys. */
export const useLogColumns = (): string[] => parseColumns(useParam('columns'));

/** Attributes can, and the logger's name. The other fields have their place in every row, or are ids. */
export const canBeLogColumn = (key: string): boolean => (builtInField(fieldOf(key)) ?? 'scope') === 'scope';

export function toggleLogColumn(key: string): void {
  const keys = parseColumns(currentParams().columns);
  const next = keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key];
  setParams({ columns: next.length > 0 ? JSON.stringify(next) : undefined });
}
