import type { Value } from './model';
import { isValueMap, valueJson, valueText } from './values';

/** A value as the Collector turns it into a string. Unlike `valueText`, maps come sorted by key, each key once. */
export function collectorText(value: Value): string {
  return Array.isArray(value) || isValueMap(value) ? valueJson(withSortedMaps(value)) : valueText(value);
}

function withSortedMaps(value: Value): Value {
  if (Array.isArray(value)) return value.map(withSortedMaps);
  if (!isValueMap(value)) return value;
  const byKey = new Map(value.entries.map((entry) => [entry.key, entry.value]));
  return { entries: [...byKey.keys()].sort().map((key) => ({ key, value: withSortedMaps(byKey.get(key) ?? null) })) };
}
