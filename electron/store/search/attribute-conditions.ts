/** What a search asks of attributes, as SQL over the table in scope. */
import { literalRegex } from '../../formats/log-text/pattern-text';
import { ATTRIBUTE_TEXT_COLUMNS, columnOf, END, escapeText, VALUE } from '../database/attribute-columns';
import { attributeText, entryStart, hasAttribute } from '../database/attribute-sql';
import type { ColumnTester } from '../database/attribute-sql';
import { anyOf, not, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { checkedRegex, isDecimal } from './comparisons';
import type { Comparison } from './comparisons';
import { SearchError } from './syntax/terms';

const AS_STORED: ColumnTester = (column, test) => test(column);

export function compareAttribute(key: string, comparison: Comparison, testOn = AS_STORED): Sql {
  return testOn(raw(columnOf(key)), (column) => compareIn(column, key, comparison));
}

function compareIn(column: Sql, key: string, comparison: Comparison): Sql {
  const { operator, value } = comparison;
  const text = attributeText(key, column);
  if (operator === '=') return attributeEquals(column, key, comparison);
  if (operator === '!=') return sql`(${hasAttribute(key)} AND ${not(attributeEquals(column, key, comparison))})`;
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

function attributeEquals(column: Sql, key: string, { value, isQuoted }: Comparison): Sql {
  const holds = (text: string, type = ''): Sql =>
    sql`contains(${column}, ${entryStart(key) + escapeText(text) + END + type})`;
  const asDouble = String(Number(value));
  // The double 1.0 is stored as "1".
  const isOtherSpelling = !isQuoted && isDecimal(value) && /[.e]/i.test(value) && asDouble !== value;
  return anyOf(isOtherSpelling ? [holds(value), holds(asDouble, 'd'), holds(asDouble, 'i')] : [holds(value)]);
}

/** Looks in values only. The substring test is quick, and spares most rows the regular expression. */
export function attributesContain(text: string, testOn = AS_STORED): Sql {
  const needle = escapeText(text);
  const inValue = `(?i)${VALUE}[^${END}]*${literalRegex(needle)}`;
  const holds = (column: Sql): Sql =>
    sql`CASE WHEN contains(lower(${column}), lower(${needle})) THEN regexp_matches(${column}, ${inValue}) END`;
  return anyOf(ATTRIBUTE_TEXT_COLUMNS.map((name) => testOn(raw(name), holds)));
}
