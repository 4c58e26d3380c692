/** The attributes of span events and of scopes have no columns. Both are field 3 of a message in a protobuf column. */
import { ROW_ID } from '../database/probes';
import { anyOf, FALSE, ifAnyRow, join, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { enterField, scalarText, skipField, stringField, stringHex, VARINT } from './protobuf-sql';
import type { FieldCondition } from './syntax/terms';
import { splitsOf, testLeaf } from './value-tests';

const COLUMNS = { spans: raw('rest'), sources: raw('data') };

const [HEX, ITEM] = [raw('hex'), raw('item')];

/** Each place in a protobuf where a pattern ends, as the hex of a field with a length. The pattern takes its tag. */
const fieldsAfter = (column: Sql, pattern: string): Sql =>
  sql`'00' || unnest(regexp_split_to_array(hex(${column}), ${pattern})[2:])`;

/** Rows of `row_id`, `path` and `hex`, an AnyValue, with the values inside them. What is left of an array is an array. */
const withInnerValues = (values: Sql): Sql => sql`
  WITH RECURSIVE walk (row_id, path, hex, items) AS (
    SELECT row_id, path, hex, NULL::VARCHAR FROM (${values})
    UNION ALL
    SELECT row_id, step.path, step.hex, step.items FROM (
      SELECT row_id, unnest([
        {path: CASE WHEN is_map THEN path || '.' || CASE WHEN starts_with(item, '0A') THEN ${stringField(ITEM)} ELSE '' END ELSE path END,
          hex: CASE WHEN is_map THEN ${enterField(raw('entry_value'))} ELSE item END, items: NULL},
        {path: path, hex: CASE WHEN is_map THEN '32' ELSE '2A' END, items: others}]) AS step
      FROM (
        SELECT *, CASE WHEN starts_with(item, '0A') THEN ${skipField(ITEM)} ELSE item END AS entry_value
        FROM (
          SELECT row_id, path, is_map, ${enterField(raw('list'))} AS item, ${skipField(raw('list'))} AS others
          FROM (
            SELECT row_id, path, starts_with(hex, '32') AS is_map, coalesce(items, ${enterField(HEX)}) AS list
            FROM walk WHERE left(hex, 2) IN ('2A', '32'))
          WHERE list <> ''))))
  SELECT row_id, path, hex FROM walk`;

/** An attribute as far as its value's tag, and a pattern for that with the attribute's own tag before it. */
function entryOf(key: string): { entry: string; start: string } {
  const entry = `${key && `0A${stringHex(key)}`}12`;
  return { entry, start: `1A${VARINT}${entry}` };
}

/** The last value of a key as text. NULL where there is none, or it is an array or a map. */
export function packedAttributeText(table: keyof typeof COLUMNS, key: string): Sql {
  const { entry, start } = entryOf(key);
  const hex = sql`hex(${COLUMNS[table]})`;
  const value = sql`list_transform(['00' || regexp_split_to_array(${hex}, ${start})[-1]], lambda field: ${enterField(raw('field'))})`;
  const text = sql`list_transform(${value}, lambda any_value: ${scalarText(raw('any_value'))})[1]`;
  const ifPresent = sql`CASE WHEN regexp_matches(${hex}, ${start}) THEN ${text} END`;
  return ifAnyRow(table, sql`contains(${hex}, ${entry})`, ifPresent, raw('NULL::VARCHAR'));
}

export function testPackedAttribute(table: keyof typeof COLUMNS, key: string, condition: FieldCondition): Sql {
  const column = COLUMNS[table];
  return anyOf(
    splitsOf(key).map(({ head, path }) => {
      const { entry, start } = entryOf(head);
      const mayHold = sql`contains(hex(${column}), ${entry})`;
      const values = sql`
        SELECT row_id, '' AS path, ${enterField(raw('field'))} AS hex
        FROM (SELECT ${ROW_ID[table]} AS row_id, ${fieldsAfter(column, start)} AS field FROM ${raw(table)} WHERE ${mayHold})`;
      const matching =
        condition.type === 'has' && path === ''
          ? sql`regexp_matches(hex(${column}), ${start})`
          : inLeaves(ROW_ID[table], sql`SELECT * FROM (${withInnerValues(values)}) WHERE path = ${path}`, condition);
      return ifAnyRow(table, mayHold, matching, FALSE);
    }),
  );
}

function inLeaves(rowId: Sql, values: Sql, condition: FieldCondition): Sql {
  const leaf = [sql`${scalarText(HEX)} AS text`, sql`left(hex, 2) IN ('18', '21') AS is_number`];
  return sql`${rowId} IN (SELECT row_id FROM (SELECT row_id, ${join(leaf)} FROM (${values})) WHERE ${testLeaf(condition)})`;
}

/** An event is field 11 of a span, and starts with its time, unless that is 0, and its name. */
const EVENT_START = `5A${VARINT}(?:09.{16})?12`;

/** Other bytes may look like the start of an event, but `rest_text` then lacks the name. */
const IS_EVENT_NAME = raw('contains(rest_text || chr(10), chr(10) || text || chr(10))');

export const LAST_EVENT_NAME = sql`CASE WHEN rest IS NOT NULL THEN list_filter(
  list_transform(regexp_split_to_array(hex(rest), ${EVENT_START})[2:], lambda part: ${stringField(raw(`('00' || part)`))}),
  lambda text: ${IS_EVENT_NAME})[-1] END`;

export function testEventName(condition: FieldCondition): Sql {
  const fields = sql`
    SELECT key, ${fieldsAfter(COLUMNS.spans, EVENT_START)} AS field FROM spans WHERE rest IS NOT NULL`;
  return sql`key IN (
    SELECT key FROM (SELECT key, ${stringField(raw('field'))} AS text, FALSE AS is_number FROM (${fields})) JOIN spans USING (key)
    WHERE ${IS_EVENT_NAME} AND ${testLeaf(condition)})`;
}
