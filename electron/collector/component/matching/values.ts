/** Matching of names and attributes by the Collector's `match_type`. */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { getAttribute } from '../../../otlp/attributes';
import type { Attribute, Value } from '../../../otlp/model';
import { emptyAsUnset, noEffect } from '../schema/schemas';
import { compileRegex } from './regex';

export const matchType = z.enum(['strict', 'regexp']);
export type MatchType = z.output<typeof matchType>;

/** The keys that every match section has. */
export const matchTypeFields = {
  match_type: emptyAsUnset(matchType),
  regexp: noEffect(),
};

/** Any YAML value as an attribute value. Whole numbers become integers; a missing or null one is undefined. */
export const attributeValue = z
  .unknown()
  .transform((raw) => (raw === null ? undefined : toValue(raw)))
  .optional();

function toValue(raw: unknown): Value {
  if (typeof raw === 'number') return Number.isInteger(raw) && Math.abs(raw) < 2 ** 63 ? BigInt(raw) : raw;
  if (typeof raw === 'string' || typeof raw === 'boolean' || typeof raw === 'bigint') return raw;
  if (typeof raw !== 'object' || raw === null) return null;
  if (Array.isArray(raw)) return raw.map(toValue);
  return { entries: Object.entries(raw).map(([key, value]) => ({ key, value: toValue(value) })) };
}

/** Without a value, the key need only be present. */
export const attributeConditions = z.array(z.strictObject({ key: z.string().min(1), value: attributeValue }));
type AttributeConditions = z.output<typeof attributeConditions>;

/** Whether a text matches any of the patterns; with no patterns, every text does. Throws on a bad config. */
export function textMatcher(type: MatchType | undefined, patterns: string[] = []): (text: string) => boolean {
  if (patterns.length === 0) return () => true;
  if (required(type) === 'strict') {
    const texts = new Set(patterns);
    return (text) => texts.has(text);
  }
  const regexes = patterns.map(compileRegex);
  return (text) => regexes.some((pattern) => pattern.test(text));
}

/** Whether attributes meet all of the conditions. Throws on a bad config. */
export function attributesMatcher(
  type: MatchType | undefined,
  conditions: AttributeConditions = [],
): (attributes: Attribute[]) => boolean {
  const tests = conditions.map(({ key, value }) => ({ key, matches: valueMatcher(type, key, value) }));
  return (attributes) =>
    tests.every(({ key, matches }) => {
      const value = getAttribute(attributes, key);
      return value !== undefined && matches(value);
    });
}

function valueMatcher(type: MatchType | undefined, key: string, wanted?: Value): (value: Value) => boolean {
  if (wanted === undefined) return () => true;
  if (required(type) === 'strict') return (value) => isDeepStrictEqual(value, wanted);
  if (typeof wanted !== 'string') throw new Error(`with match_type regexp, the value for "${key}" must be a string`);
  const pattern = compileRegex(wanted);
  return (value) => typeof value !== 'object' && pattern.test(plainText(value));
}

/** The Collector matches a double without an exponent. */
function plainText(value: string | number | bigint | boolean): string {
  const text = String(value);
  if (typeof value !== 'number' || !text.includes('e')) return text;
  return value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 });
}

function required(type: MatchType | undefined): MatchType {
  if (type === undefined) throw new Error('match_type is needed: strict or regexp');
  return type;
}
