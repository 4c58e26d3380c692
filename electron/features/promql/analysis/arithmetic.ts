/** What an operator makes of two values. */
import type { Notes } from './errors';
import { add, areEqual, divide, multiply, subtract } from './histograms/native';
import type { Value } from './series';
import { isComparison, type Arithmetic, type Comparison } from './syntax/ast';

export const ARITHMETIC: Record<Arithmetic, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  // IEEE 754 gives 1 for these, where JavaScript gives NaN.
  '^': (left, right) => (left === 1 || (left === -1 && Math.abs(right) === Infinity) ? 1 : left ** right),
  atan2: Math.atan2,
};

const COMPARISONS: Record<Comparison, (left: number, right: number) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

function withHistogram(operator: string, left: Value, right: Value): Value | boolean | undefined {
  if (typeof left === 'number')
    return operator === '*' && typeof right !== 'number' ? multiply(right, left) : undefined;
  if (typeof right === 'number') {
    return operator === '*' ? multiply(left, right) : operator === '/' ? divide(left, right) : undefined;
  }
  if (operator === '==' || operator === '!=') return areEqual(left, right) === (operator === '==');
  return operator === '+' ? add(left, right) : operator === '-' ? subtract(left, right) : undefined;
}

/** `kept` is what a comparison without `bool` gives where it holds. */
export type Operate = (left: Value, right: Value, kept: Value) => Value | undefined;

export function operation(operator: Arithmetic | Comparison, returnsBool: boolean, notes: Notes): Operate {
  const onFloats = isComparison(operator) ? COMPARISONS[operator] : ARITHMETIC[operator];
  return (left, right, kept) => {
    const areFloats = typeof left === 'number' && typeof right === 'number';
    const result = areFloats ? onFloats(left, right) : withHistogram(operator, left, right);
    if (typeof result === 'boolean') return returnsBool ? Number(result) : result ? kept : undefined;
    if (result === undefined) notes.inform(`"${operator}" is not defined for these histograms, which were left out`);
    return result;
  };
}
