import type { Attribute, Value, ValueMap } from '../../../../../otlp/model';

/** A parser's result, without the parts that the text lacks. */
export function presentParts(parts: Record<string, Value | undefined>): ValueMap {
  const entries: Attribute[] = [];
  for (const key in parts) if (parts[key] !== undefined) entries.push({ key, value: parts[key] });
  return { entries };
}
