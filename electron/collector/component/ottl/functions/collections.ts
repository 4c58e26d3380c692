import { distinctAttributes } from '../../../../otlp/attributes';
import { fail } from '../error';
import { readKeys } from '../indexing';
import { equals, isNumeric, order } from '../operators';
import { asList, asString, isMap, mismatch, toStored, toText, type OttlValue } from '../values';
import { anything, choice, define, list, map, optional, texts, type Functions } from './define';

function lengthOf(value: OttlValue): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length;
  return isMap(value) ? distinctAttributes(value.entries).length : mismatch('a string, a list or a map', value);
}

function indexOf(target: OttlValue, value: OttlValue): number {
  if (typeof target !== 'string') return asList(target).findIndex((item) => equals(item, value));
  const index = target.indexOf(asString(value));
  return index < 0 ? index : Buffer.byteLength(target.slice(0, index));
}

/** Numbers sort as numbers, other scalars as text; a list that holds anything else stays as it is. */
function sort(items: OttlValue[], direction: 'asc' | 'desc'): OttlValue[] {
  if (items.some((item) => typeof item === 'object')) return items;
  const keyOf = items.every(isNumeric) ? (item: OttlValue) => item : toText;
  return items.toSorted((a, b) => order(keyOf(a), keyOf(b)) * (direction === 'asc' ? 1 : -1));
}

function sliceToMap(items: OttlValue[], keyPath?: string[], valuePath?: string[]): OttlValue {
  const pick = (item: OttlValue, path: string[]): OttlValue =>
    readKeys(item, path) ?? fail(`an item has nothing at ${path.join('.')}`);
  const entries = items.map((item, index) => ({
    key: keyPath ? asString(pick(item, keyPath)) : String(index),
    value: toStored(valuePath ? pick(item, valuePath) : item),
  }));
  return { entries: distinctAttributes(entries) };
}

export const collectionConverters: Functions = {
  ContainsValue: define([list('target'), anything('item')], (items, item) => indexOf(items, item) >= 0),
  Index: define([anything('target'), anything('value')], (target, value) => BigInt(indexOf(target, value))),
  Keys: define([map('target')], ({ entries }) => distinctAttributes(entries).map(({ key }) => key)),
  Len: define([anything('target')], (target) => BigInt(lengthOf(target))),
  SliceToMap: define([list('target'), optional(texts('key_path')), optional(texts('value_path'))], sliceToMap),
  Sort: define([list('target'), optional(choice('order', ['asc', 'desc']), 'asc')], sort),
  Values: define([map('target')], ({ entries }) => distinctAttributes(entries).map(({ value }) => value)),
};
