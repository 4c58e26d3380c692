/** What follows an operand: a range, a subquery, `offset`, `@`, `anchored` and `smoothed`. */
import type { SyntaxNode } from '@lezer/common';
import { ARITHMETIC } from '../arithmetic';
import type { Arithmetic, Expr, Extension, Timing } from './ast';
import { childrenOf, type Reader } from './reader';

/** Prometheus's default evaluation interval. */
const SUBQUERY_STEP_MS = 60_000;
/** What Go's durations hold, which is some 292 years. */
const MAX_SECONDS = 2 ** 63 / 1e9;

function seconds(reader: Reader, node: SyntaxNode): number {
  if (node.name === 'NumberDurationLiteralInDurationContext') return reader.number(node);
  const { start, end, step } = reader.options;
  const first = reader.child(node, 0);
  const operand = (index: number): number => seconds(reader, reader.child(node, index));
  if (first.name === 'DurationStep') return step / 1000;
  if (first.name === 'DurationRange') return (end - start) / 1000;
  if (first.name === 'DurationMinOf') return Math.min(operand(1), operand(2));
  if (first.name === 'DurationMaxOf') return Math.max(operand(1), operand(2));
  if (first.name === 'UnaryOp') return reader.text(first) === '-' ? -operand(1) : operand(1);
  if (childrenOf(node).length === 1) return operand(0);
  const operator = reader.text(reader.child(node, 1)) as Arithmetic;
  const [left, right] = [operand(0), operand(2)];
  if (right === 0 && '/%'.includes(operator)) throw reader.fault(node, 'division by zero');
  return ARITHMETIC[operator](left, right);
}

function duration(reader: Reader, node: SyntaxNode): number {
  const value = seconds(reader, node);
  if (!(Math.abs(value) <= MAX_SECONDS)) throw reader.fault(node, 'duration is out of range');
  return Math.round(value * 1000);
}

function positiveDuration(reader: Reader, node: SyntaxNode): number {
  const value = duration(reader, node);
  if (value <= 0) throw reader.fault(node, 'duration must be greater than 0');
  return value;
}

function timeOf(reader: Reader, node: SyntaxNode): number {
  if (node.name === 'AtModifierPreprocessors')
    return node.getChild('AtStart') ? reader.options.start : reader.options.end;
  const time = Math.round(reader.number(node) * 1000);
  if (!Number.isSafeInteger(time)) throw reader.fault(node, 'timestamp out of bounds for @ modifier');
  return time;
}

/** `operand` is undefined where it stands in brackets, which only a subquery may follow. */
type Modifier = (reader: Reader, node: SyntaxNode, operand: Expr | undefined) => Expr;

function timed(name: string, key: keyof Timing, read: (reader: Reader, node: SyntaxNode) => number): Modifier {
  return (reader, node, operand) => {
    const value = reader.child(node, -1);
    if (operand?.kind !== 'selector' && operand?.type !== 'matrix') {
      throw reader.fault(value, `${name} modifier must be preceded by a selector or a subquery`);
    }
    if (operand[key] !== undefined) throw reader.fault(value, `${name} may not be set multiple times`);
    return { ...operand, [key]: read(reader, value) };
  };
}

function extended(extension: Extension): Modifier {
  return (reader, node, operand) => {
    const word = reader.child(node, -1);
    if (!operand || !('matchers' in operand)) throw reader.fault(word, `${extension} can only follow a selector`);
    if (operand.extension) throw reader.fault(word, 'anchored and smoothed modifiers cannot be used together');
    reader.needsFlag(extension, 'promql-extended-range-selectors');
    return { ...operand, extension };
  };
}

const range: Modifier = (reader, node, operand) => {
  const length = reader.child(node, -1);
  if (operand?.kind !== 'selector') {
    throw reader.fault(length, 'ranges only allowed for vector selectors: a subquery has a colon, as in [5m:]');
  }
  if ((operand.offset ?? operand.at) !== undefined) throw reader.fault(length, 'offset and @ go after the range');
  return { ...operand, kind: 'range', type: 'matrix', range: positiveDuration(reader, length) };
};

/** By the name of their node. */
export const MODIFIERS: Record<string, Modifier> = {
  MatrixSelector: range,
  OffsetExpr: timed('offset', 'offset', duration),
  StepInvariantExpr: timed('@', 'at', timeOf),
  AnchoredExpr: extended('anchored'),
  SmoothedExpr: extended('smoothed'),
};

export function subquery(reader: Reader, node: SyntaxNode, inner: Expr): Expr {
  const length = reader.child(node, 1);
  const step = childrenOf(node)[2];
  if (inner.type !== 'vector') throw reader.fault(length, 'subquery is only allowed on instant vector');
  return {
    kind: 'subquery',
    type: 'matrix',
    inner,
    range: positiveDuration(reader, length),
    step: step ? positiveDuration(reader, step) : SUBQUERY_STEP_MS,
  };
}
