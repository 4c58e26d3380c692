/** Compares every item of a replay, where snapshots would be too slow. It names fields, and never shows a value. */
import type { Attribute } from '../../../otlp/model';

export type Change = 'added' | 'removed' | 'changed';
export type ChangedField = [path: string, change: Change];

type Fields = Record<string, unknown>;

/** For any part of the model. Tags make no difference. */
export function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (a instanceof Uint8Array || b instanceof Uint8Array)
    return a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((each, index) => isSame(each, b[index]));
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isSame((a as Fields)[key], (b as Fields)[key]));
}

function changedAttributes(before: Attribute[], after: Attribute[]): ChangedField[] {
  const [was, is] = [before, after].map((list) => new Map(list.map(({ key, value }) => [key, value])));
  return [...new Set([...before, ...after].map(({ key }) => key))].flatMap((key): ChangedField[] => {
    const change = !was?.has(key) ? 'added' : !is?.has(key) ? 'removed' : 'changed';
    return isSame(was?.get(key), is?.get(key)) ? [] : [[`attributes[${JSON.stringify(key)}]`, change]];
  });
}

export function changedFields(before: object, after: object): ChangedField[] {
  if (isSame(before, after)) return [];
  return Object.entries(after as Fields).flatMap(([name, is]): ChangedField[] => {
    const was = (before as Fields)[name];
    if (isSame(was, is)) return [];
    return name === 'attributes' ? changedAttributes(was as Attribute[], is as Attribute[]) : [[name, 'changed']];
  });
}
