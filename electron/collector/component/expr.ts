/** The operators and common text functions of the expr language, which the Collector has beside OTTL. */
import { getAttribute } from '../../otlp/attributes';
import type { Value, ValueMap } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';
import { messageOf } from '../../shared/errors';
import { compileRegex, type Regex } from './matching/regex';
import { fail, failUnknown } from './ottl/error';
import { stringLiteral } from './ottl/syntax/literals';

export type Term<Subject> = (subject: Subject) => unknown;

/** What a component's expressions can refer to. */
export interface Vocabulary<Subject> {
  named: (name: string) => Term<Subject>;
  functions: Record<string, (subject: Subject, ...args: unknown[]) => unknown>;
}

const MAX_TOKENS = 1000;
const TOKEN =
  /\??\.(?!\d)[^\s.[\]()=!<>,&|?+:]+|\?\?|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|\d+(?:\.\d+)?|\w+|[=!<>]=|&&|\|\||\S/g;

export const text = (value: unknown): string => (typeof value === 'string' ? value : fail('expected a string'));
export const bool = (value: unknown): boolean => (typeof value === 'boolean' ? value : fail('expected true or false'));
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : fail('expected a list'));

function order(a: unknown, b: unknown): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return text(a) < text(b) ? -1 : Number(text(a) > text(b));
}

const OPERATORS = new Map<string, (a: unknown, b: unknown) => unknown>(
  Object.entries({
    '==': (a, b) => a === b,
    '!=': (a, b) => a !== b,
    '<': (a, b) => order(a, b) < 0,
    '<=': (a, b) => order(a, b) <= 0,
    '>': (a, b) => order(a, b) > 0,
    '>=': (a, b) => order(a, b) >= 0,
    in: (a, b) => (isMap(b) ? member(b, a) !== null : list(b ?? []).some((each) => plain(each) === a)),
    contains: (a, b) => a !== null && text(a).includes(text(b)),
    startsWith: (a, b) => a !== null && text(a).startsWith(text(b)),
    endsWith: (a, b) => a !== null && text(a).endsWith(text(b)),
    '??': (a, b) => a ?? b,
    '+': (a, b) => (typeof a === 'number' && typeof b === 'number' ? a + b : text(a) + text(b)),
  } satisfies Record<string, (a: unknown, b: unknown) => unknown>),
);

/** From the loosest to the tightest. `not` in front of a value binds tighter than all of them. */
const LEVELS = [
  ['or', '||'],
  ['and', '&&'],
  ['==', '!=', '<', '<=', '>', '>=', 'in', 'matches', 'contains', 'startsWith', 'endsWith'],
  ['+'],
  ['??'],
];

const FUNCTIONS: Record<string, (...args: unknown[]) => unknown> = {
  hasPrefix: (whole, part) => text(whole).startsWith(text(part)),
  hasSuffix: (whole, part) => text(whole).endsWith(text(part)),
  len: (value) => (Array.isArray(value) ? value : isMap(value) ? value.entries : [...text(value)]).length,
  lower: (value) => text(value).toLowerCase(),
  upper: (value) => text(value).toUpperCase(),
  trim: (value) => text(value).trim(),
  split: (whole, separator) => text(whole).split(text(separator)),
  replace: (whole, old, wanted) => text(whole).split(text(old)).join(text(wanted)),
};

const CONSTANTS = new Map<string, unknown>(Object.entries({ true: true, false: false, nil: null }));

/** Integers and doubles compare by their value. */
const plain = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value);
const isMap = (value: unknown): value is ValueMap => isValueMap(value as Value);

/** What is missing is nil, at any depth. */
function member(holder: unknown, key: unknown): unknown {
  if (Array.isArray(holder) && typeof key === 'number') return holder.at(key) ?? null;
  return isMap(holder) && typeof key === 'string' ? (getAttribute(holder.entries, key) ?? null) : null;
}

function quoted(token: string): string {
  if (token.startsWith('`')) return token.slice(1, -1);
  return stringLiteral(token.replace(/\\./g, (escape) => (escape === "\\'" ? "'" : escape)));
}

class Parser<Subject> {
  private at = 0;

  constructor(
    private readonly tokens: string[],
    private readonly vocabulary: Vocabulary<Subject>,
  ) {}

  whole(): Term<Subject> {
    const term = this.choice();
    return this.at < this.tokens.length ? fail(`expected the end, but found ${this.tokens[this.at]}`) : term;
  }

