/** SQL over the attribute columns of whichever table is in scope. */
import { literalRegex } from '../../analysis/logs/pattern-text';
import { SearchError } from '../../analysis/search/terms';
import { ATTRIBUTE_TEXT_COLUMNS, columnOf, END, escapeText, KEY, VALUE } from '../attribute-columns';
import { anyOf, not, raw, sql } from '../sql';
import type { Sql } from '../sql';
import { checkedRegex, isDecimal } from './comparisons';
import type { Comparison } from './comparisons';

/** Turns a column into the text that is searched. */
export type ColumnReader = (column: Sql) => Sql;
const AS_STORED: ColumnReader = (column) => column;

function entryStart(key: string): string {
  return KEY + escapeText(key) + VALUE;
}

export function hasAttribute(key: string): Sql {
  return sql`contains(${raw(columnOf(key))}, ${entryStart(key)})`;
}

/** The value as text, or '' where there is none. `unescapeText` restores the delimiters in it. */
export function attributeText(key: string, read = AS_STORED): Sql {
  return sql`regexp_extract(${read(raw(columnOf(key)))}, ${`${literalRegex(entryStart(key))}([^${END}]*)`}, 1)`;
}

export function compareAttribute(key: string, comparison: Comparison, read = AS_STORED): Sql {
  const { operator, value } = comparison;
  const text = attributeText(key, read);
  if (operator === '=') return attributeEquals(key, comparison, read);
  if (operator === '!=') return sql`(${hasAttribute(key)} AND ${not(attributeEquals(key, comparison, read))})`;
  if (operator === '~') {
    return sql`(${hasAttribute(key)} AND regexp_matches(${text}, ${checkedRegex(comparison)}))`;
  }
  if (!isDecimal(value)) throw new SearchError(`"${operator}" compares numbers.`, comparison.valueAt);
  if (/^-?\d{16,30}$/.test(value)) {
    return sql`TRY_CAST(${text} AS HUGEINT) ${raw(operator)} ${BigInt(value)}`;
  }
  // DuckDB orders NaN above every number.
  return sql`nullif(TRY_CAST(${text} AS DOUBLE), 'NaN'::DOUBLE) ${raw(operator)} ${Number(value)}`;
}

function attributeEquals(key: string, { value, isQuoted }: Comparison, read: ColumnReader): Sql {
  const holds = (text: string, type = ''): Sql =>
    sql`contains(${read(raw(columnOf(key)))}, ${entryStart(key) + escapeText(text) + END + type})`;
  const asDouble = String(Number(value));
  // The double 1.0 is stored as "1".
  const isOtherSpelling = !isQuoted && isDecimal(value) && /[.e]/i.test(value) && asDouble !== value;
  return anyOf(isOtherSpelling ? [holds(value), holds(asDouble, 'd'), holds(asDouble, 'i')] : [holds(value)]);
}

/** Looks in values only. The substring test is quick, and spares most rows the regular expression. */
export function attributesContain(text: string, read = AS_STORED): Sql {
  const needle = escapeText(text);
  const inValue = `(?i)${VALUE}[^${END}]*${literalRegex(needle)}`;
  return anyOf(
    ATTRIBUTE_TEXT_COLUMNS.map((name) => read(raw(name))).map(
      (column) =>
        sql`CASE WHEN contains(lower(${column}), lower(${needle})) THEN regexp_matches(${column}, ${inValue}) END`,
    ),
  );
}
