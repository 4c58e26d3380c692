/** A checked query. Times and durations are in milliseconds. */
import type { Grouping } from '../labels';
import type { Aggregator, FunctionName } from './signatures';

export type ValueType = 'scalar' | 'string' | 'vector' | 'matrix';

export interface Matcher {
  name: string;
  operator: '=' | '!=' | '=~' | '!~';
  value: string;
  /** An absent label has the empty value. */
  matches: (value: string) => boolean;
}

export interface Timing {
  offset?: number;
  at?: number;
}

/** Takes the samples beyond a range's ends into account. */
export type Extension = 'anchored' | 'smoothed';

export interface Selector extends Timing {
  kind: 'selector';
  type: 'vector';
  matchers: Matcher[];
  extension?: Extension;
}

export interface RangeSelector extends Omit<Selector, 'kind' | 'type'> {
  kind: 'range';
  type: 'matrix';
  range: number;
}

export interface Subquery extends Timing {
  kind: 'subquery';
  type: 'matrix';
  inner: Expr;
  range: number;
  step: number;
}

export interface Call {
  kind: 'call';
  type: 'scalar' | 'vector';
  name: FunctionName;
  args: Expr[];
}

export interface Aggregation {
  kind: 'aggregation';
  type: 'vector';
  name: Aggregator;
  grouping: Grouping;
  parameter?: Expr;
  inner: Expr;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^' | 'atan2';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type SetOperator = 'and' | 'or' | 'unless';

export interface Operation {
  operator: Arithmetic | Comparison | SetOperator;
  returnsBool: boolean;
  matching: Grouping;
  /** The side that may have many series for one of the other's, and the labels that it takes from that one. */
  group?: { side: 'left' | 'right'; include: string[] };
  fillLeft?: number;
  fillRight?: number;
}

export interface Binary extends Operation {
  kind: 'binary';
  type: 'scalar' | 'vector';
  left: Expr;
  right: Expr;
}

export type Expr =
  | { kind: 'number'; type: 'scalar'; value: number }
  | { kind: 'string'; type: 'string'; value: string }
  | { kind: 'negation'; type: 'scalar' | 'vector'; inner: Expr }
  | Selector
  | RangeSelector
  | Subquery
  | Call
  | Aggregation
  | Binary;

export const isComparison = (operator: string): operator is Comparison => /^[=!<>]/.test(operator);
export const isSetOperator = (operator: string): operator is SetOperator => ['and', 'or', 'unless'].includes(operator);

export const textOf = (expr: Expr | undefined): string => (expr?.kind === 'string' ? expr.value : '');

function childrenOf(expr: Expr): Expr[] {
  if (expr.kind === 'call') return expr.args;
  if (expr.kind === 'binary') return [expr.left, expr.right];
  if (expr.kind === 'aggregation' && expr.parameter) return [expr.inner, expr.parameter];
  return 'inner' in expr ? [expr.inner] : [];
}

/** Each selector, with the timing that the subqueries around it add to its own. */
export function selectorsOf(expr: Expr, outer: Timing = {}): (Timing & { matchers: Matcher[] })[] {
  const own: Timing = expr.type === 'matrix' || expr.kind === 'selector' ? expr : {};
  const timing = { at: own.at ?? outer.at, offset: (own.offset ?? 0) + ((own.at === undefined && outer.offset) || 0) };
  if ('matchers' in expr) return [{ ...timing, matchers: expr.matchers }];
  return childrenOf(expr).flatMap((child) => selectorsOf(child, timing));
}
