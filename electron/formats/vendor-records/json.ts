/** JSON with integers in full, and with any text as a key. */
import { toBase64 } from '../../otlp/bytes';
import type { Value } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';

/** Users' keys go in a Map, where `__proto__` is a key like any other. What is undefined is left out. */
export type Json = string | number | bigint | boolean | null | undefined | Json[] | Map<string, Json> | JsonRecord;

export interface JsonRecord {
  [key: string]: Json;
}

export function plainValue(value: Value, writeBytes = toBase64): Json {
  if (value instanceof Uint8Array) return writeBytes(value);
  if (Array.isArray(value)) return value.map((each) => plainValue(each, writeBytes));
  if (!isValueMap(value)) return value;
  return new Map(value.entries.map((entry) => [entry.key, plainValue(entry.value, writeBytes)]));
}

export function writeJson(json: Json, writeDouble: (value: number) => string = JSON.stringify): string {
  if (typeof json === 'bigint') return String(json);
  if (typeof json === 'number') return writeDouble(json);
  if (typeof json !== 'object' || json === null) return JSON.stringify(json ?? null);
  if (Array.isArray(json)) return `[${json.map((each) => writeJson(each, writeDouble)).join(',')}]`;
  const members: string[] = [];
  for (const [key, value] of json instanceof Map ? json : Object.entries(json)) {
    if (value !== undefined) members.push(`${JSON.stringify(key)}:${writeJson(value, writeDouble)}`);
  }
  return `{${members.join(',')}}`;
}
