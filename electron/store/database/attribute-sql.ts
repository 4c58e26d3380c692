/** Reads one attribute from the attribute columns of whichever table is in scope. */
import { literalRegex } from '../../formats/log-text/pattern-text';
import { columnOf, END, escapeText, KEY, VALUE } from './attribute-columns';
import { raw, sql } from './sql';
import type { Sql } from './sql';

export function entryStart(key: string): string {
  return KEY + escapeText(key) + VALUE;
}

export function hasAttribute(key: string): Sql {
  return sql`contains(${raw(columnOf(key))}, ${entryStart(key)})`;
}

/** The value as text, or '' where there is none. `unescapeText` restores the delimiters in it. */
export function attributeText(key: string, column = raw(columnOf(key))): Sql {
  return sql`regexp_extract(${column}, ${`${literalRegex(entryStart(key))}([^${END}]*)`}, 1)`;
}
