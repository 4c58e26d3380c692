/** What a condition asks of one value, wherever that is kept. */
import { literalRegex } from '../../formats/log-text/pattern-text';
import { allOf, anyOf, not, raw, sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';
import { checkedRegex, isDecimal } from './comparisons';
import { SearchError } from './syntax/terms';
import type { Comparison, FieldCondition } from './syntax/terms';

/** How text that is a number starts. DuckDB would also take `inf` and `nan`. */
export const NUMBER_START = String.raw`\s*[-+]?[.\d]`;

/** `key=a*` as a regular expression, or undefined if there is no wildcard. */
export function wildcardMatch(comparison: Comparison): Comparison | undefined {
  const { operator, value, isQuoted } = comparison;
  if (isQuoted || !value.includes('*') || (operator !== '=' && operator !== '!=')) return undefined;
  return { ...comparison, operator: '~', value: `(?s)^${value.split(/\*+/).map(literalRegex).join('.*')}$` };
}

/** Gives `test` no `!=` and no wildcard. Of several values under one key, `!=` wants none to be equal. */
export function onValues(condition: FieldCondition, test: (plain: FieldCondition) => Sql): Sql {
  if (condition.type === 'has') return test(condition);
  const pattern = wildcardMatch(condition);
  if (condition.operator !== '!=') return test(pattern ?? condition);
  return allOf([test({ type: 'has', field: condition.field }), not(test(pattern ?? { ...condition, operator: '=' }))]);
}

/** The double 1.0 is stored as "1". */
export function otherSpelling({ value, isQuoted }: Comparison): string | undefined {
  const asDouble = String(Number(value));
  return !isQuoted && isDecimal(value) && /[.e]/i.test(value) && asDouble !== value ? asDouble : undefined;
}

/** `text` is empty unless it starts as a number does. */
export function compareNumber(text: Sql, { operator, value, valueAt }: Comparison): Sql {
  if (!isDecimal(value)) throw new SearchError(`"${operator}" compares numbers.`, valueAt);
  if (/^-?\d{16,30}$/.test(value)) return sql`TRY_CAST(${text} AS HUGEINT) ${raw(operator)} ${BigInt(value)}`;
  return sql`TRY_CAST(${text} AS DOUBLE) ${raw(operator)} ${Number(value)}`;
}

/** The double that is beyond every number on the side that an operator asks for. */
export const infinityFor = ({ operator }: Comparison): string => (operator.startsWith('>') ? 'Infinity' : '-Infinity');

/** For rows of `text`, which is NULL for an array or a map, and `is_number`. */
export function testLeaf(condition: FieldCondition): Sql {
  if (condition.type === 'has') return TRUE;
  const { operator, value } = condition;
  if (operator === '~') return sql`regexp_matches(text, ${checkedRegex(condition)})`;
  if (operator === '=') {
    const asNumber =
      isDecimal(value) && (/[.e]/i.test(value) || /^-?[1-9]\d{0,14}$/.test(value)) && !condition.isQuoted;
    return anyOf([
      sql`text = ${value}`,
      ...(asNumber ? [sql`(is_number AND TRY_CAST(text AS DOUBLE) = ${Number(value)})`] : []),
    ]);
  }
  return anyOf([
    compareNumber(sql`regexp_extract(text, ${`^${NUMBER_START}.*`})`, condition),
    sql`(is_number AND text = ${infinityFor(condition)})`,
  ]);
}

/** Each way to read a dotted key as an attribute's key and a path into its value. The last has no path. */
export function splitsOf(key: string): { head: string; path: string }[] {
  const ends = [...key.matchAll(/\./g)].slice(0, 12).map(({ index }) => index);
  return [...ends, key.length].map((end) => ({ head: key.slice(0, end), path: key.slice(end) }));
}
