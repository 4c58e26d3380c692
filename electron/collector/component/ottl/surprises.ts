/** Warns of a `set` whose result depends on the Collector's version, or is not what it seems to say. */
import { isDeepStrictEqual } from 'node:util';
import { collectorIsBefore } from '../schema/reading';
import type { CallNode, Node, PathNode } from './syntax/ast';
import { warn, warnAlwaysFails } from './warnings';

const SETS_NIL_SINCE = '0.161';

/** Fields that only some log records, metrics or points have. */
const OPTIONAL_FIELDS =
  /^(body|addr|aggregation_temporality|is_monotonic|value_(int|double)|(zero_)?count|sum|bucket_counts|explicit_bounds|scale|offset)$/;
const ID_FIELDS = /^(trace|span|parent_span)_id$/;
const TIME_FIELDS = /^((start|end|observed)_)?time$/;
const RECORD_FIELDS = /^(events|links|exemplars|quantile_values|data_points|status|positive|negative)$/;
const KEEPS_NIL = new Set(['Bool', 'Double', 'String']);
const PROVES_PRESENCE = /^(Is(Bool|Double|Int|List|Map|Match|String|InCIDR)|Has(Prefix|Suffix))$/;

const lastField = ({ fields }: PathNode): string => fields.at(-1) ?? '';
const isField = (node: Node, names: RegExp): boolean => node.kind === 'path' && names.test(lastField(node));
const isCall = (node: Node, names: RegExp): boolean => node.kind === 'call' && names.test(node.name);
const isNil = (node: Node): boolean => node.kind === 'literal' && node.value === null;

/** Whether `set` does nothing when this value is nil. With no version named, text that is no int erases nothing. */
export const skipsNilFrom = (value: Node): boolean => collectorIsBefore(SETS_NIL_SINCE) ?? isCall(value, /^Int$/);

export function warnOfSurprises({ name, args }: CallNode, where: Node | undefined): void {
  const [target, value] = ['target', 'value'].map(
    (key, index) => (args.find((argument) => argument.name === key) ?? args[index])?.value,
  );
  if (name !== 'set' || target?.kind !== 'path' || !value) return;
  if (collectorIsBefore(SETS_NIL_SINCE) === undefined && mayBeNil(value, where) && !isScratch(target)) {
    const place = target.fields.join('.') + (target.keys.length > 0 ? '[…]' : '');
    const outcomes = skipsNilFrom(value)
      ? `this does nothing, and a Collector since ${SETS_NIL_SINCE} sets ${place} to nil`
      : `this sets ${place} to nil, and a Collector before ${SETS_NIL_SINCE} does nothing`;
    warn(`when the value is missing, ${outcomes}. Add "where … != nil", or name yours with --collector-version`);
  }
  if (target.keys.length > 0 || lastField(target) === 'body') warnOfUnstorable(value);
  else if (isField(target, RECORD_FIELDS) && value.kind === 'list')
    warnAlwaysFails(`${lastField(target)} takes no list`);
  else if (isField(target, /^(value_double|double_value|sum)$/) && value.kind === 'literal') {
    if (typeof value.value === 'bigint') warnAlwaysFails(`${lastField(target)} takes a double; write ${value.value}.0`);
  }
}

/** A key of the cache reads as nil whether it is missing or empty. */
const isScratch = (target: PathNode): boolean => lastField(target) === 'cache' && target.keys.length > 0;

function warnOfUnstorable(value: Node): void {
  if (isField(value, ID_FIELDS) || isCall(value, /^(Trace|Span|Profile)ID$/)) {
    warnAlwaysFails('an id can not be stored; use its path with .string');
  } else if (isField(value, TIME_FIELDS) || isCall(value, /^(Now|Time|TruncateTime|Unix|Duration)$/)) {
    warnAlwaysFails('a time or a duration can not be stored; convert it with UnixNano, FormatTime or Milliseconds');
  } else if (isField(value, RECORD_FIELDS)) warnAlwaysFails('this part of an item can not be stored');
  else if (isField(value, /^bucket_counts$/)) warn('the Collector stores an empty value in place of bucket_counts');
}

function mayBeNil(node: Node, where: Node | undefined): boolean {
  if (where && rulesOutNil(where, node)) return false;
  if (node.kind === 'path')
    return node.keys.length > 0 ? lastField(node) !== 'trace_state' : isField(node, OPTIONAL_FIELDS);
  if (node.kind !== 'call') return isNil(node);
  const first = node.args[0]?.value;
  if (!first || node.keys.length > 0) return false;
  if (node.name === 'Coalesce') return first.kind !== 'list' || first.items.every((item) => mayBeNil(item, where));
  // Int gives nil for text that is no number.
  if (node.name === 'Int') return mayBeNil(first, undefined);
  return KEEPS_NIL.has(node.name) && mayBeNil(first, where);
}

/** Whether the condition holds only where the value is there. */
function rulesOutNil(condition: Node, value: Node): boolean {
  const isValue = (node: Node | undefined): boolean => isDeepStrictEqual(node, value);
  switch (condition.kind) {
    case 'and':
      return condition.operands.some((operand) => rulesOutNil(operand, value));
    case 'or':
      return condition.operands.every((operand) => rulesOutNil(operand, value));
    case 'call':
      return PROVES_PRESENCE.test(condition.name) && isValue(condition.args[0]?.value);
    case 'comparison': {
      const { left, operator, right } = condition;
      const other = isValue(left) ? right : isValue(right) ? left : undefined;
      if (left.kind === 'call' && left.name === 'Len') return isValue(left.args[0]?.value);
      return other?.kind === 'literal' && isNil(other) === (operator === '!=');
    }
    default:
      return false;
  }
}
