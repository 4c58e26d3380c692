/** How each kind of built-in field is compared. */
import { RE2JS } from 're2js';
import { SEVERITY_LEVELS, SEVERITY_NAMES, severityFromText, severityLevel } from '../../otlp/severity';
import { parseNanoseconds } from '../../shared/duration';
import { messageOf } from '../../shared/errors';
import { spanIdSql, traceIdSql } from '../database/columns';
import { anyOf, FALSE, join, not, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { SearchError } from './syntax/terms';
import type { Comparison } from './syntax/terms';

export function isDecimal(text: string): boolean {
  return /^-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text);
}

export function checkedRegex({ value, valueAt }: Comparison): string {
  try {
    RE2JS.compile(value);
    return value;
  } catch (error) {
    throw new SearchError(`Not a valid regular expression: ${messageOf(error)}`, valueAt);
  }
}

export function equality(isEqual: Sql, { operator, field, valueAt }: Comparison): Sql {
  if (operator === '=') return isEqual;
  if (operator === '!=') return not(isEqual);
  throw new SearchError(`${field.key} is compared with =, != or ~.`, valueAt);
}

export function compareText(column: Sql, comparison: Comparison): Sql {
  if (comparison.operator === '~') return sql`regexp_matches(${column}, ${checkedRegex(comparison)})`;
  return equality(sql`${column} = ${comparison.value}`, comparison);
}

function compareNames(column: Sql, names: readonly string[], comparison: Comparison): Sql {
  const pattern = RE2JS.compile(checkedRegex(comparison), RE2JS.CASE_INSENSITIVE);
  return sql`${column} IN (${join([-1, ...names.flatMap((name, index) => (pattern.matcher(name).find() ? [index] : []))])})`;
}

export function compareEnum(column: Sql, names: readonly string[], comparison: Comparison): Sql {
  if (comparison.operator === '~') return compareNames(column, names, comparison);
  const index = names.indexOf(comparison.value.toLowerCase());
  if (index === -1) throw new SearchError(`${comparison.field.key} is one of ${names.join(', ')}.`, comparison.valueAt);
  return equality(sql`${column} = ${index}`, comparison);
}

export function compareId(column: 'trace_id' | 'span_id', comparison: Comparison): Sql {
  const digits = column === 'trace_id' ? 32 : 16;
  if (comparison.operator === '~') return compareText(raw(`lpad(lower(hex(${column})), ${digits}, '0')`), comparison);
  const value = comparison.value.replace(/^0x/i, '');
  const isId = /^[0-9a-f]+$/i.test(value) && value.length <= digits;
  const toSql = column === 'trace_id' ? traceIdSql : spanIdSql;
  return equality(isId ? sql`${raw(column)} = ${toSql(value)}` : FALSE, comparison);
}

export function compareDuration({ operator, value, valueAt }: Comparison): Sql {
  const nanos = parseNanoseconds(value);
  if (nanos === undefined || operator === '~') {
    throw new SearchError('duration is compared with a time, as in duration>100ms (ns, us, ms, s, m or h).', valueAt);
  }
  return sql`duration ${raw(operator)} ${Math.round(nanos)}`;
}

/** A level such as `warn` stands for its four numbers; `warn2` or `14` for one. */
export function compareSeverity(comparison: Comparison): Sql {
  const { operator, value, valueAt } = comparison;
  if (operator === '~') {
    return anyOf([
      compareText(raw('severity_text'), comparison),
      compareNames(raw('severity'), SEVERITY_NAMES, comparison),
    ]);
  }
  const number = /^\d+$/.test(value) ? Number(value) : severityFromText(value);
  if (number === 0 && !/^(0|unset|unspecified)$/i.test(value)) {
    throw new SearchError(`severity is a number or one of ${SEVERITY_LEVELS.join(', ')}.`, valueAt);
  }
  const isLevel = number > 0 && !/\d/.test(value);
  const lowest = isLevel ? severityFromText(severityLevel(number)) : number;
  const highest = isLevel ? lowest + 3 : number;
  if (operator === '>' || operator === '>=') return sql`severity >= ${operator === '>' ? highest + 1 : lowest}`;
  if (operator === '<' || operator === '<=')
    return sql`severity BETWEEN 1 AND ${operator === '<' ? lowest - 1 : highest}`;
  return equality(sql`severity BETWEEN ${lowest} AND ${highest}`, comparison);
}
