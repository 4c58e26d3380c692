/** Takes a printed line apart into a logger's header, a message and trailing fields, without knowing the format. */
import { severityFromText } from '../../otlp/severity';

/** One way to read a line. Only a record can tell which is right. */
export interface Reading {
  message: string;
  header: string;
  fields: string;
}

const LONGEST_HEADER = 400;
const MOST_HEADER_TOKENS = 24;
const MOST_PLAIN_WORDS = 4;
const MOST_FIELD_STARTS = 3;

/** Brackets, a time of day, or a word, which may start with colons as an IPv6 address does. */
const TOKEN = /\[[^\]]*\]|\([^)]*\)|\d\d:\d\d:\d\d[^\s:|]*(?::\d\d)?|(?:(?<=\s):+)?[^\s:|[(]+/g;
const CLOCK = /\d\d:\d\d|^\d{4}-\d\d-\d\d/;
const WORD = /^\p{L}[\p{L}_-]*$/u;
const CALENDAR_WORD = /^(?:[AP]M|UTC|GMT|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|Mon|Tue|Wed|Thu|Fri|Sat|Sun)$/;
const BUNYAN_PROCESS = /\S+\/\d+ on \S+:/;
const ENDS_IN_DIVIDER = /\s(?:-+|[:|])\s+$/;
/** `key=value`, JSON or brackets; or the status phrase that uvicorn adds to an access log. */
const FIELDS_START = /(?<=\S)\s+(?=\(?[\w.]+=|[{[])|(?<=" \d{3}) (?=[A-Z][A-Za-z' -]+$)/g;

/** Those of .NET, Serilog and winston that the common names lack. */
const OWN_LEVELS = new Map(
  Object.entries({ trce: 1, dbug: 5, fail: 17, vrb: 1, dbg: 5, inf: 9, wrn: 13, ftl: 21, silly: 1, http: 8 }),
);

const unbracketed = (token: string): string => token.replace(/^[[(]\s*|^level=|\s*[\])]$/g, '');

export function levelOf(token: string): number {
  const word = unbracketed(token);
  return OWN_LEVELS.get(word.toLowerCase()) ?? severityFromText(word);
}

const isPlainWord = (token: string): boolean => WORD.test(token) && !levelOf(token) && !CALENDAR_WORD.test(token);

/** Loggers and SDKs disagree on the names below info and above error. */
export function levelsAgree(one: number, other: number): boolean {
  const band = (severity: number): number => Math.min(Math.max(Math.ceil(severity / 4), 2), 5);
  return one === 0 || other === 0 || band(one) === band(other);
}

/** The text as a message, and then less each ending that may be fields. */
export function withoutFields(text: string): string[] {
  const messages = [text];
  for (const { index } of text.matchAll(FIELDS_START)) {
    if (messages.push(text.slice(0, index)) > MOST_FIELD_STARTS) break;
  }
  return messages;
}

export function readingsOf(line: string): Reading[] {
  const readings: Reading[] = [{ message: line, header: '', fields: '' }];
  let [tokens, words, isStamped] = [0, 0, false];
  for (const { 0: token, index } of line.slice(0, LONGEST_HEADER).matchAll(TOKEN)) {
    if (isStamped || tokens === 1) {
      const [header, text] = [line.slice(0, index), line.slice(index)];
      for (const message of withoutFields(text)) readings.push({ message, header, fields: text.slice(message.length) });
    }
    isStamped ||= CLOCK.test(token) || levelOf(token) > 0;
    if (++tokens > MOST_HEADER_TOKENS || (isPlainWord(token) && ++words > MOST_PLAIN_WORDS)) break;
  }
  return readings;
}

/**
 * Whether a logger would print this ahead of a message of that severity, or it is the start of some other sentence.
 * `names` are the words that the record accounts for, such as its logger's and its thread's.
 */
export function isHeader(header: string, severity: number, names: Set<string>): boolean {
  const tokens = header.replace(BUNYAN_PROCESS, '').match(TOKEN) ?? [];
  const isName = (token: string): boolean => names.has(unbracketed(token));
  const isStranger = (token: string): boolean => isPlainWord(token) && !isName(token);
  const level = tokens.map(levelOf).find(Boolean) ?? 0;
  const hasClock = tokens.some((token) => CLOCK.test(token));
  if (!levelsAgree(level, severity) || !(level || hasClock || tokens.some(isName))) return false;

  if (ENDS_IN_DIVIDER.test(header)) {
    // A thread's name comes before the logger's, and a module's in its place. A word after it is the message's.
    const lastName = tokens.findLastIndex(isName);
    const strangers = tokens.slice(lastName + 1).filter(isStranger).length;
    return strangers === 0 || (strangers === 1 && lastName < 0 && hasClock);
  }
  if (tokens.some(isStranger)) return false;
  const last = tokens.at(-1) ?? '';
  return /[:\])]\s*$/.test(header) || levelOf(last) > 0 || CLOCK.test(last) || isName(last) || last.includes('=');
}
