import { patternRegex } from '../../analysis/logs/pattern-text';
import { IS_READ_AS_STORED, MESSAGE, PATTERN_TEXT } from '../log-text';
import { anyOf, FALSE, raw, sql } from '../sql';
import type { Sql } from '../sql';
import { compareText, equality } from './comparisons';
import type { Comparison } from './comparisons';

/** `=` and `!=` take a log pattern, of which plain text is the simplest kind. A template matches, and so does its message. */
export function compareBody(comparison: Comparison): Sql {
  const { operator, value } = comparison;
  const either = (test: (text: Sql) => Sql): Sql =>
    sql`CASE WHEN ${IS_READ_AS_STORED} THEN ${test(raw('body'))} ELSE ${anyOf([PATTERN_TEXT, MESSAGE].map(test))} END`;
  if (operator === '~') return either((text) => compareText(text, comparison));
  if (/[<>]/.test(operator)) return FALSE;
  const matches = either((text) => sql`(${text} = ${value} OR regexp_matches(${text}, ${patternRegex(value)}))`);
  return equality(matches, comparison);
}
