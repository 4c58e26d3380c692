import { ANY_WORD, patternText, shapeOf } from '../../../formats/log-text/pattern-text';
import type { Shape } from '../../../formats/log-text/pattern-text';
import { groupBy } from '../../../shared/group-by';

/** With fewer, `payment failed` and `payment succeeded` would be one pattern. */
const VALUES_OF_A_VARIABLE = 4;
const FIXED_WORDS_KEPT = 2;
/** What stands before the value in `key=value` and in JSON. */
const BEFORE_VALUE = /(?:=["']?|": ?"?)$/;

/**
 * Groups messages that differ only in their data, by pattern: `user <*> paid <*>`. A word is data when it holds a
 * digit, or when several different words take its place in messages that are otherwise the same. The order of the
 * items makes no difference. To compare two sets of messages, group them in one call, so that their patterns agree.
 */
export function groupByPattern<Item>(items: readonly Item[], messageOf: (item: Item) => string): Map<string, Item[]> {
  const distinct = groupBy(
    items.map((item) => ({ item, ...shapeOf(messageOf(item)) })),
    patternText,
  );
  const shapes = [...distinct.values()].map((same) => ({ ...same[0], items: same.map(({ item }) => item) }));
  for (const alike of groupBy(shapes, ({ gaps }) => gaps.join('w')).values()) blankVariables(alike);
  return new Map(
    Array.from(groupBy(shapes, patternText), ([pattern, same]) => [pattern, same.flatMap((shape) => shape.items)]),
  );
}

/** The shapes have the same gaps. Values of keys may all vary at once; other words are tried one at a time. */
function blankVariables(shapes: [Shape, ...Shape[]]): void {
  const [{ words, gaps }] = shapes;
  const places = [...words.keys()].filter((place) => shapes.some((shape) => shape.words[place] !== words[place]));
  const valuePlaces = places.filter((place) => BEFORE_VALUE.test(gaps[place] ?? ''));
  if (valuePlaces.length > 0) blankWhereVaried(shapes, valuePlaces, 1);
  for (const place of places.reverse()) blankWhereVaried(shapes, [place], FIXED_WORDS_KEPT);
}

function blankWhereVaried(shapes: Shape[], places: number[], leastFixed: number): void {
  const others = ({ words }: Shape): string[] => words.filter((_, place) => !places.includes(place));
  for (const group of groupBy(shapes, (shape) => others(shape).join(' ')).values()) {
    if (group.length === 1 || others(group[0]).filter((word) => word !== ANY_WORD).length < leastFixed) continue;
    for (const place of places) {
      const seen = new Set(group.map(({ words }) => words[place]));
      if (seen.size < VALUES_OF_A_VARIABLE && !seen.has(ANY_WORD)) continue;
      for (const { words } of group) words[place] = ANY_WORD;
    }
  }
}