  private choice(): Term<Subject> {
    const test = this.binary(0);
    if (!this.take('?')) return test;
    const yes = this.choice();
    this.expect(':');
    const no = this.choice();
    return (subject) => (bool(test(subject)) ? yes : no)(subject);
  }

  private binary(level: number): Term<Subject> {
    const operators = LEVELS[level];
    if (!operators) return this.members();
    let left = this.binary(level + 1);
    for (;;) {
      const isNegated = operators.includes('in') && this.take('not');
      const operator = operators.find((each) => this.take(each));
      if (!operator) return isNegated ? fail('expected an operator such as "in" after "not"') : left;
      const joined = this.join(left, operator, level);
      left = isNegated ? (subject) => !joined(subject) : joined;
    }
  }

  private join(left: Term<Subject>, operator: string, level: number): Term<Subject> {
    if (operator === 'matches') {
      const pattern = this.pattern();
      return (subject) => {
        const value = left(subject);
        return value !== null && pattern.test(text(value));
      };
    }
    const right = this.binary(level + 1);
    const apply = OPERATORS.get(operator);
    if (apply) return (subject) => apply(plain(left(subject)), plain(right(subject)));
    const isOr = level === 0;
    return (subject) => (bool(left(subject)) === isOr ? isOr : bool(right(subject)));
  }

  private pattern(): Regex {
    const token = this.tokens[this.at++] ?? '';
    if (!/^["'`]./s.test(token)) fail('expected a regular expression in quotes after "matches"');
    try {
      return compileRegex(quoted(token));
    } catch (error) {
      return fail(messageOf(error));
    }
  }

  private members(): Term<Subject> {
    let term = this.operand();
    for (;;) {
      const [holder, name] = [term, /^\??\.(.+)/.exec(this.tokens[this.at] ?? '')?.[1]];
      if (name === undefined && this.tokens[this.at] !== '[') return term;
      this.at++;
      const key = name === undefined ? this.choice() : () => name;
      if (name === undefined) this.expect(']');
      term = (subject) => member(holder(subject), key(subject));
    }
  }

  private operand(): Term<Subject> {
    const token = this.tokens[this.at++] ?? fail('expected a value, but the text ends');
    if (token === 'not' || token === '!') {
      const inner = this.members();
      return (subject) => !bool(inner(subject));
    }
    if (token === '(') {
      const inner = this.choice();
      this.expect(')');
      return inner;
    }
    if (token === '[') return this.items(']');
    if (token === '-' && /^\d/.test(this.tokens[this.at] ?? '')) {
      const negative = -Number(this.tokens[this.at++]);
      return () => negative;
    }
    if (/^(\d|["'`].)/s.test(token)) {
      const constant = /^\d/.test(token) ? Number(token) : quoted(token);
      return () => constant;
    }
    if (!/^\w/.test(token)) fail(`expected a value, but found ${token}`);
    if (CONSTANTS.has(token)) return () => CONSTANTS.get(token);
    const { named, functions } = this.vocabulary;
    if (!this.take('(')) return named(token);
    const args = this.items(')');
    const own = Object.hasOwn(functions, token) && functions[token];
    if (own) return (subject) => own(subject, ...args(subject));
    const common = Object.hasOwn(FUNCTIONS, token) && FUNCTIONS[token];
    if (common) return (subject) => common(...args(subject));
    return failUnknown('function', token, Object.keys({ ...functions, ...FUNCTIONS }));
  }

  private items(closer: string): (subject: Subject) => unknown[] {
    const terms: Term<Subject>[] = [];
    while (!this.take(closer)) {
      terms.push(this.choice());
      if (this.tokens[this.at] !== closer) this.expect(',');
    }
    return (subject) => terms.map((term) => term(subject));
  }

  private take(token: string): boolean {
    const isNext = this.tokens[this.at] === token;
    if (isNext) this.at++;
    return isNext;
  }

  private expect(token: string): void {
    if (!this.take(token)) fail(`expected "${token}"`);
  }
}

/** Throws OttlError, as does the result on a value of the wrong type. */
export function compileTerm<Subject>(source: string, vocabulary: Vocabulary<Subject>): Term<Subject> {
  const tokens = source.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) fail(`the expression has over ${MAX_TOKENS} parts`);
  return new Parser(tokens, vocabulary).whole();
}
