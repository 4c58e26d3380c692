import { fail } from '../error';
import { skipsNilFrom } from '../surprises';
import type { Node } from '../syntax/ast';
import { asList, Duration, Id, isMap, mismatch, Time, type OttlValue } from '../values';
import { warnRefused } from '../warnings';
import { anything, bracketed, checkedLate, count, define, list, optional, slot } from './define';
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
    const skipsNil = skipsNilFrom(node);
    return binder.value(node, (value) => (skipsNil && value === null ? undefined : value));
  },
};

/** As in the Collector, a list can be added only if it is written out, and a map not at all. */
function addable(value: OttlValue, node: Node | undefined): OttlValue {
  if (Array.isArray(value) && node?.kind === 'list')
    return value.map((item, index) => addable(item, node.items[index]));
  return isMap(value) || Array.isArray(value) ? mismatch('a single value', value) : value;
}

function addition<T extends OttlValue>(inner: Parameter<T>): Parameter<T> {
  return {
    ...inner,
    bind(node, binder) {
      const get = inner.bind(node, binder);
      // The Collector refuses such `values`, so there is no rule to follow.
      if (inner.name === 'values' && node.kind !== 'list') return get;
      return (target) => addable(get(target), node) as T;
    },
  };
}

const NOTHING_TO_ADD = 'append needs value or values';

export const valueEditors: Functions = {
  append: {
    ...define(
      [slot('target'), optional(addition(anything('value'))), optional(addition(bracketed(list('values'))))],
      (target, value, values) => {
        if (value === undefined && values === undefined) fail(NOTHING_TO_ADD);
        const current = target.get() ?? [];
        if (isMap(current)) mismatch('a list or a single value', current);
        const added = [...(value === undefined ? [] : [value]), ...(values ?? [])];
        target.set([...(Array.isArray(current) ? current : [current]), ...added]);
      },
    ),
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
