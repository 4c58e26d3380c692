/** From a query's text to a checked tree, on Prometheus's own grammar. */
import type { SyntaxNode } from '@lezer/common';
import type { Expr, ValueType } from './ast';
import { readSelector } from './matchers';
import { MODIFIERS, subquery } from './modifiers';
import { binary, precedenceOf, readOperation } from './operators';
import { childrenOf, Reader, type ParseOptions } from './reader';
import { AGGREGATORS, isExperimental, isIn, SIGNATURES, type Signature } from './signatures';

export const TYPE_NAMES: Record<ValueType, string> = {
  scalar: 'scalar',
  string: 'string',
  vector: 'instant vector',
  matrix: 'range vector',
};

const EXTENDABLE = {
  anchored: ['changes', 'delta', 'increase', 'rate', 'resets'],
  smoothed: ['delta', 'increase', 'rate'],
};

export interface ParsedQuery {
  expr: Expr;
  /** The quoted names that the query gives labels of its result, by their stored names. */
  spellings: Map<string, string>;
}

/** Throws a `PromqlError` that says what is wrong, and where. */
export function parseQuery(query: string, options: ParseOptions): ParsedQuery {
  const reader = new Reader(query, options);
  return { expr: readExpr(reader, reader.root()), spellings: reader.spellings };
}

/** An operand, with the signs before it and the operator after it. */
interface Term {
  node: SyntaxNode;
  signs: string[];
  expr: Expr;
  isBracketed: boolean;
  followedBy?: SyntaxNode;
}

/**
 * The grammar is made for editors: it reads `a + b offset 5m` as an offset of the sum, and `-1 ^ 2` as a power of -1.
 * So its tree is laid flat, and put together again by precedence. Gives the last of the terms that it adds.
 */
function flatten(reader: Reader, node: SyntaxNode, terms: Term[], signs: string[] = []): Term {
  if (node.name === 'UnaryExpr') {
    return flatten(reader, reader.child(node, 1), terms, [...signs, reader.text(reader.child(node, 0))]);
  }
  if (node.name === 'BinaryExpr') {
    flatten(reader, reader.child(node, 0), terms, signs).followedBy = node;
    return flatten(reader, reader.child(node, -1), terms);
  }
  const modify = MODIFIERS[node.name];
  if (modify || node.name === 'SubqueryExpr') {
    const last = flatten(reader, reader.child(node, 0), terms, signs);
    last.expr = modify
      ? modify(reader, node, last.isBracketed ? undefined : last.expr)
      : subquery(reader, node, last.expr);
    last.isBracketed = false;
    return last;
  }
  const term = { node, signs, expr: readOperand(reader, node), isBracketed: node.name === 'ParenExpr' };
  if (term.expr.kind === 'number' && reader.text(node).startsWith('-')) {
    term.signs = [...signs, '-'];
    term.expr = { ...term.expr, value: -term.expr.value };
  }
  terms.push(term);
  return term;
}

function readExpr(reader: Reader, root: SyntaxNode): Expr {
  const terms: Term[] = [];
  const last = flatten(reader, root, terms);
  let at = 0;
  const current = (): Term => terms[at] ?? last;

  const signed = (): Expr => {
    const { node, signs, expr } = current();
    const sign = signs.shift();
    if (sign === undefined) return expr;
    const inner = climb(precedenceOf('^'));
    if (inner.type !== 'scalar' && inner.type !== 'vector') {
      throw reader.fault(node, 'unary expression only allowed on expressions of type scalar or instant vector');
    }
    return sign === '-' ? { kind: 'negation', type: inner.type, inner } : inner;
  };
  const climb = (lowest: number): Expr => {
    let left = signed();
    for (let node = current().followedBy; node; node = current().followedBy) {
      const operation = readOperation(reader, node);
      const precedence = precedenceOf(operation.operator);
      if (precedence < lowest) break;
      at++;
      left = binary(reader, node, operation, left, climb(operation.operator === '^' ? precedence : precedence + 1));
    }
    return left;
  };
  return climb(0);
}

