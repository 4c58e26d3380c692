import { patternRegex } from '../../formats/log-text/pattern-text';
import { anyOf, FALSE, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { ifReadAsStored, MESSAGE, PATTERN_TEXT } from '../rows/log-text';
import { compareText, equality } from './comparisons';
import type { Comparison } from './syntax/terms';

/** `=` and `!=` take a log pattern, of which plain text is the simplest kind. A template matches, and so does its message. */
export function compareBody(comparison: Comparison): Sql {
  const { operator, value } = comparison;
  const either = (test: (text: Sql) => Sql): Sql =>
    ifReadAsStored(test(raw('body')), anyOf([PATTERN_TEXT, MESSAGE].map(test)));
  if (operator === '~') return either((text) => compareText(text, comparison));
  if (/[<>]/.test(operator)) return FALSE;
  const matches = either((text) => sql`(${text} = ${value} OR regexp_matches(${text}, ${patternRegex(value)}))`);
  return equality(matches, comparison);
}
