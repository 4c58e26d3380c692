/** Reads one condition: a word, a phrase, `has:key` or a comparison. */
import type { Scanner } from './scanner';
import { fieldOf, OPERATORS, SearchError } from './terms';
import type { Comparison, Condition, Field, Operator } from './terms';
import { TRACEQL_OPERATORS, TRACEQL_PREFIX, traceqlCondition, traceqlField } from './traceql';

const KEY_END = /["=<>~]|!=/y;
const KEY_END_IN_BRACES = /["=<>~]|![=~]/y;
/** Up to the first operator in a URL or a path with a query. */
const URL_START = /[^\s"'=<>~?]*(?::\/\/|\?)[^\s"=<>~]*[=~]/y;
const KEY_AND_COLON = /[A-Za-z_@][\w.@-]*:(?!\/\/)/y;

const text = (words: string, isQuoted = false): Condition => ({ type: 'text', text: words, isQuoted });

export function readCondition(scanner: Scanner): Condition {
  const start = scanner.at;
  if (scanner.take('has:')) {
    const field = readField(scanner);
    if (scanner.at === start + 'has:'.length) throw scanner.error('"has:" needs a key, as in has:http.route.', start);
    return { type: 'has', field };
  }
  if (scanner.peek(URL_START)) return longestOf(scanner, [readPlain, readColonForm, () => text(scanner.word())]);
  return scanner.peek(KEY_AND_COLON) ? longestOf(scanner, [readColonForm, readPlain]) : readPlain(scanner);
}

/** Where the same characters can be read in several ways, each way counts. */
function longestOf(scanner: Scanner, readers: ((scanner: Scanner) => Condition | undefined)[]): Condition {
  const start = scanner.at;
  const found: { condition: Condition; end: number }[] = [];
  let fault: unknown;
  for (const read of readers) {
    scanner.at = start;
    try {
      const condition = read(scanner);
      if (condition) found.push({ condition, end: scanner.at });
    } catch (error) {
      if (!(error instanceof SearchError)) throw error;
      fault = error;
    }
  }
  if (found.length === 0) throw fault;
  scanner.at = Math.max(...found.map(({ end }) => end));
  return oneOf(found.filter(({ end }) => end === scanner.at).map(({ condition }) => condition));
}

function oneOf(readings: Condition[]): Condition {
  return readings.length === 1 && readings[0] ? readings[0] : { type: 'readings', readings };
}

/** `key:value`, `key:"a value"` and `key:>5`. */
function readColonForm(scanner: Scanner): Condition | undefined {
  const start = scanner.at;
  const lead = scanner.match(KEY_AND_COLON);
  if (lead === undefined || !scanner.peek(/\S/y) || scanner.isAtCloser()) return undefined;
  // These are TraceQL's intrinsics.
  if (scanner.isInBraces && /^(span|trace|event|instrumentation):$/.test(lead)) return undefined;
  const operator = OPERATORS.find((candidate) => scanner.take(candidate)) ?? '=';
  const isBeforeQuote = scanner.peek(/["']/y) !== undefined;
  const comparison = readValue(scanner, fieldOf(lead.slice(0, -1)), operator, start);
  if (!isBeforeQuote) return comparison;
  const position = { start, end: scanner.at };
  const terms = [text(lead), text(comparison.value, true)].map((part) => ({ ...part, negated: false, position }));
  return oneOf([comparison, { type: 'and', terms }]);
}

function readPlain(scanner: Scanner): Condition {
  const start = scanner.at;
  const phrase = scanner.phrase();
  scanner.at = start;
  const field = readField(scanner);
  const fieldEnd = scanner.at;
  scanner.skipSpace();
  const operators = scanner.isInBraces ? [...TRACEQL_OPERATORS, ...OPERATORS] : OPERATORS;
  const typed = operators.find((candidate) => scanner.take(candidate));
  if (typed === undefined) {
    scanner.at = fieldEnd;
    if (phrase !== undefined) return text(phrase, true);
    return text(
      field.scope === 'any' || scanner.isInBraces ? scanner.text.slice(start, fieldEnd) : `${field.scope}.${field.key}`,
    );
  }
  if (fieldEnd === start) {
    throw scanner.error(`"${typed}" needs a key before it. To search for it as text, quote it.`, start);
  }
  // `key = value` is read like `key=value`, but `key= other=1` is a missing value, not the value "other=1".
  if (scanner.at > fieldEnd + typed.length || scanner.isInBraces) scanner.skipSpace();
  const comparison = readValue(scanner, field, typed === '=~' || typed === '!~' ? '~' : typed, start, fieldEnd);
  if (scanner.isInBraces) return traceqlCondition(comparison, typed);
  const typedValue = scanner.text.slice(comparison.valueAt.start, scanner.at);
  // A value may have single quotes of its own.
  const mayHaveQuotes = comparison.isQuoted && typedValue.startsWith("'") && typed === '=';
  return mayHaveQuotes ? oneOf([comparison, { ...comparison, value: typedValue }]) : comparison;
}

function readValue(scanner: Scanner, field: Field, operator: Operator, start: number, fieldEnd = start): Comparison {
  const valueStart = scanner.at;
  const phrase = scanner.phrase();
  const value = phrase ?? scanner.word();
  if (phrase === undefined && value === '') throw scanner.error(`"${operator}" needs a value after it.`, start);
  if (phrase === undefined && /^[=~<>]/.test(value)) {
    throw scanner.error(`The operators are ${OPERATORS.join(' ')}. Quote a value that starts with one.`, fieldEnd);
  }
  const valueAt = { start: valueStart, end: scanner.at };
  return { type: 'compare', field, operator, value, isQuoted: phrase !== undefined, valueAt };
}

function readField(scanner: Scanner): Field {
  const scope = (['attr', 'resource'] as const).find((name) => scanner.take(`${name}.`));
  const prefix = scanner.isInBraces && !scope ? scanner.match(TRACEQL_PREFIX) : undefined;
  const key = scanner.phrase() ?? scanner.word(scanner.isInBraces ? KEY_END_IN_BRACES : KEY_END);
  return scanner.isInBraces && !scope ? traceqlField(prefix, key) : { scope: scope ?? 'any', key };
}
