import { distinctAttributes } from '../../../../otlp/attributes';
import { fail } from '../error';
import { readResultKeys } from '../indexing';
import { equals, isNumeric, order } from '../operators';
import { asList, asString, isMap, mismatch, Part, toStored, toText, type OttlValue } from '../values';
import { anything, choice, define, list, map, fixedTexts, optional, refusing, type Functions } from './define';

function lengthOf(value: OttlValue): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length;
  if (value instanceof Part && Array.isArray(value.content)) return value.content.length;
  return isMap(value) ? distinctAttributes(value.entries).length : mismatch('a string, a list or a map', value);
}

function indexOf(target: OttlValue, value: OttlValue): number {
  if (typeof target !== 'string') return asList(target).findIndex((item) => equals(item, value));
  const index = target.indexOf(asString(value));
  return index < 0 ? index : Buffer.byteLength(target.slice(0, index));
}

/** Numbers sort as numbers, other scalars as text; a list that holds anything else stays as it is. */
function sort(items: OttlValue[], direction: 'asc' | 'desc'): OttlValue[] {
  if (items.some((item) => typeof item === 'object' && item !== null)) return items;
  const keyOf = items.every(isNumeric) ? (item: OttlValue) => item : (item: OttlValue) => toText(item) ?? '';
  return items.toSorted((a, b) => order(keyOf(a), keyOf(b)) * (direction === 'asc' ? 1 : -1));
}

function sliceToMap(items: OttlValue[], keyPath?: string[], valuePath?: string[]): OttlValue {
  const pick = (item: OttlValue, path: string[]): OttlValue =>
    path.length > 0 ? readResultKeys(item, path) : fail('the path is empty');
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
  SliceToMap: define(
    [
      refusing(list('target'), (items) => items.some(isMap) && 'SliceToMap takes no maps that are written out'),
      optional(fixedTexts('key_path')),
      optional(fixedTexts('value_path')),
    ],
    sliceToMap,
  ),
  Sort: define([list('target'), optional(choice('order', ['asc', 'desc']), 'asc')], sort),
  Values: define([map('target')], ({ entries }) => distinctAttributes(entries).map(({ value }) => value)),
};
