/** Label matchers, and the and, or and not of them. */
import { literalRegex } from '../../../formats/log-text/pattern-text';

export interface Matcher {
  label: string;
  operator: '=' | '!=' | '=~' | '!~';
  value: string;
  /** The label is a resource's, which Prometheus keeps on `target_info`. */
  isOfTarget?: boolean;
}

/** A series is chosen if it meets all the matchers of any one alternative. */
export type Alternatives = Matcher[][];

export const EVERYTHING: Alternatives = [[]];
export const NOTHING: Alternatives = [];

/** Each alternative repeats the whole selector, so more would not be readable. */
const MOST_ALTERNATIVES = 16;

/** Its message says why PromQL has no words for a part of a search. */
export class Untranslatable extends Error {}

const OPPOSITES = { '=': '!=', '!=': '=', '=~': '!~', '!~': '=~' } as const;

export const opposite = (matcher: Matcher): Matcher => ({ ...matcher, operator: OPPOSITES[matcher.operator] });

export const matcherText = ({ label, operator, value }: Matcher): string =>
  `${label}${operator}${JSON.stringify(value)}`;

const distinct = <Item>(items: Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

export function either(parts: Alternatives[]): Alternatives {
  const all = distinct(parts.flat());
  if (all.some((matchers) => matchers.length === 0)) return EVERYTHING;
  if (all.length > MOST_ALTERNATIVES) throw new Untranslatable('it has too many alternatives');
  return all;
}

export function both(parts: Alternatives[]): Alternatives {
  return parts.reduce(
    (sofar, part) => either(sofar.map((left) => part.map((right) => distinct([...left, ...right])))),
    EVERYTHING,
  );
}

export const neither = (alternatives: Alternatives): Alternatives =>
  both(alternatives.map((matchers) => matchers.map((matcher) => [opposite(matcher)])));

export function oneOf(label: string, values: string[]): Matcher {
  const [first = '', ...others] = new Set(values);
  if (others.length === 0) return { label, operator: '=', value: first };
  return { label, operator: '=~', value: [first, ...others].sort().map(literalRegex).join('|') };
}

/** A pattern for the whole numbers from `least` up, since labels can't be compared as numbers. */
export function atLeastPattern(least: number): string {
  if (least <= 0) return '[0-9]+';
  if (least === 1) return '[1-9][0-9]*';
  const digits = String(least);
  const significant = digits.replace(/0+$/, '');
  const sameLength = Array.from(significant).flatMap((digit, index) => {
    const lowest = Number(digit) + (index === significant.length - 1 ? 0 : 1);
    const rest = digits.length - index - 1;
    return lowest > 9 ? [] : `${digits.slice(0, index)}[${lowest}-9]${rest > 0 ? `[0-9]{${rest}}` : ''}`;
  });
  return [...sameLength, `[0-9]{${digits.length + 1},}`].join('|');
}
