/** SQL for a log's text as it is read: with its template filled in, and without terminal codes. */
import { HOLE, JSON_OPENING } from '../../formats/log-text/message-template';
import { TERMINAL_CODES, TERMINAL_CODES_IN_JSON } from '../../formats/log-text/terminal-codes';
import { EVENT_NAME_KEY } from '../../otlp/event-name';
import { ATTRIBUTE_TEXT_COLUMNS, END, KEY, VALUE } from '../database/attribute-columns';
import { attributeText } from '../database/attribute-sql';
import { anyOf, FALSE, ifAnyRow, join, raw, sql, TRUE } from '../database/sql';
import type { Sql, TableName } from '../database/sql';

/**
 * In the `body` column, a template is followed by this and by the message, so that a search finds either. It holds a
 * code point that Unicode keeps out of text. Part of the stored format.
 */
export const MESSAGE_MARK = '\x1e\ufdd0';

/** Written out, since a parameter in a lambda is compiled anew for each row. For our own constants only. */
const constant = (text: string): Sql => raw(`'${text.replaceAll("'", "''")}'`);

const BODY = raw('body');
export const HAS_MESSAGE = sql`contains(body, ${constant(MESSAGE_MARK)})`;
const bodyPart = (part: number): Sql =>
  sql`CASE WHEN ${HAS_MESSAGE} THEN split_part(body, ${constant(MESSAGE_MARK)}, ${part}) ELSE body END`;

const hasCodes = (text: Sql): Sql => sql`(contains(${text}, chr(27)) OR contains(${text}, chr(155)))`;

const hasCodesInJson = (text: Sql): Sql => sql`contains(${text}, '\\u001b')`;

/** The substring tests spare most rows the regular expressions. `mayBeJson` says where maps and arrays can be. */
export function withoutCodes(text: Sql, mayBeJson = TRUE): Sql {
  return sql`CASE
    WHEN ${mayBeJson} AND ${hasCodesInJson(text)}
      THEN regexp_replace(${text}, ${constant(`${TERMINAL_CODES}|${TERMINAL_CODES_IN_JSON}`)}, '', 'g')
    WHEN ${hasCodes(text)}
      THEN regexp_replace(${text}, ${constant(TERMINAL_CODES)}, '', 'g')
    ELSE ${text} END`;
}

export const CODE_STARTS = ['\x1b', '\x9b'];

/** For a column of `logs` or `sources`. It looks only for those of the texts that some row has there. */
const holdsAny = (table: TableName, column: Sql, texts: string[]): Sql =>
  anyOf(texts.map((text) => sql`contains(${column}, ${text})`).map((holds) => ifAnyRow(table, holds, holds, FALSE)));

export const mayHaveCodes = (table: TableName, column: Sql): Sql =>
  holdsAny(table, column, [...CODE_STARTS, '\\u001b']);

/** A body that is not a string always has a `rest`. */
export const plainBody = (body: Sql): Sql => withoutCodes(body, raw('rest IS NOT NULL'));

const NEEDS_READING = sql`(rest IS NOT NULL OR ${holdsAny('logs', BODY, CODE_STARTS)})`;

/** Most logs read as they are stored, and a query can take their `body` as it is. */
export const ifReadAsStored = (quick: Sql, general: Sql): Sql =>
  ifAnyRow('logs', NEEDS_READING, sql`CASE WHEN ${NEEDS_READING} THEN ${general} ELSE ${quick} END`, quick);

export const SENT_BODY = bodyPart(1);

/** What patterns are made of: the template, where there is one. */
export const PATTERN_TEXT = plainBody(SENT_BODY);
export const MESSAGE = plainBody(bodyPart(2));
export const TEMPLATE_AND_MESSAGE = plainBody(BODY);

/** Sessions of earlier releases hold a template without its message. */
export const MAY_BE_BARE_TEMPLATE = sql`CASE WHEN contains(body, '{') AND rest IS NULL AND NOT starts_with(body, '{"')
  THEN regexp_matches(body, ${constant(HOLE)}) AND NOT regexp_matches(body, ${constant(JSON_OPENING)}) END`;

const holeName = sql`regexp_extract(part, ${constant(`^${HOLE}`)}, 1)`;
const valueOf = (key: Sql): Sql => sql`split_part(
  string_split(concat(${join(ATTRIBUTE_TEXT_COLUMNS.map(raw))}), ${constant(KEY)} || ${key} || ${constant(VALUE)})[2],
  ${constant(END)}, 1)`;

/** A bare template with its values as they are stored, in no format: near enough to search in. */
export const FILLED_TEMPLATE = sql`array_to_string(list_transform(
  regexp_extract_all(body, ${constant(`${HOLE}|[^{]+|\\{`)}),
  lambda part: CASE WHEN part LIKE '{%}'
    THEN coalesce(${valueOf(holeName)}, ${valueOf(sql`ltrim(${holeName}, '@$')`)}, part) ELSE part END), '')`;

export const EVENT_NAME = sql`CASE WHEN name = '' THEN ${attributeText(EVENT_NAME_KEY)} ELSE name END`;
