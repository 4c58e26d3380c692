import { OPERATORS, SearchError } from './terms';
import type { Condition, Field, Operator, Term } from './terms';

export const MAX_TERMS = 100;
const KEY = /(?:[^\s"=!<>~]|!(?!=))*/y;
const VALUE = /\S*/y;
const SPACE = /\s*/y;

/** Reads a search: a flat list of terms, which needs no grammar toolkit. Throws SearchError. */
export function parseSearch(query: string): Term[] {
  const scanner = new Scanner(query);
  const terms: Term[] = [];
  for (scanner.match(SPACE); scanner.at < query.length; scanner.match(SPACE)) {
    const start = scanner.at;
    const negated = /^-\S/.test(query.slice(start, start + 2)) && scanner.take('-');
    terms.push({ ...readCondition(scanner), negated, position: { start, end: scanner.at } });
    if (terms.length > MAX_TERMS) throw scanner.error(`A search has at most ${MAX_TERMS} terms.`, start);
  }
  return terms;
}

function readCondition(scanner: Scanner): Condition {
  const start = scanner.at;
  if (scanner.take('has:')) {
    const field = readField(scanner);
    if (scanner.at === start + 'has:'.length) throw scanner.error('"has:" needs a key, as in has:http.route.', start);
    return { type: 'has', field };
  }
  const field = readField(scanner);
  const fieldEnd = scanner.at;
  const operator = scanner.operator();
  if (operator === undefined)
    return { type: 'text', text: field.scope === 'any' ? field.key : `${field.scope}.${field.key}` };
  if (fieldEnd === start)
    throw scanner.error(`"${operator}" needs a key before it. To search for it as text, quote it.`, start);

  // `key = value` is read like `key=value`, but `key= other=1` is a missing value, not the value "other=1".
  if (scanner.at > fieldEnd + operator.length) scanner.match(SPACE);
  const valueStart = scanner.at;
  const phrase = scanner.phrase();
  const value = phrase ?? scanner.match(VALUE);
  if (phrase === undefined && value === '') throw scanner.error(`"${operator}" needs a value after it.`, start);
  if (phrase === undefined && /^[=~<>]/.test(value)) {
    throw scanner.error(`The operators are ${OPERATORS.join(' ')}. Quote a value that starts with one.`, fieldEnd);
  }
  const valueAt = { start: valueStart, end: scanner.at };
  return { type: 'compare', field, operator, value, isQuoted: phrase !== undefined, valueAt };
}

function readField(scanner: Scanner): Field {
  const scope = (['attr', 'resource'] as const).find((name) => scanner.take(`${name}.`)) ?? 'any';
  return { scope, key: scanner.phrase() ?? scanner.match(KEY) };
}

class Scanner {
  at = 0;

  constructor(private readonly text: string) {}

  take(literal: string): boolean {
    const isNext = this.text.startsWith(literal, this.at);
    if (isNext) this.at += literal.length;
    return isNext;
  }

  match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const matched = pattern.exec(this.text)?.[0] ?? '';
    this.at += matched.length;
    return matched;
  }

  operator(): Operator | undefined {
    const start = this.at;
    this.match(SPACE);
    const operator = OPERATORS.find((candidate) => this.take(candidate));
    if (operator === undefined) this.at = start;
    return operator;
  }

  /** Only `\"` and `\\` are escapes, so that a regular expression needs no doubled backslashes. */
  phrase(): string | undefined {
    const start = this.at;
    if (!this.take('"')) return undefined;
    let phrase = '';
    while (!this.take('"')) {
      if (this.at === this.text.length) throw this.error('This quote is never closed.', start);
      if (this.take('\\"')) phrase += '"';
      else if (this.take('\\\\')) phrase += '\\';
      else phrase += this.text.charAt(this.at++);
    }
    return phrase;
  }

  error(message: string, start: number): SearchError {
    return new SearchError(message, { start, end: this.at });
  }
}