function readOperand(reader: Reader, node: SyntaxNode): Expr {
  if (node.name === 'NumberDurationLiteral') return { kind: 'number', type: 'scalar', value: reader.number(node) };
  if (node.name === 'StringLiteral') return { kind: 'string', type: 'string', value: reader.string(node) };
  if (node.name === 'ParenExpr') return readExpr(reader, reader.child(node, 0));
  if (node.name === 'VectorSelector') return readSelector(reader, node);
  const name = reader.text(reader.child(node, 0)).toLowerCase();
  if (isExperimental(name)) reader.needsFlag(`${name}()`, 'promql-experimental-functions');
  return node.name === 'AggregateExpr' ? readAggregation(reader, node, name) : readCall(reader, node, name);
}

function readAggregation(reader: Reader, node: SyntaxNode, name: string): Expr {
  if (!isIn(AGGREGATORS, name)) throw reader.fault(node, `the aggregation ${name} is not supported`);
  const modifier = node.getChild('AggregateModifier');
  const keeps = !modifier?.getChild('Without');
  const grouping = { keeps, names: reader.labels(modifier?.getChild('GroupingLabels'), keeps) };
  const [inner, parameter] = readArguments(reader, node, name, AGGREGATORS[name]).reverse() as [Expr, Expr?];
  return { kind: 'aggregation', type: 'vector', name, grouping, parameter, inner };
}

function readCall(reader: Reader, node: SyntaxNode, name: string): Expr {
  const { start, end, step } = reader.options;
  const constants = {
    pi: Math.PI,
    start: start / 1000,
    end: end / 1000,
    step: step / 1000,
    range: (end - start) / 1000,
  };
  if (isIn(constants, name)) {
    readArguments(reader, node, name, { takes: [] });
    return { kind: 'number', type: 'scalar', value: constants[name] };
  }
  if (!isIn(SIGNATURES, name)) throw reader.fault(node, `the function ${name}() is not supported`);
  const args = readArguments(reader, node, name, SIGNATURES[name]);
  for (const arg of args) {
    if (arg.kind !== 'range' || !arg.extension || EXTENDABLE[arg.extension].includes(name)) continue;
    const allowed = EXTENDABLE[arg.extension].join(', ');
    throw reader.fault(node, `${arg.extension} modifier can only be used with: ${allowed} - not with ${name}`);
  }
  return { kind: 'call', type: SIGNATURES[name].gives ?? 'vector', name, args };
}

function readArguments(reader: Reader, call: SyntaxNode, name: string, { takes, last }: Signature): Expr[] {
  const body = call.getChild('FunctionCallBody');
  const nodes = body ? childrenOf(body) : [];
  const [least = 0, most = 0] = (last ?? [1, 1]).map((count) => takes.length - 1 + count);
  if (nodes.length < least || nodes.length > most) {
    const count = least === most ? least : nodes.length < least ? `at least ${least}` : `at most ${most}`;
    throw reader.fault(call, `expected ${count} argument(s) in call to "${name}", got ${nodes.length}`);
  }
  return nodes.map((node, index) => {
    if (name === 'info' && index === 1) {
      if (node.name === 'VectorSelector' && !node.getChild('Identifier')) return readSelector(reader, node, true);
      throw reader.fault(node, 'expected label selectors only, such as {host_name=~".+"}');
    }
    const expr = readExpr(reader, node);
    const wanted = takes[Math.min(index, takes.length - 1)] ?? 'vector';
    const type = wanted === 'label' ? 'string' : wanted;
    if (expr.type !== type) {
      const types = `${TYPE_NAMES[type]} in call to "${name}", got ${TYPE_NAMES[expr.type]}`;
      throw reader.fault(node, `expected type ${types}`);
    }
    if (wanted !== 'label' || expr.kind !== 'string') return expr;
    const isWritten = index === takes.indexOf('label') && !name.startsWith('sort');
    if (expr.value === '' && (isWritten || name === 'label_join')) throw reader.fault(node, 'invalid label name ""');
    return { ...expr, value: reader.storedLabel(expr.value, isWritten) };
  });
}
