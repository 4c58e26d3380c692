/** The part of the Collector's expression language that operators mostly use: comparisons of a field with a literal. */
import { z } from 'zod';
import type { Value } from '../../../../otlp/model';
import { compiled, compileRegex } from '../../../component/matching/regex';
import { Field, FIELD_SYNTAX, type Entry } from './fields';

type Condition = (entry: Entry) => boolean;
type Literal = string | number | boolean | null;

const LITERAL = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\x60[^\x60]*\x60|-?\d+(?:\.\d+)?|true|false|nil`;
const OPERATOR = '==|!=|(?:not +)?(?:matches|contains|startsWith|endsWith)';
const COMPARISON = String.raw`\s*(${FIELD_SYNTAX})\s*(${OPERATOR})\s*(${LITERAL})\s*(and\b|&&|or\b|\|\||$)`;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', '"': '"', "'": "'" };

function literalOf(text: string): Literal {
  if (text.startsWith('`')) return text.slice(1, -1);
  if (/^["']/.test(text))
    return text.slice(1, -1).replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
  if (text === 'nil') return null;
  return text === 'true' || text === 'false' ? text === 'true' : Number(text);
}

function testFor(operator: string, literal: Literal): (value: Value) => boolean {
  if (operator === '==') return (value) => (typeof value === 'bigint' ? Number(value) : value) === literal;
  if (operator === '!=' || operator.startsWith('not')) {
    const test = testFor(operator === '!=' ? '==' : operator.replace(/^not +/, ''), literal);
    return (value) => !test(value);
  }
  const text = String(literal);
  const pattern = operator === 'matches' ? compileRegex(text) : undefined;
  const method = operator === 'startsWith' || operator === 'endsWith' ? operator : 'includes';
  return (value) => typeof value === 'string' && (pattern ? pattern.test(value) : value[method](text));
}

function compileCondition(source: string): Condition {
  const comparison = new RegExp(COMPARISON, 'y');
  const alternatives: Condition[][] = [];
  for (let logicalOperator = 'or'; logicalOperator !== '';) {
    const [, name, operator = '', literal = '', next = ''] = comparison.exec(source) ?? [];
    if (name === undefined) {
      throw new Error(
        'only comparisons such as body matches "^{" or attributes.level != nil are supported, joined by and or or',
      );
    }
    const [field, test] = [new Field(name), testFor(operator, literalOf(literal))];
    if (logicalOperator === 'or' || logicalOperator === '||') alternatives.push([]);
    alternatives.at(-1)?.push((entry) => test(field.get(entry) ?? null));
    logicalOperator = next;
  }
  return (entry) => alternatives.some((all) => all.every((holds) => holds(entry)));
}

export const condition = z.string().transform(compiled(compileCondition));
