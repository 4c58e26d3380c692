import { distinctAttributes, removeAttributes } from '../../../../otlp/attributes';
import type { Attribute, Value, ValueMap } from '../../../../otlp/model';
import { collectorText } from '../../../../otlp/collector-text';
import { fail } from '../error';
import { asInt, asMap, isMap } from '../values';
import { warnRefused } from '../warnings';
import {
  bool,
  choice,
  count,
  define,
  definePrepared,
  bracketed,
  editableMap,
  fixedText,
  fixedTexts,
  literalOf,
  writtenOut,
  map,
  optional,
  parameter,
  regex,
  slot,
  text,
  texts,
} from './define';
import type { Functions } from './define';
import { sliceBytes } from './utf8';

function flatten(entries: Attribute[], prefix: string, maxDepth: number, resolvesConflicts: boolean): Attribute[] {
  const flat = new Map<string, Value>();
  const conflicts = new Map<string, number>();

  function put(key: string, value: Value): void {
    const isConflict = resolvesConflicts && flat.has(key);
    const earlier = conflicts.get(key) ?? 0;
    if (isConflict) conflicts.set(key, earlier + 1);
    flat.set(isConflict ? `${key}.${earlier}` : key, value);
  }

  function visit(key: string, value: Value, depth: number): void {
    if (!opens(value, depth)) put(key, value);
    else if (isMap(value)) for (const entry of value.entries) visit(`${key}.${entry.key}`, entry.value, depth + 1);
    else if (Array.isArray(value)) {
      // When conflicts are resolved, the items of a list are numbered as conflicts over the list's own key.
      const isNumbered = (item: Value): boolean => !resolvesConflicts || opens(item, depth + 1);
      value.forEach((item, index) => {
        // As in the Collector, no dot parts the indexes of a list within a list.
        if (Array.isArray(item) && opens(item, depth + 1))
          item.forEach((inner, at) => visit(`${key}.${index}${at}`, inner, depth + 2));
        else visit(isNumbered(item) ? `${key}.${index}` : key, item, depth + 1);
      });
    }
  }

  const opens = (value: Value, depth: number): boolean => depth < maxDepth && (isMap(value) || Array.isArray(value));
  for (const { key, value } of entries) visit(prefix ? `${prefix}.${key}` : key, value, 0);
  return [...flat].map(([key, value]) => ({ key, value }));
}

/** As in the Collector, the last entry takes its place. The order shows in what `limit` keeps. */
function deleteKey(entries: Attribute[], name: string): void {
  for (let index = entries.length - 1; index >= 0; index--) {
    if (entries[index]?.key !== name) continue;
    entries.copyWithin(index, -1).pop();
  }
}

function limit({ entries }: ValueMap, [max, priorityKeys]: [number, string[]]): void {
  if (entries.length <= max) return;
  const keys = distinctAttributes(entries).map(({ key }) => key);
  const ranked = [
    ...priorityKeys.filter((key) => keys.includes(key)),
    ...keys.filter((key) => !priorityKeys.includes(key)),
  ];
  const kept = new Set(ranked.slice(0, max));
  removeAttributes(entries, ({ key }) => !kept.has(key));
}

const LONG_MARKER = 'the truncation marker is longer than the limit';

function truncateAll(entries: Attribute[], max: number, isSafe: boolean, marker: string): void {
  const room = max - Buffer.byteLength(marker);
  if (room < 0) fail(LONG_MARKER);
  for (const entry of entries) {
    if (typeof entry.value !== 'string' || Buffer.byteLength(entry.value) <= max) continue;
    entry.value = sliceBytes(entry.value, 0, room, isSafe) + marker;
  }
}

const levels = parameter((value) => (asInt(value) > 0n ? Number(value) : fail('expected an int above zero')));

const target = editableMap('target');

export const mapEditors: Functions = {
  delete_key: define([target, text('key')], ({ entries }, name) => deleteKey(entries, name)),
  delete_matching_keys: define([target, regex('pattern')], ({ entries }, pattern) =>
    removeAttributes(entries, ({ key }) => pattern.test(key)),
  ),
  flatten: define(
    [
      slot('target'),
      optional(fixedText('prefix'), ''),
      optional(writtenOut(levels('depth')), Infinity),
      optional(bool('resolve_conflicts'), false),
    ],
    (place, prefix, depth, resolves) =>
      place.set({ entries: flatten(asMap(place.get()).entries, prefix, depth, resolves) }),
  ),
  keep_keys: define([target, bracketed(texts('keys'))], ({ entries }, keys) =>
    removeAttributes(entries, ({ key }) => !keys.includes(key)),
  ),
  keep_matching_keys: define([target, regex('pattern')], ({ entries }, pattern) =>
    removeAttributes(entries, ({ key }) => !pattern.test(key)),
  ),
  limit: definePrepared(
    target,
    [writtenOut(count('limit')), fixedTexts('priority_keys')],
    (max, keys): [number, string[]] =>
      keys.length <= max ? [max, keys] : fail('there are more priority keys than the limit'),
    limit,
  ),
  merge_maps: define(
    [slot('target'), map('source'), choice('strategy', ['insert', 'update', 'upsert'])],
    (place, source, strategy) => {
      const merged = new Map(asMap(place.get()).entries.map(({ key, value }) => [key, value]));
      for (const { key, value } of distinctAttributes(source.entries)) {
        if (strategy !== (merged.has(key) ? 'insert' : 'update')) merged.set(key, value);
      }
      place.set({ entries: [...merged].map(([key, value]) => ({ key, value })) });
    },
  ),
  stringify_all: define([target], ({ entries }) => {
    for (const entry of entries) entry.value = collectorText(entry.value);
  }),
  truncate_all: {
    ...define(
      [
        target,
        writtenOut(count('limit')),
        optional(bool('utf8_safe'), true),
        optional(fixedText('truncation_marker'), ''),
      ],
      ({ entries }, max, isSafe, marker) => truncateAll(entries, max, isSafe, marker),
    ),
    review(args) {
      const [max, marker] = [literalOf(args.get('limit')), literalOf(args.get('truncation_marker'))];
      if (typeof max === 'bigint' && typeof marker === 'string' && Buffer.byteLength(marker) > max)
        warnRefused(LONG_MARKER);
    },
  },
};
