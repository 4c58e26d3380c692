import type { Value, ValueMap } from '../../../../../otlp/model';

/** A parser's result, without the parts that the text lacks. */
export function presentParts(parts: Record<string, Value | undefined>): ValueMap {
  return { entries: Object.entries(parts).flatMap(([key, value]) => (value === undefined ? [] : { key, value })) };
}
