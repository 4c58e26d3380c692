import type { Value } from '../../../../otlp/model';

export type MathOperator = '+' | '-' | '*' | '/';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';

export interface PathNode {
  kind: 'path';
  fields: string[];
  keys: Node[];
}

export interface Argument {
  name: string | undefined;
  value: Node;
}

export interface CallNode {
  kind: 'call';
  name: string;
  args: Argument[];
  keys: Node[];
}

export interface MathStep {
  operator: MathOperator;
  operand: Node;
}

export interface MapEntry {
  key: Node;
  value: Node;
}

/** Chains of operators are lists, so that only brackets make the tree deeper. */
export type Node =
  | PathNode
  | CallNode
  | { kind: 'literal'; value: Value; isBracketed?: boolean }
  /** An enum, or a converter passed as an argument. */
  | { kind: 'symbol'; name: string }
  | { kind: 'list'; items: Node[]; isBracketed?: boolean }
  | { kind: 'map'; entries: MapEntry[]; isBracketed?: boolean }
  | { kind: 'math'; first: Node; steps: MathStep[] }
  | { kind: 'comparison'; operator: ComparisonOperator; left: Node; right: Node }
  | { kind: 'not'; operand: Node }
  | { kind: 'and' | 'or'; operands: Node[] };

export interface StatementNode {
  editor: CallNode;
  where: Node | undefined;
}

/** The node and all that it holds. */
export function descendants(node: Node): Node[] {
  return [node, ...childrenOf(node).flatMap(descendants)];
}

/** Whether it is written out, with nothing to read or to work out. */
export function isConstant(node: Node): boolean {
  return descendants(node).every(({ kind }) => kind !== 'path' && kind !== 'call' && kind !== 'math');
}

export const isNumberLiteral = (node: Node): boolean =>
  node.kind === 'literal' && (typeof node.value === 'bigint' || typeof node.value === 'number');

function childrenOf(node: Node): Node[] {
  switch (node.kind) {
    case 'literal':
    case 'symbol':
      return [];
    case 'path':
      return node.keys;
    case 'call':
      return [...node.args.map(({ value }) => value), ...node.keys];
    case 'list':
      return node.items;
    case 'map':
      return node.entries.flatMap(({ key, value }) => [key, value]);
    case 'math':
      return [node.first, ...node.steps.map(({ operand }) => operand)];
    case 'comparison':
      return [node.left, node.right];
    case 'not':
      return [node.operand];
    case 'and':
    case 'or':
      return node.operands;
  }
}
