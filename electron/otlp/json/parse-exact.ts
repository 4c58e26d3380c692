import { messageOf } from '../../shared/errors';
import { DecodeError } from '../errors';
import { MAX_VALUE_DEPTH, MAX_VALUES, nestedTooDeep, tooManyParts } from '../limits';

/** A level of an OTLP map is four levels of JSON, and the envelope around a value adds some more. */
const MAX_JSON_DEPTH = MAX_VALUE_DEPTH * 4 + 24;
const SAFE_DIGITS = 15;
const INTEGER = /^-?\d{1,40}$/;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/** JSON.parse, except that a number too long for a double arrives as a string, and that size and depth are bounded. */
export function parseExactJson(text: string): unknown {
  const quoted = rewriteNumbers(text, SAFE_DIGITS, (number) => `"${number}"`);
  try {
    return JSON.parse(quoted);
  } catch (error) {
    throw new DecodeError(`invalid JSON: ${quoted === text ? messageOf(error) : syntaxErrorIn(text, error)}`);
  }
}

const NUMBER_KEY = '\0number';
const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;
const marked = (number: string): string => `{${JSON.stringify(NUMBER_KEY)}:"${number}"}`;

export const mayHaveNonFinite = (text: string): boolean => /NaN|Infinity/.test(text);

/**
 * For formats whose values have no stated type: `1` arrives as a bigint, and `1.0` as a number. Takes the bare `NaN`
 * and `Infinity` that Python writes.
 */
export function parseTypedJson(text: string): unknown {
  let source = rewriteNumbers(text, 0, (number) => (INTEGER.test(number) ? marked(number) : number));
  if (mayHaveNonFinite(text)) {
    source = source.replace(STRING_OR_NON_FINITE, (token) => (token.startsWith('"') ? token : marked(token)));
  }
  try {
    return JSON.parse(source, (_key, value: Record<string, unknown> | null) => {
      const number = value?.[NUMBER_KEY];
      if (typeof number !== 'string') return value;
      return INTEGER.test(number) ? BigInt(number) : Number(number);
    });
  } catch (error) {
    throw new DecodeError(`invalid JSON: ${syntaxErrorIn(text, error)}`);
  }
}

/** Positions must refer to the text as it was sent. */
function syntaxErrorIn(text: string, fallback: unknown): string {
  try {
    JSON.parse(text);
    return messageOf(fallback);
  } catch (error) {
    return messageOf(error);
  }
}

function rewriteNumbers(text: string, longerThan: number, rewrite: (number: string) => string): string {
  let result = '';
  let copied = 0;
  let depth = 0;
  let parts = 0;
  for (let i = 0; i < text.length; i++) {
    const char = text[i] ?? '';
    if (char === '"') i = endOfString(text, i);
    else if (char === '}' || char === ']') depth--;
    else if (char === '{' || char === '[') {
      if (++depth > MAX_JSON_DEPTH) throw nestedTooDeep();
      if (++parts > MAX_VALUES) throw tooManyParts();
    } else if (char === '-' || (char >= '0' && char <= '9')) {
      if (++parts > MAX_VALUES) throw tooManyParts();
      NUMBER.lastIndex = i;
      if (!NUMBER.test(text)) continue;
      const end = NUMBER.lastIndex;
      if (end - i > longerThan) {
        result += text.slice(copied, i) + rewrite(text.slice(i, end));
        copied = end;
      }
      i = end - 1;
    }
  }
  return copied === 0 ? text : result + text.slice(copied);
}

function endOfString(text: string, opening: number): number {
  for (let quote = text.indexOf('"', opening + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return text.length;
}
