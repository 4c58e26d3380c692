/** Conventions hold their structures in three ways: as OTLP values, as JSON text, and spread over numbered keys. */
import { isJsonObject } from '../../otlp/json/json-fields';
import { parseExactJson } from '../../otlp/json/parse-exact';
import type { Attribute, Value } from '../../otlp/model';
import { isValueMap, valueText } from '../../otlp/values';
import type { Fields } from './content';

export const BROKEN_JSON = 'This is not valid JSON, so it is shown as text. A limit on length may have cut it off.';

export function plainValue(value: Value): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Uint8Array) return valueText(value);
  if (Array.isArray(value)) return value.map(plainValue);
  return isValueMap(value) ? Object.fromEntries(fieldsOf(value.entries)) : value;
}

export const fieldsOf = (attributes: Attribute[]): Fields =>
  new Map(attributes.map(({ key, value }) => [key, plainValue(value)]));

/** Text that opens like a JSON object, or a list of objects or strings. */
export const looksLikeJson = (value: unknown): value is string =>
  typeof value === 'string' && /^\s*(?:\{\s*["}]|\[\s*[[\]{"])/.test(value);

/** The value that JSON text stands for. Anything else comes back as it is. */
export function parsed(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[[{"]/.test(value)) return value;
  try {
    return parseExactJson(value);
  } catch {
    return value;
  }
}

export const objectOf = (value: unknown): Record<string, unknown> => (isJsonObject(value) ? value : {});

export function listOf(value: unknown): unknown[] {
  if (value === undefined || value === null || value === '') return [];
  return Array.isArray(value) ? value : [value];
}

/** A string as it is, and another value as JSON. Nothing for an empty one. */
export function textOf(value: unknown): string | undefined {
  if (value === undefined || value === null || value === '') return undefined;
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** The items under `prefix.N.`, in the order of their numbers. Each has the rest of its keys. */
export function numbered(fields: Fields, prefix: string): Fields[] {
  const items = new Map<number, Map<string, unknown>>();
  for (const [key, value] of fields) {
    const [, index, rest] = (key.startsWith(prefix) && /^\.(\d+)\.(.+)/.exec(key.slice(prefix.length))) || [];
    if (rest) items.set(Number(index), (items.get(Number(index)) ?? new Map<string, unknown>()).set(rest, value));
  }
  return [...items].sort(([a], [b]) => a - b).map(([, item]) => item);
}
