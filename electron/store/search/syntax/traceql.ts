/** What TraceQL's names and operators, which may be used between braces, mean here. */
import { builtInField } from './terms';
import type { Comparison, Condition, Field, Term } from './terms';

export const TRACEQL_OPERATORS = ['=~', '!~'] as const;

const INTRINSICS = new Map([
  ['span:name', 'name'],
  ['span:kind', 'kind'],
  ['span:status', 'status'],
  ['span:duration', 'duration'],
  ['span:id', 'span_id'],
  ['trace:id', 'trace_id'],
  ['event:name', 'event.name'],
  ['instrumentation:name', 'scope'],
  ['instrumentation:version', 'scope.version'],
]);

export const TRACEQL_PREFIX = /(?:span|instrumentation)?\./y;

export function traceqlField(prefix: string | undefined, key: string): Field {
  if (prefix === 'instrumentation.') return { scope: 'any', key: `scope.${key}` };
  if (prefix === undefined) return { scope: 'any', key: INTRINSICS.get(key) ?? key };
  return { scope: prefix === 'span.' || builtInField({ scope: 'any', key }) ? 'attr' : 'any', key };
}

/** `comparison` has `~` in place of TraceQL's own operators, whose patterns must match the whole value. */
export function traceqlCondition(comparison: Comparison, typedOperator: string): Condition {
  const { field, operator, value, isQuoted, valueAt } = comparison;
  const term = (condition: Condition, negated: boolean): Term => ({ ...condition, negated, position: valueAt });
  const has: Condition = { type: 'has', field };
  if (value === 'nil' && !isQuoted && operator.endsWith('='))
    return { type: 'and', terms: [term(has, operator === '=')] };
  if (typedOperator === operator) return comparison;
  const matches = { ...comparison, value: `^(?:${value})$` };
  return typedOperator === '=~' ? matches : { type: 'and', terms: [term(has, false), term(matches, true)] };
}
