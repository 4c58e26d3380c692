/** How the value of a key is read from a span or a log. Keys mean what they mean in a search. */
import { SPAN_KINDS, STATUS_CODES } from '../../../otlp/model';
import { SEVERITY_NAMES, severityLevel } from '../../../otlp/severity';
import { columnOf, unescapeText } from '../../../store/database/attribute-columns';
import { attributeText, entryStart, hasAttribute } from '../../../store/database/attribute-sql';
import { ifAnyRow, join, raw, sql } from '../../../store/database/sql';
import type { Sql, TableName } from '../../../store/database/sql';
import { EVENT_NAME, PATTERN_TEXT } from '../../../store/rows/log-text';
import { IS_TIMED } from '../../../store/rows/span-times';
import { LAST_EVENT_NAME, packedAttributeText } from '../../../store/search/packed-attributes';
import { SCOPE_NAMES, SCOPE_VERSIONS } from '../../../store/search/scope-name';
import { builtInField, fieldOf } from '../../../store/search/syntax/terms';
import type { BuiltInField } from '../../../store/search/syntax/terms';
import { after } from '../../../store/search/tables';
import { splitsOf } from '../../../store/search/value-tests';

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

export const NONE = raw('NULL::VARCHAR');
const firstOf = (texts: Sql[]): Sql => sql`coalesce(${join(texts)})`;

/** A dot in the path leads into an object, or is part of one key. */
function jsonField(table: TableName, mayHold: Sql, json: Sql, path: string): Sql {
  const key = path.replaceAll('~', '~0').replaceAll('/', '~1');
  const pointers = [...new Set([key, key.replaceAll('.', '/')])];
  const valid = sql`CASE WHEN json_valid(${json}) THEN ${json} END`;
  const field = firstOf(pointers.map((pointer) => sql`json_extract_string(${valid}, ${`/${pointer}`})`));
  return ifAnyRow(table, mayHold, sql`CASE WHEN ${mayHold} THEN ${field} END`, NONE);
}

/** The attribute of that key, then the field that the key names in a map or in JSON text. */
function attributePlaces(table: TableName, key: string): Sql[] {
  const inside = ({ head, path }: { head: string; path: string }): Sql =>
    jsonField(
      table,
      sql`contains(${raw(columnOf(head))}, ${`${entryStart(head)}{`})`,
      attributeText(head),
      path.slice(1),
    );
  return [attribute(key), ...splitsOf(key).slice(0, -1).map(inside)];
}

const ofScope = (column: string, rows: Sql): Sql =>
  sql`(SELECT nullif(${raw(column)}, '') FROM ${rows} AS scopes WHERE scopes.id = sources.id)`;

function scopeField(name: string): Sql {
  if (name === 'name') return ofScope('scope', SCOPE_NAMES);
  return name === 'version' ? ofScope('version', SCOPE_VERSIONS) : packedAttributeText('sources', name);
}

/** Of several events, the last that has the key. */
function otherPlaces(signal: 'traces' | 'logs', key: string): Sql[] {
  if (signal === 'logs') {
    return after('body.', key).map((path) => jsonField('logs', raw(`contains(body, '{')`), PATTERN_TEXT, path));
  }
  if (key === 'event.name') return [LAST_EVENT_NAME];
  return [key, ...after('event.', key)].map((name) => packedAttributeText('spans', name));
}

const COMMON: BuiltIns = {
  service: { ofSource: raw('service') },
  pipeline: { ofSource: raw('pipeline') },
  scope: { ofSource: scopeField('name') },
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
  const own = attributePlaces(signal === 'logs' ? 'logs' : 'spans', field.key);
  const ofResource = attributePlaces('sources', field.key);
  if (field.scope === 'attr') return { key, own: firstOf(own) };
  if (field.scope === 'resource') return { key, ofSource: firstOf(ofResource) };
  return {
    key,
    own: firstOf([...own, ...otherPlaces(signal, key)]),
    ofSource: firstOf([...ofResource, ...after('scope.', key).map(scopeField)]),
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
