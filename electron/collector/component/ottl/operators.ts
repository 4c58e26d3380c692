import { distinctAttributes, getAttribute } from '../../../otlp/attributes';
import type { ValueMap } from '../../../otlp/model';
import { fail } from './error';
import type { ComparisonOperator, MathOperator } from './syntax/ast';
import { compareText, Duration, Id, isMap, Time, typeName, type OttlValue } from './values';

export const isNumeric = (value: OttlValue): value is number | bigint =>
  typeof value === 'number' || typeof value === 'bigint';

function orderOf<T>(a: T, b: T): number {
  if (a === b) return 0;
  return a < b ? -1 : a > b ? 1 : NaN;
}

/** Negative, zero or positive; NaN for values that have no order, which every comparison but `!=` then rejects. */
export function order(a: OttlValue, b: OttlValue): number {
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  if (typeof a === typeof b && typeof a !== 'object') return orderOf(a, b);
  if (isNumeric(a) && isNumeric(b)) return orderOf(Number(a), Number(b));
  if (a instanceof Time && b instanceof Time) return orderOf(a.nanos, b.nanos);
  if (a instanceof Duration && b instanceof Duration) return orderOf(a.nanos, b.nanos);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  return a === null && b === null ? 0 : NaN;
}

export function equals(a: OttlValue, b: OttlValue): boolean {
  if (typeof a === 'string' || a === null || b === null) return a === b;
  if (a instanceof Id) return b instanceof Id && a.hex === b.hex;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((x, i) => same(x, b[i]));
  return isMap(a) && isMap(b) ? mapsEqual(a, b) : order(a, b) === 0;
}

/** Inside a list or a map, an int never equals a double. */
function same(a: OttlValue, b: OttlValue | undefined): boolean {
  return b !== undefined && typeof a === typeof b && equals(a, b);
}

function mapsEqual(a: ValueMap, b: ValueMap): boolean {
  const entries = distinctAttributes(a.entries);
  if (entries.length !== distinctAttributes(b.entries).length) return false;
  return entries.every(({ key, value }) => same(value, getAttribute(b.entries, key)));
}

export const COMPARISONS: Record<ComparisonOperator, (a: OttlValue, b: OttlValue) => boolean> = {
  '==': equals,
  '!=': (a, b) => !equals(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
};

export function calculate(a: OttlValue, operator: MathOperator, b: OttlValue): OttlValue {
  if (isNumeric(a) && isNumeric(b)) {
    if (operator === '/' && Number(b) === 0) fail('division by zero');
    if (typeof a === 'bigint' && typeof b === 'bigint') return BigInt.asIntN(64, INT_MATH[operator](a, b));
    return DOUBLE_MATH[operator](Number(a), Number(b));
  }
  return timeMath(a, operator, b) ?? fail(`can not calculate ${typeName(a)} ${operator} ${typeName(b)}`);
}

const INT_MATH: Record<MathOperator, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const DOUBLE_MATH: Record<MathOperator, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const MAX_INT = 2n ** 63n - 1n;
const saturated = (value: bigint): bigint => (value > MAX_INT ? MAX_INT : value < ~MAX_INT ? ~MAX_INT : value);

function timeMath(a: OttlValue, operator: MathOperator, b: OttlValue): Time | Duration | undefined {
  if (operator !== '+' && operator !== '-') return undefined;
  const apply = INT_MATH[operator];
  if (a instanceof Time && b instanceof Duration) return a.at(apply(a.nanos, b.nanos));
  if (a instanceof Duration && b instanceof Duration) return new Duration(BigInt.asIntN(64, apply(a.nanos, b.nanos)));
  if (a instanceof Time && b instanceof Time && operator === '-') return new Duration(saturated(a.nanos - b.nanos));
  if (a instanceof Duration && b instanceof Time && operator === '+') return b.at(a.nanos + b.nanos);
  return undefined;
}
