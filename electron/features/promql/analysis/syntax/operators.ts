/** Binary operators, their modifiers, and what may stand on their sides. */
import type { SyntaxNode } from '@lezer/common';
import { quoted } from '../../../../formats/prometheus/samples';
import { isComparison, isSetOperator, type Binary, type Expr, type Operation } from './ast';
import type { Reader } from './reader';

const LEVELS = [
  ['or'],
  ['and', 'unless'],
  ['==', '!=', '<', '<=', '>', '>='],
  ['+', '-'],
  ['*', '/', '%', 'atan2'],
  ['^'],
];

/** Higher binds tighter. */
export const precedenceOf = (operator: string): number => LEVELS.findIndex((level) => level.includes(operator));

export function readOperation(reader: Reader, node: SyntaxNode): Operation {
  const symbol = reader.child(node, 1);
  const operator = reader.text(symbol).toLowerCase();
  if (precedenceOf(operator) < 0) throw reader.fault(symbol, `the operator ${operator} is not supported`);
  const clause = node.getChild('MatchingModifierClause');
  const [matched, included] = clause?.getChildren('GroupingLabels') ?? [];
  const side = clause?.getChild('GroupLeft') ? 'left' : clause?.getChild('GroupRight') ? 'right' : undefined;
  const fills = node.getChild('FillModifier');
  if (fills) reader.needsFlag('fill', 'promql-binop-fill-modifiers');
  const fill = (name: string): number | undefined => {
    const given = fills?.getChild(name) ?? fills?.getChild('FillClause');
    return given ? reader.number(reader.child(given, -1)) : undefined;
  };
  const keeps = Boolean(clause?.getChild('On'));
  return {
    operator: operator as Operation['operator'],
    returnsBool: node.getChild('BoolModifier') !== null,
    matching: { keeps, names: reader.labels(matched, keeps) },
    group: side && { side, include: reader.labels(included, true) },
    fillLeft: fill('FillLeftClause'),
    fillRight: fill('FillRightClause'),
  };
}

function faultOf({ operator, returnsBool, matching, group, fillLeft, fillRight }: Operation, sides: Expr[]): string {
  const vectors = sides.filter(({ type }) => type === 'vector').length;
  const fills = (fillLeft ?? fillRight) !== undefined;
  const twice = matching.keeps ? group?.include.find((name) => matching.names.includes(name)) : undefined;
  if (sides.some(({ type }) => type === 'matrix' || type === 'string')) {
    return 'binary expression must contain only scalar and instant vector types';
  }
  if (returnsBool && !isComparison(operator)) return 'bool modifier can only be used on comparison operators';
  if (!returnsBool && isComparison(operator) && vectors === 0)
    return 'comparisons between scalars must use BOOL modifier';
  if (twice) return `label ${quoted(twice)} must not occur in ON and GROUP clause at once`;
  if (vectors < 2 && (matching.names.length > 0 || fills))
    return 'vector matching only allowed between instant vectors';
  if (!isSetOperator(operator)) return '';
  if (vectors < 2) return `set operator "${operator}" not allowed in binary scalar expression`;
  return group || fills ? `no grouping or filling allowed for "${operator}" operation` : '';
}

export function binary(reader: Reader, node: SyntaxNode, operation: Operation, left: Expr, right: Expr): Binary {
  const fault = faultOf(operation, [left, right]);
  if (fault) throw reader.fault(reader.child(node, 1), fault);
  const type = left.type === 'scalar' && right.type === 'scalar' ? 'scalar' : 'vector';
  return { ...operation, kind: 'binary', type, left, right };
}
