/** The keys and values that lie in span events, maps and JSON bodies, from a few recent records. */
import type { Attribute, Signal } from '../../otlp/model';
import { valueJson } from '../../otlp/values';
import { ATTRIBUTE_TEXT_COLUMNS, END, readAttributes } from '../../store/database/attribute-columns';
import type { AttributeColumns } from '../../store/database/attribute-columns';
import type { Database } from '../../store/database/database';
import { anyOf, FALSE, ifAnyRow, raw, sql } from '../../store/database/sql';
import type { Sql } from '../../store/database/sql';
import { PATTERN_TEXT } from '../../store/rows/log-text';
import { readSpanRest } from '../../store/rows/span-rows';
import type { SpanColumns } from '../../store/rows/span-rows';

export const TABLE_NAMES = { traces: 'spans', logs: 'logs', metrics: 'points' } as const;

const SAMPLE = 100;
const LONGEST_RECORD = 20_000;
const DEEPEST = 6;

export type InnerField = [key: string, value: string];

function leaves(key: string, value: unknown, depth = 0): InnerField[] {
  if (value === null || depth > DEEPEST) return [];
  if (Array.isArray(value)) return value.flatMap((item) => leaves(key, item, depth + 1));
  if (typeof value === 'object')
    return Object.entries(value).flatMap(([name, inner]) => leaves(`${key}.${name}`, inner, depth + 1));
  // JSON.parse has rounded a larger integer, and that would find nothing.
  const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return [[key, isRounded ? '' : typeof value === 'string' ? value : JSON.stringify(value)]];
}

function jsonLeaves(key: string, json: string): InnerField[] {
  try {
    return leaves(key, JSON.parse(json));
  } catch {
    return [];
  }
}

const attributeLeaves = ({ key, value }: Attribute): InnerField[] => jsonLeaves(key, valueJson(value));

/** `recent` is a table with a WHERE clause. */
export async function innerFields(
  database: Database,
  signal: Signal,
  recent: Sql,
  scope: 'any' | 'attr',
): Promise<InnerField[]> {
  const sample = <Row>(columns: Sql, condition: Sql): Promise<Row[]> =>
    database.all<Row>(
      sql`SELECT ${columns} FROM ${recent} AND ${ifAnyRow(TABLE_NAMES[signal], condition, condition, FALSE)} ORDER BY key DESC LIMIT ${SAMPLE}`,
    );
  const isNested = anyOf(
    ATTRIBUTE_TEXT_COLUMNS.map(
      (name) => sql`(contains(${raw(name)}, ${`${END}p`}) AND strlen(${raw(name)}) < ${LONGEST_RECORD})`,
    ),
  );
  const nested = (await sample<AttributeColumns>(raw("COLUMNS('^attr')"), isNested))
    .flatMap(readAttributes)
    .filter(({ value }) => typeof value === 'object')
    .flatMap(attributeLeaves);
  if (scope === 'attr' || signal === 'metrics') return nested;
  if (signal === 'logs') {
    const bodies = await sample<{ text: string }>(
      sql`${PATTERN_TEXT} AS text`,
      sql`starts_with(body, '{') AND strlen(body) < ${LONGEST_RECORD}`,
    );
    return [...nested, ...bodies.flatMap(({ text }) => jsonLeaves('body', text))];
  }
  const spans = await sample<SpanColumns>(
    raw('rest, name, time, duration'),
    sql`contains(rest_text, chr(10)) AND octet_length(rest) < ${LONGEST_RECORD}`,
  );
  const events = spans.flatMap((row) => readSpanRest(row).events);
  return [
    ...nested,
    ...events.flatMap(({ name, attributes }): InnerField[] => [
      ['event.name', name],
      ...attributes.flatMap(attributeLeaves),
    ]),
  ];
}
