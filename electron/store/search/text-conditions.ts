/** Looks for a word or a phrase, in any letter case. What the store adds to a text neither matches nor hides a match. */
import { literalRegex } from '../../formats/log-text/pattern-text';
import { ATTRIBUTE_TEXT_COLUMNS, END, ESCAPE, escapeText, VALUE } from '../database/attribute-columns';
import { allOf, anyOf, FALSE, ifAnyRow, raw, sql, TRUE } from '../database/sql';
import type { Sql, TableName } from '../database/sql';
import {
  FILLED_TEMPLATE,
  ifReadAsStored,
  mayHaveCodes,
  MAY_BE_BARE_TEMPLATE,
  TEMPLATE_AND_MESSAGE,
  withoutCodes,
} from '../rows/log-text';
import { utf8Text } from './protobuf-sql';
import type { Text } from './syntax/terms';

/** The attribute columns of a table. */
export interface Columns {
  table: TableName;
  /** They are searched as they are shown, without terminal codes. */
  ignoresCodes?: boolean;
}

/** Nearly every row has no codes, and is tested as it is, which spares a copy. `among` narrows the rows that matter. */
export function testColumn({ table, ignoresCodes }: Columns, column: Sql, test: (text: Sql) => Sql, among = TRUE): Sql {
  if (!ignoresCodes) return test(column);
  const hasCodes = mayHaveCodes(table, column);
  const either = sql`CASE WHEN ${hasCodes} THEN ${test(withoutCodes(column))} ELSE ${test(column)} END`;
  return ifAnyRow(table, sql`CASE WHEN ${hasCodes} THEN ${among} END`, either, test(column));
}

/* eslint-disable no-control-regex -- JSON and the store escape control characters */
const IS_ESCAPED = /["\\\x00-\x1f]/;
/* eslint-enable no-control-regex */

/** The text between the wildcards. */
const piecesOf = ({ text, isQuoted }: Text): string[] => (isQuoted ? [text] : text.split(/\*+/));

/** Lower-casing leaves two forms of these letters. */
const TWINS = [
  ['ς', 'σ'],
  ['µ', 'μ'],
] as const;

function containsFolded(whole: Sql, text: string): Sql {
  const twins = TWINS.filter((forms) => forms.some((form) => text.toLowerCase().includes(form)));
  const folded = (part: Sql): Sql =>
    twins.reduce((inner, [from, to]) => sql`replace(${inner}, ${from}, ${to})`, sql`lower(${part})`);
  return sql`contains(${folded(whole)}, ${folded(sql`${text}`)})`;
}

/** A quick test that all the ways to store the text pass: it has the longest stretch that is never escaped. */
function mayContain(whole: Sql, wanted: Text): Sql {
  const stretches = piecesOf(wanted).flatMap((piece) => piece.split(IS_ESCAPED));
  return containsFolded(
    whole,
    stretches.reduce((best, next) => (next.length > best.length ? next : best), ''),
  );
}

/** RE2 does not fold İ, which lower-cases to i. */
const charRegex = (char: string): string => (/[iIİ]/.test(char) ? '[iİ]' : literalRegex(char));

function regexOf(wanted: Text, wildcard: string, spell = charRegex): string {
  return piecesOf(wanted)
    .map((piece) => Array.from(piece, spell).join(''))
    .join(`(?:${wildcard})*`);
}

/** One character of JSON text, so that no match starts inside an escape. */
const JSON_CHAR = String.raw`(?:[^${END}\\]|\\[^u]|\\u....)`;

/** A quote may be one of JSON's own, as in a phrase that is copied from a map. */
function inJson(wanted: Text): string {
  const spell = (char: string): string => {
    if (char === '"') return String.raw`\\?"`;
    return IS_ESCAPED.test(char) ? `(?-i:${literalRegex(JSON.stringify(char).slice(1, -1))})` : charRegex(char);
  };
  return `${JSON_CHAR}*${regexOf(wanted, String.raw`[^${END}"\\]|\\[^un]|\\u....`, spell)}`;
}

/** For a column of plain text. A wildcard stays within a line. */
export function containsText(whole: Sql, wanted: Text): Sql {
  if (piecesOf(wanted).length === 1) return containsFolded(whole, wanted.text);
  return sql`regexp_matches(${whole}, ${`(?i)${regexOf(wanted, '.')}`})`;
}

/** Looks in values only. The substring test spares most rows the regular expression. */
export function attributesContain(columns: Columns, wanted: Text): Sql {
  const char = `[^${END}${ESCAPE}]|${ESCAPE}.`;
  const spell = (one: string): string => (escapeText(one) === one ? charRegex(one) : literalRegex(escapeText(one)));
  const inScalar = `(?:${char})*${regexOf(wanted, `[^\\n${END}${ESCAPE}]|${ESCAPE}.`, spell)}`;
  const rest = `[^${END}]*${END}`;
  const inValue = `(?i)${VALUE}(?:${inScalar}${rest}[^p]|${inJson(wanted)}${rest}p)`;
  const holds = (column: Sql): Sql =>
    sql`CASE WHEN ${mayContain(column, wanted)} THEN regexp_matches(${column}, ${inValue}) END`;
  return anyOf(ATTRIBUTE_TEXT_COLUMNS.map((name) => testColumn(columns, raw(name), holds)));
}

/**
 * `rest_text` has a line for the status message and for each name and value of an event, with JSON for maps and arrays.
 * Where an escape or a line break may be at work, the protobuf, which has neither, must agree.
 */
export function eventsContain(wanted: Text): Sql {
  const text = raw('rest_text');
  const asStored = containsText(text, wanted);
  const isExact = IS_ESCAPED.test(wanted.text) ? FALSE : raw(String.raw`NOT contains(rest_text, '\')`);
  const eitherWay = anyOf([asStored, sql`regexp_matches(rest_text, ${`(?im)^[\\[{]${inJson(wanted)}`})`]);
  const inProtobuf = containsText(utf8Text(raw('hex(rest)')), wanted);
  const outsideEscapes = wanted.text.includes('\n')
    ? FALSE
    : containsText(raw(String.raw`regexp_replace(rest_text, '\\(?:u....|.)', chr(10), 'g')`), wanted);
  return sql`CASE WHEN ${mayContain(text, wanted)} THEN
    CASE WHEN ${isExact} THEN ${asStored} ELSE ${anyOf([outsideEscapes, allOf([eitherWay, inProtobuf])])} END END`;
}

export function bodyContains(wanted: Text): Sql {
  const asShown = containsText(TEMPLATE_AND_MESSAGE, wanted);
  const inMap = sql`regexp_matches(${TEMPLATE_AND_MESSAGE}, ${`(?i)^${inJson(wanted)}`})`;
  // Lists show a map as JSON, so what is copied from there has its escapes.
  const inMapOrAsShown = wanted.text.includes('\\') ? anyOf([inMap, asShown]) : inMap;
  const withRest = sql`CASE WHEN NOT ${mayContain(TEMPLATE_AND_MESSAGE, wanted)} THEN FALSE
    WHEN rest IS NOT NULL AND left(body, 1) IN ('{', '[') AND json_valid(body) THEN ${inMapOrAsShown} ELSE ${asShown} END`;
  const filled = sql`CASE WHEN ${MAY_BE_BARE_TEMPLATE} THEN ${containsText(FILLED_TEMPLATE, wanted)} END`;
  return anyOf([
    ifReadAsStored(containsText(raw('body'), wanted), withRest),
    ifAnyRow('logs', MAY_BE_BARE_TEMPLATE, filled, FALSE),
  ]);
}
