/**
 * Splits a search into conditions, brackets and operators. People paste log lines, so a bracket or an operator that
 * can't be one where it stands is text. The renderer uses this without the grammar.
 */
import { readCondition } from './conditions';
import { Scanner } from './scanner';
import type { Opener } from './scanner';
import { MAX_TERMS, SearchError } from './terms';
import type { Condition, Position } from './terms';

const MAX_DEPTH = 20;

export type Mark = Opener | ')' | '}' | '-' | 'NOT' | 'AND' | 'OR' | '>' | '>>';
export type Token = Position & ({ kind: Mark } | { kind: 'condition'; condition: Condition });

const KEYWORDS = new Map<string, Mark>([
  ['NOT', 'NOT'],
  ['AND', 'AND'],
  ['&&', 'AND'],
  ['OR', 'OR'],
  ['||', 'OR'],
]);
const RELATION = /\s*>>?(?=\s*\{)/y;
const OTHER_TRACEQL = /\s*(?:\|(?!\|)|[!&]?(?:<<?|>>?|~))/y;

export function tokenize(query: string): Token[] {
  const literal = new Set<number>();
  for (;;) {
    const known = literal.size;
    const tokens = scan(query, literal);
    if (literal.size === known) return withKeywords(query, tokens);
  }
}

/** Adds the places of the brackets that turn out to be text to `literal`. The tokens are then of no use. */
function scan(query: string, literal: Set<number>): Token[] {
  const scanner = new Scanner(query);
  const tokens: Token[] = [];
  const openers: Token[] = [];
  let terms = 0;
  const mark = (kind: Mark, length = kind.length): Token => {
    const token = { kind, start: scanner.at, end: (scanner.at += length) };
    tokens.push(token);
    return token;
  };
  const opensAt = (at: number): boolean =>
    !literal.has(at) && openers.length < MAX_DEPTH && (query[at] === '(' || (query[at] === '{' && !scanner.isInBraces));

  function close(opener: Token): void {
    const index = tokens.indexOf(opener);
    const inside = tokens.slice(index + 1);
    if (scanner.open.pop() === '(') {
      if (inside.length === 0) literal.add(opener.start);
      return void mark(')');
    }
    mark('}');
    const relation = scanner.match(RELATION)?.trim();
    const isRelated = relation !== undefined || tokens[index - 1]?.kind.startsWith('>');
    // `{OrderId}` and JSON are text.
    const isText =
      inside.length > 0 && !inside.some((token) => 'condition' in token && token.condition.type !== 'text');
    if (relation) tokens.push({ kind: relation as Mark, start: scanner.at - relation.length, end: scanner.at });
    else if (isText && !isRelated) literal.add(opener.start);
    else if (inside.length > 0 && scanner.match(OTHER_TRACEQL)) {
      throw scanner.error('After braces come >, >>, && or ||. The rest of TraceQL is not supported.', scanner.at - 1);
    }
  }

  for (scanner.skipSpace(); scanner.at < query.length; scanner.skipSpace()) {
    const isNegated = tokens.at(-1)?.kind === '-';
    const start = scanner.at;
    const keyword = isNegated ? undefined : scanner.peek(/NOT|AND|OR|&&|\|\|/y);
    const opener = scanner.isAtCloser() ? openers.pop() : undefined;
    if (opener) close(opener);
    else if (opensAt(start)) {
      scanner.open.push(query[start] as Opener);
      openers.push(mark(query[start] as Opener));
    } else if (!isNegated && scanner.peek(/-\S/y) && !isLoneDash(scanner)) mark('-');
    else {
      const isGlued = keyword && (opensAt(start + keyword.length) || (scanner.isInBraces && /^\W/.test(keyword)));
      if (isGlued) scanner.take(keyword);
      const condition: Condition = isGlued ? { type: 'text', text: keyword, isQuoted: false } : readCondition(scanner);
      tokens.push({ kind: 'condition', condition, start, end: scanner.at });
      if (!keywordOf(tokens.at(-1)) && ++terms > MAX_TERMS) {
        throw scanner.error(`A search has at most ${MAX_TERMS} terms.`, start);
      }
      if (tokens.length > 10 * MAX_TERMS) throw scanner.error('This search is too long.', start);
    }
  }
  for (const { start } of openers) literal.add(start);
  return tokens;
}

/** The dash in `(a -)` negates nothing. */
function isLoneDash(scanner: Scanner): boolean {
  scanner.at++;
  const isLone = scanner.isAtCloser() || (scanner.isInBraces && scanner.peek(/&&|\|\|/y) !== undefined);
  scanner.at--;
  return isLone;
}

function wordOf(token: Token | undefined): string | undefined {
  const condition = token?.kind === 'condition' ? token.condition : undefined;
  return condition?.type === 'text' && !condition.isQuoted ? condition.text : undefined;
}

const keywordOf = (token: Token | undefined): Mark | undefined => KEYWORDS.get(wordOf(token) ?? '');

function withKeywords(query: string, scanned: Token[]): Token[] {
  const tokens: Token[] = [];
  for (let index = 0, token; (token = scanned[index]); index++) {
    const [before, next] = [tokens.at(-1), scanned[index + 1]];
    const keyword = before?.kind === '-' ? undefined : keywordOf(token);
    const hasOperand = next !== undefined && ![')', '}', 'AND', 'OR'].includes(keywordOf(next) ?? next.kind);
    const followsOperand = before !== undefined && ['condition', ')', '}'].includes(before.kind);
    const { start, end } = token;
    const word = wordOf(next);
    if (!keyword || !hasOperand || (keyword !== 'NOT' && !followsOperand)) tokens.push(checked(query, token, before));
    else if (keyword !== 'NOT' || word === undefined || word === 'NOT') tokens.push({ kind: keyword, start, end });
    else {
      const isAfterOperator = before?.kind === 'AND' || before?.kind === 'OR';
      // `NOT FOUND` and `IS NOT NULL` are how such text is written.
      if (!isAfterOperator && /^[^a-z]*[A-Z][^a-z]*$/.test(word)) tokens.push(token);
      else {
        const phrase = `${isAfterOperator ? `${query.slice(before.start, before.end)} ` : ''}NOT ${word}`;
        tokens.push({ kind: 'condition', condition: { type: 'not-word', word, phrase }, start, end: next.end });
        index++;
      }
    }
  }
  return tokens;
}

/** A bracket without a partner is text, but no key starts with one. */
function checked(query: string, token: Token, before: Token | undefined): Token {
  const condition = token.kind === 'condition' && before?.kind !== '-' ? token.condition : undefined;
  if (
    condition?.type !== 'compare' ||
    !/^[({][^)}]*$/.test(condition.field.key) ||
    !/[({]/.test(query.charAt(token.start))
  )
    return token;
  throw new SearchError('This bracket is never closed.', { start: token.start, end: token.start + 1 });
}

/** The search, written so that terms before or after it narrow it: an OR at either end would join them. */
export function selfContained(query: string): string {
  return query
    .replace(/^(\s*)(AND|OR|&&|\|\|)(?=\s+[^\s=!<>~]|\s*$)/, '$1"$2"')
    .replace(/(?<=^|[^\s=<>~]\s+)(NOT|AND|OR|&&|\|\|)\s*$/, '"$1"');
}
