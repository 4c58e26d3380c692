import { getAttribute, setAttribute } from '../../../otlp/attributes';
import type { Value } from '../../../otlp/model';
import { fail } from './error';
import { asInt, asString, isMap, typeName, type OttlValue } from './values';

/** Setting `x[n]` where nothing is yet makes a list of that length. */
const MAX_NEW_INDEX = 10_000;

/** A key that a map lacks gives nil, whatever keys follow it. */
export function readKeys(container: OttlValue, keys: OttlValue[]): OttlValue {
  return findAt(container, keys) ?? null;
}

/** In what a converter returns, a missing key is an error. */
export function readResultKeys(container: OttlValue, keys: OttlValue[]): OttlValue {
  const found = findAt(container, keys);
  return found === undefined ? fail('the map has no such key') : found;
}

function findAt(container: OttlValue, keys: OttlValue[]): OttlValue | undefined {
  let current: OttlValue | undefined = container;
  for (const key of keys) {
    if (isMap(current)) current = getAttribute(current.entries, asString(key));
    else if (Array.isArray(current)) current = current[indexIn(current.length, key)];
    else fail(`${typeName(current)} can not be indexed`);
    if (current === undefined) break;
  }
  return current;
}

/** Changes the container in place, making the maps and lists that are missing on the way. Returns the container. */
export function writeKeys(container: Value, [key, ...rest]: OttlValue[], value: Value): Value {
  if (key === undefined) return value;
  const target = container ?? emptyContainerFor(key);
  if (isMap(target)) {
    const name = asString(key);
    setAttribute(target.entries, name, writeKeys(getAttribute(target.entries, name) ?? null, rest, value));
  } else if (Array.isArray(target)) {
    const index = indexIn(target.length, key);
    target[index] = writeKeys(target[index] ?? null, rest, value);
  } else fail(`${typeName(target)} can not be indexed`);
  return target;
}

function emptyContainerFor(key: OttlValue): Value {
  return typeof key === 'bigint' ? new Array<Value>(indexIn(MAX_NEW_INDEX, key) + 1).fill(null) : { entries: [] };
}

function indexIn(length: number, key: OttlValue): number {
  const index = Number(asInt(key));
  return index >= 0 && index < length ? index : fail(`index ${index} is out of bounds`);
}
