/** Keys and values to offer while a search is typed. They come from recent rows, so a session's size hardly matters. */
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { Signal } from '../../otlp/model';
import { SEVERITY_LEVELS } from '../../otlp/severity';
import { ATTRIBUTE_TEXT_COLUMNS, KEY, unescapeText, VALUE } from '../../store/database/attribute-columns';
import { attributeText } from '../../store/database/attribute-sql';
import type { Database } from '../../store/database/database';
import { join, raw, sql } from '../../store/database/sql';
import type { Sql } from '../../store/database/sql';
import { EVENT_NAME, PATTERN_TEXT, withoutCodes } from '../../store/rows/log-text';
import { SOURCES } from '../../store/rows/service-names';
import { builtInFieldsOf } from '../../store/search/tables';
import { SCOPE_NAMES } from '../../store/search/scope-name';
import { attributeKey, builtInField } from '../../store/search/syntax/terms';
import type { BuiltInField, Field } from '../../store/search/syntax/terms';
import { innerFields, TABLE_NAMES } from './inner-fields';

const RECENT_ROWS = 10_000;
const LONGEST_OFFER = 200;

const FIXED_VALUES: Partial<Record<BuiltInField, readonly string[]>> = {
  kind: SPAN_KINDS,
  status: STATUS_CODES,
  severity: SEVERITY_LEVELS,
  duration: ['10ms', '100ms', '500ms', '1s'],
};

export interface Typed {
  signal: Signal;
  /** What has been typed of the key or value. It is looked for anywhere, in any letter case. */
  text: string;
  limit: number;
}

async function recentRows(database: Database, signal: Signal): Promise<Sql> {
  const [oldest] = await database.all<{ key: bigint | null }>(sql`
    SELECT min(key) AS key FROM (SELECT key FROM ${raw(TABLE_NAMES[signal])} ORDER BY key DESC LIMIT ${RECENT_ROWS})`);
  return sql`${raw(TABLE_NAMES[signal])} WHERE key >= ${oldest?.key ?? 0}`;
}

const sourcesOf = (signal: Signal, table = SOURCES): Sql =>
  sql`${table} WHERE id IN (SELECT source_id FROM ${raw(TABLE_NAMES[signal])})`;

/** Those that start with the typed text come first, then the most frequent. */
async function bestOffers(database: Database, selects: Sql[], { text, limit }: Typed): Promise<string[]> {
  const rows = await database.all<{ offer: string }>(sql`
    SELECT offer FROM (${join(selects, ' UNION ALL ')}) AS offers (offer)
    WHERE length(offer) BETWEEN 1 AND ${LONGEST_OFFER} AND contains(lower(offer), lower(${text})) GROUP BY offer
    ORDER BY starts_with(lower(offer), lower(${text})) DESC, count(*) DESC, offer LIMIT ${limit}`);
  return rows.map(({ offer }) => unescapeText(offer));
}

const holding = (offers: readonly string[], text: string): string[] =>
  offers.filter(
    (offer) => offer !== '' && offer.length <= LONGEST_OFFER && offer.toLowerCase().includes(text.toLowerCase()),
  );

function keysOfRows(rows: Sql): Sql {
  const entries = sql`string_split(concat(${join(ATTRIBUTE_TEXT_COLUMNS.map(raw))}), ${KEY})`;
  return sql`
    SELECT left(entry, instr(entry, ${VALUE}) - 1) FROM (SELECT unnest(${entries}) AS entry FROM ${rows})
    WHERE contains(entry, ${VALUE})`;
}

/** The keys of the records' own attributes, or of their resources', as they were sent. */
export async function attributeKeys(database: Database, owner: 'record' | 'resource', typed: Typed): Promise<string[]> {
  const rows = owner === 'record' ? await recentRows(database, typed.signal) : sourcesOf(typed.signal);
  return bestOffers(database, [keysOfRows(rows)], typed);
}

/** Keys as `searchTerm` takes them: built-in fields, then attributes of records, then those of resources, then inner ones. */
export async function completeKeys(database: Database, scope: Field['scope'], typed: Typed): Promise<string[]> {
  const keysIn = async (rows: Sql, own: 'attr' | 'resource'): Promise<string[]> => {
    if (scope !== 'any' && scope !== own) return [];
    const keys = await bestOffers(database, [keysOfRows(rows)], typed);
    return keys.map((key) => (scope === 'any' ? attributeKey(key, own) : `${own}.${key}`));
  };
  const recent = await recentRows(database, typed.signal);
  const inner = scope === 'resource' ? [] : await innerFields(database, typed.signal, recent, scope);
  const keys = [
    ...(scope === 'any' ? holding(builtInFieldsOf(typed.signal), typed.text) : []),
    ...(await keysIn(recent, 'attr')),
    ...(await keysIn(sourcesOf(typed.signal), 'resource')),
    ...holding(
      inner.map(([key]) => key),
      typed.text,
    ).map((key) => (scope === 'any' ? attributeKey(key) : `attr.${key}`)),
  ];
  return [...new Set(keys)].slice(0, typed.limit);
}

export async function completeValues(database: Database, field: Field, typed: Typed): Promise<string[]> {
  const { signal } = typed;
  const name = builtInFieldsOf(signal).find((known) => known === builtInField(field));
  const fixed = name && FIXED_VALUES[name];
  if (fixed) return holding(fixed, typed.text);

  const recent = await recentRows(database, signal);
  const select = (value: Sql, rows: Sql): Sql => sql`SELECT ${value} FROM ${rows}`;
  const builtIn: Partial<Record<BuiltInField, Sql>> = {
    service: select(raw('service'), sourcesOf(signal)),
    pipeline: select(raw('pipeline'), sourcesOf(signal)),
    scope: select(raw('scope'), sourcesOf(signal, SCOPE_NAMES)),
    name: select(signal === 'logs' ? EVENT_NAME : raw('name'), signal === 'metrics' ? raw('metrics') : recent),
    body: select(PATTERN_TEXT, recent),
  };
  const ofBuiltIn = name && builtIn[name];
  const places = { attr: [recent], resource: [sourcesOf(signal)], any: [recent, sourcesOf(signal)] }[field.scope];
  const attribute = signal === 'logs' ? withoutCodes(attributeText(field.key)) : attributeText(field.key);
  const ofAttribute = ofBuiltIn && name !== 'scope' ? [] : places.map((rows) => select(attribute, rows));
  const selects = ofBuiltIn ? [ofBuiltIn, ...ofAttribute] : ofAttribute;
  const whole = await bestOffers(database, selects, typed);
  const isPlain = whole.length > 0 && !whole.some((offer) => offer.startsWith('['));
  if (name || isPlain || field.scope === 'resource') return whole;
  const inner = (await innerFields(database, signal, recent, field.scope)).filter(([key]) => key === field.key);
  return [
    ...new Set([
      ...holding(
        inner.map(([, value]) => value),
        typed.text,
      ),
      ...whole,
    ]),
  ].slice(0, typed.limit);
}
