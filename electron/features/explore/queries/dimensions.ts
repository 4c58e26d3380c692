/** How the value of a key is read from a span or a log. Keys mean what they mean in a search. */
import { SPAN_KINDS, STATUS_CODES } from '../../../otlp/model';
import { SEVERITY_NAMES, severityLevel } from '../../../otlp/severity';
import { unescapeText } from '../../../store/database/attribute-columns';
import { attributeText, hasAttribute } from '../../../store/database/attribute-sql';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { EVENT_NAME, PATTERN_TEXT } from '../../../store/rows/log-text';
import { IS_TIMED } from '../../../store/rows/span-times';
import { SCOPE_NAMES } from '../../../store/search/scope-name';
import { builtInField, fieldOf } from '../../../store/search/syntax/terms';
import type { BuiltInField } from '../../../store/search/syntax/terms';

/** Each part is text, or NULL where there is none. The record's own value comes first. */
export interface Dimension {
  key: string;
  /** On `spans` or `logs`. */
  own?: Sql;
  /** On `SOURCES`. */
  ofSource?: Sql;
  /** Costly, so it is applied once to each distinct value. */
  rewrite?: (text: Sql) => Sql;
  /** It is not read from the attribute columns, and so has none of their escapes. */
  isPlain?: boolean;
}

type BuiltIns = Partial<Record<BuiltInField, Omit<Dimension, 'key'>>>;

const attribute = (key: string): Sql => sql`CASE WHEN ${hasAttribute(key)} THEN ${attributeText(key)} END`;

function named(column: string, names: readonly string[]): Sql {
  const cases = names.map((name, number) => sql`WHEN ${number} THEN ${name}`);
  return sql`CASE ${raw(column)} ${join(cases, ' ')} ELSE ${raw(column)}::VARCHAR END`;
}

const hexId = (column: string, digits: number): Sql => raw(`lpad(lower(hex(nullif(${column}, 0))), ${digits}, '0')`);

const COMMON: BuiltIns = {
  service: { ofSource: raw('service') },
  pipeline: { ofSource: raw('pipeline') },
  scope: { ofSource: sql`(SELECT nullif(scope, '') FROM ${SCOPE_NAMES} AS scopes WHERE scopes.id = sources.id)` },
  trace_id: { own: hexId('trace_id', 32) },
  span_id: { own: sql`coalesce(${hexId('span_id', 16)}, ${attribute('span_id')})` },
};

const BUILT_INS: Record<'traces' | 'logs', BuiltIns> = {
  traces: {
    ...COMMON,
    name: { own: raw(`nullif(name, '')`) },
    kind: { own: named('kind', SPAN_KINDS) },
    status: { own: named('status', STATUS_CODES) },
    duration: { own: sql`CASE WHEN ${IS_TIMED} THEN duration || 'ns' END` },
  },
  logs: {
    ...COMMON,
    name: { own: sql`nullif(${EVENT_NAME}, '')` },
    severity: { own: named('severity', [...SEVERITY_NAMES.keys()].map(severityLevel)) },
    body: { own: sql`nullif(${PATTERN_TEXT}, '')` },
  },
};

export function dimensionOf(signal: 'traces' | 'logs', key: string): Dimension {
  const field = fieldOf(key);
  const name = builtInField(field);
  const builtIn = name && BUILT_INS[signal][name];
  if (builtIn) return { key, ...builtIn, isPlain: true };
  const value = attribute(field.key);
  return {
    key,
    own: field.scope === 'resource' ? undefined : value,
    ofSource: field.scope === 'attr' ? undefined : value,
  };
}

/** The column of `selectedRows` for the dimension at this place. */
export const valueColumn = (index: number): `value${number}` => `value${index}`;
export type ValueColumns = Record<`value${number}`, string | null>;

export function readValues(dimensions: Dimension[], row: ValueColumns): (string | null)[] {
  return dimensions.map(({ isPlain }, index) => {
    const text = row[valueColumn(index)] ?? null;
    return text === null || isPlain ? text : unescapeText(text);
  });
}
