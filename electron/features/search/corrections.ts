/** Why one term finds nothing, and what may have been meant. */
import type { Signal } from '../../otlp/model';
import type { Database } from '../../store/database/database';
import { quoted, quotedKey, searchTerm } from '../../store/search/syntax/terms';
import type { Condition, FieldCondition, Term } from '../../store/search/syntax/terms';
import { nearest } from './analysis/nearest';
import { completeKeys, completeValues } from './queries';

const MOST_KNOWN = 2000;
const MOST_OFFERED = 2;
const VALUES_NAMED = 5;

export interface Correction {
  reason?: string;
  /** Terms to try in its place. */
  terms: string[];
}

/** What other tools call the built-in fields. */
const OTHER_NAMES = new Map([
  ['level', 'severity'],
  ['operation', 'name'],
  ['span.name', 'name'],
  ['span.kind', 'kind'],
  ['otel.status_code', 'status'],
  ['latency', 'duration'],
  ['message', 'body'],
  ['logger', 'scope'],
]);

function fieldConditionIn(condition: Condition): FieldCondition | undefined {
  if (condition.type === 'readings') return condition.readings.map(fieldConditionIn).find(Boolean);
  return condition.type === 'has' || condition.type === 'compare' ? condition : undefined;
}

export async function correct(
  database: Database,
  signal: Signal,
  term: Term,
  finds: (q: string) => Promise<boolean>,
): Promise<Correction> {
  if (term.negated) return { reason: 'It excludes them all.', terms: [] };
  const typed = { signal, text: '', limit: MOST_KNOWN };
  const valuesOf = (key: string): Promise<string[]> => completeValues(database, { scope: 'any', key }, typed);
  const condition = fieldConditionIn(term);
  if (!condition) {
    if (term.type !== 'text') return { terms: [] };
    const names = [...(await valuesOf('service')), ...(await valuesOf(signal === 'logs' ? 'body' : 'name'))];
    const words = new Set(names.flatMap((name) => name.toLowerCase().match(/[\p{L}_]{3,40}/gu) ?? []));
    return { terms: nearest(term.text, [...words], MOST_OFFERED).map(quoted) };
  }

  const { field } = condition;
  const key = field.scope === 'any' ? field.key : `${field.scope}.${field.key}`;
  const withKey = (other: string): string => {
    if (condition.type === 'has') return `has:${quotedKey(other)}`;
    return quotedKey(other) + condition.operator + (condition.isQuoted ? quoted(condition.value) : condition.value);
  };
  if (!(await finds(`has:${quotedKey(key)}`))) {
    const keys = nearest(field.key, await completeKeys(database, 'any', typed), MOST_OFFERED);
    const others = [OTHER_NAMES.get(field.key) ?? [], field.scope === 'any' ? [] : field.key, keys].flat();
    const failed = key === 'error' && condition.type === 'compare' && condition.value === 'false' ? '-' : '';
    const ofErrors = key === 'error' ? [failed + (signal === 'logs' ? 'severity>=error' : 'status=error')] : [];
    return { reason: `None has the key ${key}.`, terms: [...ofErrors, ...others.map(withKey)] };
  }
  if (condition.type === 'has' || condition.operator !== '=') return { terms: [] };
  const values = await completeValues(database, field, typed);
  const terms = nearest(condition.value, values, MOST_OFFERED).map((value) => searchTerm(key, '=', value));
  const named = values.slice(0, VALUES_NAMED).map(quoted).join(', ');
  const isWorthNaming = terms.length === 0 && named !== '' && !['duration', 'status', 'kind', 'severity'].includes(key);
  return { reason: isWorthNaming ? `Its values include ${named}.` : undefined, terms };
}
