import { fail } from '../error';
import { asList, Duration, isMap, Time, type OttlValue } from '../values';
import { anything, count, define, list, optional, slot, type Functions } from './define';

const SCALAR_ZEROS: Record<string, OttlValue> = { string: '', bigint: 0n, number: 0, boolean: false };

function zeroOf(value: OttlValue): OttlValue {
  if (isMap(value)) return { entries: [] };
  if (Array.isArray(value)) return [];
  if (value instanceof Uint8Array) return new Uint8Array();
  if (value instanceof Time) return new Time(0n);
  return value instanceof Duration ? new Duration(0n) : (SCALAR_ZEROS[typeof value] ?? null);
}

export const valueEditors: Functions = {
  append: define([slot('target'), optional(anything('value')), optional(list('values'))], (target, value, values) => {
    if (value === undefined && values === undefined) fail('append needs value or values');
    const current = target.get() ?? [];
    const added = [...(value === undefined ? [] : [value]), ...(values ?? [])];
    target.set([...(Array.isArray(current) ? current : [current]), ...added]);
  }),
  clear: define([slot('target')], (target) => target.set(zeroOf(target.get()))),
  delete_index: define([slot('target'), count('start_index'), optional(count('end_index'))], (target, start, until) => {
    const items = asList(target.get());
    const end = until ?? start + 1;
    if (start >= items.length || end < start || end > items.length) fail(`${start} to ${end} is out of bounds`);
    target.set(items.toSpliced(start, end - start));
  }),
  set: define([slot('target'), anything('value')], (target, value) => target.set(value)),
};
