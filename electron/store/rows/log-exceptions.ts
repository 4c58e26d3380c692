/** Which stored logs tell of an exception. */
import { severityFromText } from '../../otlp/severity';
import { hasAttribute } from '../database/attribute-sql';
import { anyOf, sql } from '../database/sql';
import { MESSAGE } from './log-text';

/** A frame in each of the languages that `parseStackTrace` reads. */
const FRAME = [
  String.raw`\n\s+at \S.*(?:\)|:\d+|:line \d+|\) ~?\[.*\])(?: \{)?\r?(?:\n|$)`,
  String.raw`\n[ |]+File ".+", line \d`,
  String.raw`\n\s+\S+\.go:\d`,
  String.raw`\n\S*@\S+:\d+:\d`,
  String.raw`\n\s*(?:from )?\S+:\d+:in [\x60']`,
  String.raw`\n#\d+ .+\(\d+\): `,
].join('|');

/** Below a warning, a stack may only show who made a call. */
const IS_TROUBLE = sql`(severity = 0 OR severity >= ${severityFromText('warn')}
  OR regexp_matches(body, '(?:Error|Exception)(?::|\\r?\\n)|Traceback \\(|panic'))`;

export const LOGS_AN_EXCEPTION = anyOf([
  ...['exception.type', 'exception.message', 'exception.stacktrace'].map((key) => hasAttribute(key)),
  sql`CASE WHEN contains(body, chr(10)) THEN ${IS_TROUBLE} AND regexp_matches(${MESSAGE}, ${FRAME}) END`,
]);
