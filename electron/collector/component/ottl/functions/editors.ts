import { collectorIsBefore } from '../../schema/reading';
import { fail } from '../error';
import { SETS_NIL_SINCE } from '../surprises';
import { asList, Duration, Id, isMap, mismatch, Time, type OttlValue } from '../values';
import { warnRefused } from '../warnings';
import { bracketed, checkedLate, count, define, list, optional, slot } from './define';
import type { Functions, Parameter } from './define';

const SCALAR_ZEROS: Record<string, OttlValue> = { string: '', bigint: 0n, number: 0, boolean: false };

function zeroOf(value: OttlValue): OttlValue {
  if (isMap(value)) return { entries: [] };
  if (Array.isArray(value)) return [];
  if (value instanceof Uint8Array) return new Uint8Array();
  if (value instanceof Id) return new Id('0'.repeat(value.hex.length));
  if (value instanceof Time) return new Time(0n);
  return value instanceof Duration ? new Duration(0n) : (SCALAR_ZEROS[typeof value] ?? null);
}

/** Undefined where `set` is to do nothing. */
const newValue: Parameter<OttlValue | undefined> = {
  name: 'value',
  bind(node, binder) {
    const skipsNil = collectorIsBefore(SETS_NIL_SINCE);
    return binder.value(node, (value) => (skipsNil && value === null ? undefined : value));
  },
};

/** As in the Collector, a list can be added only if it is written out, and a map not at all. */
const addition: Parameter<OttlValue> = {
  name: 'value',
  bind(node, binder) {
    const get = binder.value(node, (value) => value);
    return (target) => {
      const value = get(target);
      return isMap(value) || (Array.isArray(value) && node.kind !== 'list') ? mismatch('a single value', value) : value;
    };
  },
};

const NOTHING_TO_ADD = 'append needs value or values';

export const valueEditors: Functions = {
  append: {
    ...define([slot('target'), optional(addition), optional(bracketed(list('values')))], (target, value, values) => {
      if (value === undefined && values === undefined) fail(NOTHING_TO_ADD);
      const current = target.get() ?? [];
      if (isMap(current)) mismatch('a list or a single value', current);
      const added = [...(value === undefined ? [] : [value]), ...(values ?? [])];
      target.set([...(Array.isArray(current) ? current : [current]), ...added]);
    }),
    review(args) {
      if (args.size === 1) warnRefused(NOTHING_TO_ADD);
    },
  },
  clear: { ...define([slot('target')], (target) => target.set(zeroOf(target.get()))), isTooNew: true },
  delete_index: define(
    [slot('target'), checkedLate(count('start_index')), optional(checkedLate(count('end_index')))],
    (target, start, until) => {
      const items = asList(target.get());
      const end = until ?? start + 1;
      if (start >= items.length || end < start || end > items.length) fail(`${start} to ${end} is out of bounds`);
      target.set(items.toSpliced(start, end - start));
    },
  ),
  set: define([slot('target'), newValue], (target, value) => {
    if (value !== undefined) target.set(value);
  }),
};
