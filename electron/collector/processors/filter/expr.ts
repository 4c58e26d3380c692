/** `match_type: expr`: the operators and text functions of the expr language, over a metric's name, type and labels. */
import { getAttribute } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import type { Attribute, Metric } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import { compileRegex, type Regex } from '../../component/matching/regex';
import { fail, failUnknown } from '../../component/ottl/error';
import { stringLiteral } from '../../component/ottl/syntax/literals';
import { warn } from '../../component/ottl/warnings';

interface Subject {
  metric: Metric;
  labels: Attribute[];
}

type Term = (subject: Subject) => unknown;

const MAX_TOKENS = 1000;
const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|\d+(?:\.\d+)?|\w+|[=!<>]=|&&|\|\||\S/g;

const text = (value: unknown): string => (typeof value === 'string' ? value : fail('expected a string'));
const bool = (value: unknown): boolean => (typeof value === 'boolean' ? value : fail('expected true or false'));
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
    in: (a, b) => list(b).includes(a),
    contains: (a, b) => text(a).includes(text(b)),
    startsWith: (a, b) => text(a).startsWith(text(b)),
    endsWith: (a, b) => text(a).endsWith(text(b)),
    '+': (a, b) => (typeof a === 'number' && typeof b === 'number' ? a + b : text(a) + text(b)),
  } satisfies Record<string, (a: unknown, b: unknown) => unknown>),
);

/** From the loosest to the tightest. `not` in front of a value binds tighter than all of them. */
const LEVELS = [
  ['or', '||'],
  ['and', '&&'],
  ['==', '!=', '<', '<=', '>', '>=', 'in', 'matches', 'contains', 'startsWith', 'endsWith'],
  ['+'],
];

const FUNCTIONS = new Map<string, (subject: Subject, ...args: unknown[]) => unknown>(
  Object.entries({
    HasLabel: ({ labels }, key) => getAttribute(labels, text(key)) !== undefined,
    Label({ labels }, key) {
      const value = getAttribute(labels, text(key));
      return typeof value === 'string' ? value : '';
    },
    hasPrefix: (_, whole, part) => text(whole).startsWith(text(part)),
    hasSuffix: (_, whole, part) => text(whole).endsWith(text(part)),
    len: (_, value) => (Array.isArray(value) ? value : [...text(value)]).length,
    lower: (_, value) => text(value).toLowerCase(),
    upper: (_, value) => text(value).toUpperCase(),
  } satisfies Record<string, (subject: Subject, ...args: unknown[]) => unknown>),
);

const NAMES = new Map<string, Term>([
  ['MetricName', ({ metric }) => metric.name],
  ['MetricType', ({ metric: { data } }) => data.type.charAt(0).toUpperCase() + data.type.slice(1)],
  ['true', () => true],
  ['false', () => false],
  ['nil', () => null],
]);

function quoted(token: string): string {
  if (token.startsWith('`')) return token.slice(1, -1);
  return stringLiteral(token.replace(/\\./g, (escape) => (escape === "\\'" ? "'" : escape)));
}

class Parser {
  private at = 0;

  constructor(private readonly tokens: string[]) {}

  whole(): Term {
    const term = this.choice();
    return this.at < this.tokens.length ? fail(`expected the end, but found ${this.tokens[this.at]}`) : term;
  }

  private choice(): Term {
    const test = this.binary(0);
    if (!this.take('?')) return test;
    const yes = this.choice();
    this.expect(':');
    const no = this.choice();
    return (subject) => (bool(test(subject)) ? yes : no)(subject);
  }

  private binary(level: number): Term {
    const operators = LEVELS[level];
    if (!operators) return this.operand();
    let left = this.binary(level + 1);
    for (;;) {
      const isNegated = operators.includes('in') && this.take('not');
      const operator = operators.find((each) => this.take(each));
      if (!operator) return isNegated ? fail('expected an operator such as "in" after "not"') : left;
      const joined = this.join(left, operator, level);
      left = isNegated ? (subject) => !joined(subject) : joined;
    }
  }

  private join(left: Term, operator: string, level: number): Term {
    if (operator === 'matches') {
      const pattern = this.pattern();
      return (subject) => pattern.test(text(left(subject)));
    }
    const right = this.binary(level + 1);
    const apply = OPERATORS.get(operator);
    if (apply) return (subject) => apply(left(subject), right(subject));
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

  private operand(): Term {
    const token = this.tokens[this.at++] ?? fail('expected a value, but the text ends');
    if (token === 'not' || token === '!') {
      const inner = this.operand();
      return (subject) => !bool(inner(subject));
    }
    if (token === '(') {
      const inner = this.choice();
      this.expect(')');
      return inner;
    }
    if (token === '[') return this.items(']');
    if (/^(\d|["'`].)/s.test(token)) {
      const constant = /^\d/.test(token) ? Number(token) : quoted(token);
      return () => constant;
    }
    if (!/^\w/.test(token)) fail(`expected a value, but found ${token}`);
    if (!this.take('(')) return NAMES.get(token) ?? unknownName(token);
    const call = FUNCTIONS.get(token) ?? failUnknown('function', token, [...FUNCTIONS.keys()]);
    const args = this.items(')');
    return (subject) => call(subject, ...args(subject));
  }

  private items(closer: string): (subject: Subject) => unknown[] {
    const terms: Term[] = [];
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

function unknownName(name: string): Term {
  warn(`as in the Collector, every request is refused: there is no ${name}, only MetricName and MetricType`);
  return () => failUnknown('name', name, [...NAMES.keys()]);
}

/** A metric matches if any of its points does. */
export function compileExpr(source: string): (metric: Metric) => boolean {
  const tokens = source.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) fail(`the expression has over ${MAX_TOKENS} parts`);
  const term = new Parser(tokens).whole();
  return (metric) => pointsOf(metric).some(({ attributes }) => bool(term({ metric, labels: attributes })));
}
