/** What a search asks of the attribute columns of a table. */
import { literalRegex } from '../../formats/log-text/pattern-text';
import { columnOf, END, ESCAPE, escapeText } from '../database/attribute-columns';
import { attributeText, entryStart, hasAttribute } from '../database/attribute-sql';
import { anyOf, FALSE, ifAnyRow, raw, sql } from '../database/sql';
import type { Sql, TableName } from '../database/sql';
import { withoutCodes } from '../rows/log-text';
import { checkedRegex } from './comparisons';
import { testJson } from './json-conditions';
import type { Comparison, FieldCondition } from './syntax/terms';
import { testColumn } from './text-conditions';
import type { Columns } from './text-conditions';
import { compareNumber, infinityFor, NUMBER_START, onValues, otherSpelling, splitsOf } from './value-tests';

/** The key is an attribute's, or goes on into its value. An array matches when one of its elements does. */
export function testAttribute(columns: Columns, key: string, typed: FieldCondition): Sql {
  const hasCodes = sql`${withoutCodes(attributeText(key))} <> ${attributeText(key)}`;
  return onValues(typed, (condition) => {
    const whole =
      condition.type === 'has'
        ? hasAttribute(key)
        : testColumn(
            columns,
            raw(columnOf(key)),
            (column) => compareWhole(columns.table, column, key, condition),
            hasCodes,
          );
    const inner = splitsOf(key).filter(({ path }) => path !== '' || condition.type !== 'has');
    return anyOf([whole, ...inner.map(({ head, path }) => testInside(columns, head, path, condition))]);
  });
}

function testInside({ table, ignoresCodes }: Columns, key: string, path: string, condition: FieldCondition): Sql {
  const startsWith = (opening: string): Sql => sql`contains(${raw(columnOf(key))}, ${entryStart(key) + opening})`;
  const mayHold = anyOf((path === '' ? ['['] : ['{', '[']).map(startsWith));
  const json = ignoresCodes ? withoutCodes(attributeText(key)) : attributeText(key);
  return testJson({ table, mayHold, json, path }, condition);
}

/** As `unescapeText`. The escape itself goes last, so that what it leaves is not read again. */
const unescaped = (text: Sql): Sql =>
  ['\x1c', '\x1d', '\x1e', '\x1f', ESCAPE].reduce(
    (inner, char) => sql`replace(${inner}, ${escapeText(char)}, ${char})`,
    text,
  );

function compareWhole(table: TableName, column: Sql, key: string, comparison: Comparison): Sql {
  const entry = (text: string, type = ''): string => entryStart(key) + escapeText(text) + END + type;
  const holds = (text: string, type = ''): Sql => sql`contains(${column}, ${entry(text, type)})`;
  const stored = raw(columnOf(key));
  if (comparison.operator === '=') {
    const asDouble = otherSpelling(comparison);
    return anyOf([holds(comparison.value), ...(asDouble ? [holds(asDouble, 'd'), holds(asDouble, 'i')] : [])]);
  }
  if (comparison.operator === '~') {
    const text = attributeText(key, column);
    const value = ifAnyRow(table, sql`contains(${stored}, ${ESCAPE})`, unescaped(text), text);
    return sql`(${hasAttribute(key)} AND regexp_matches(${value}, ${checkedRegex(comparison)}))`;
  }
  const number = sql`regexp_extract(${column}, ${`${literalRegex(entryStart(key))}(${NUMBER_START}[^${END}]*)`}, 1)`;
  const isInfinite = sql`contains(${stored}, ${entry(infinityFor(comparison), 'd')})`;
  return anyOf([compareNumber(number, comparison), ifAnyRow(table, isInfinite, isInfinite, FALSE)]);
}
