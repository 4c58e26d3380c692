/** Loaded only when a span has SQL or JSON to show. Both formatters change white space alone. */
import { applyEdits, format } from 'jsonc-parser';
import { formatDialect, mysql, postgresql, transactsql } from 'sql-formatter';

/** Very deep nesting would indent to far more than this. */
const MOST_ADDED_CHARACTERS = 200_000;

export function formatJson(text: string): string {
  const edits = format(text, undefined, { insertSpaces: true, tabSize: 2 });
  const added = edits.reduce((sum, { content }) => sum + content.length, 0);
  return added > MOST_ADDED_CHARACTERS ? text : applyEdits(text, edits);
}

/** In the first dialect that can read it. A statement that an SDK cut short stays as it is. */
export function formatSql(text: string): string {
  for (const dialect of [postgresql, mysql, transactsql]) {
    try {
      const paramTypes = {
        positional: true,
        numbered: ['$' as const],
        named: [':' as const],
        custom: [{ regex: String.raw`%(?:\(\w+\))?s` }],
      };
      return formatDialect(text, { dialect, paramTypes });
    } catch {
      continue;
    }
  }
  return text;
}
