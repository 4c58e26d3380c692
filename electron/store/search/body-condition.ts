import { literalRegex, patternRegex } from '../../formats/log-text/pattern-text';
import { anyOf, FALSE, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { HAS_MESSAGE, ifReadAsStored, MESSAGE, PATTERN_TEXT } from '../rows/log-text';
import { compareText, equality } from './comparisons';
import type { Comparison } from './syntax/terms';

/** `=` and `!=` take a log pattern, of which plain text is the simplest kind. A template matches, and so does its message. */
export function compareBody(comparison: Comparison): Sql {
  const { operator, value } = comparison;
  const either = (test: (text: Sql) => Sql): Sql =>
    ifReadAsStored(
      test(raw('body')),
      anyOf([test(PATTERN_TEXT), sql`CASE WHEN ${HAS_MESSAGE} THEN ${test(MESSAGE)} END`]),
    );
  if (operator === '~') return either((text) => compareText(text, comparison));
  if (/[<>]/.test(operator)) return FALSE;
  const [itself, pattern] = [`^${literalRegex(value)}$`, patternRegex(value)];
  const matches = either((text) =>
    pattern === itself ? sql`${text} = ${value}` : sql`regexp_matches(${text}, ${`${itself}|${pattern}`})`,
  );
  return equality(matches, comparison);
}
