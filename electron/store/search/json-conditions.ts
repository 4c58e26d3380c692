/** Looks into maps, arrays and JSON text, all of which the store holds as JSON. */
import { ROW_ID } from '../database/probes';
import { allOf, FALSE, ifAnyRow, raw, sql, TRUE } from '../database/sql';
import type { Sql, TableName } from '../database/sql';
import { isDecimal } from './comparisons';
import type { FieldCondition } from './syntax/terms';
import { testLeaf } from './value-tests';

export interface JsonPlace {
  table: TableName;
  /** A quick test of whether a row may have JSON there. */
  mayHold: Sql;
  json: Sql;
  /** Empty, or such as `.customer.tier`. Arrays on the way stand for their elements. */
  path: string;
}

/** No writer of JSON escapes these. */
const IS_WRITTEN_AS_IS = /^[\w .-]+$/;

/** Spares most rows the parsing. */
function mayMatch(path: string, condition: FieldCondition): Sql {
  const key = path.slice(path.lastIndexOf('.') + 1);
  const value = condition.type === 'compare' && condition.operator === '=' ? condition.value : '';
  const texts = [key, isDecimal(value) ? '' : value].filter((text) => IS_WRITTEN_AS_IS.test(text));
  const hasInteger = /^\d+$/.test(value)
    ? sql`(contains(doc, ${value}) OR regexp_matches(doc, '[:,\\[]\\s*[\\d.]+[eE]'))`
    : TRUE;
  return allOf([...texts.map((text) => sql`contains(doc, ${text})`), hasInteger]);
}

/** The value, where it is a scalar at the end of plain nesting and its key occurs nowhere else. Otherwise NULL. */
function loneScalar(path: string): Sql {
  if (!/^(\.\w+)+$/.test(path)) return raw('NULL::JSON');
  const keyEnd = `${path.slice(path.lastIndexOf('.') + 1)}"`;
  return sql`CASE WHEN strlen(doc) - strlen(replace(doc, ${keyEnd}, '')) = ${keyEnd.length} AND json_valid(doc)
    THEN nullif(regexp_extract(json_extract(doc, ${`$${path}`}), '^[^\\[{].*'), '') END`;
}

/** `json_tree` finds every value, but takes ten times as long, so it gets only the rows that need it. */
export function testJson({ table, mayHold, json, path }: JsonPlace, condition: FieldCondition): Sql {
  const matching = sql`${ROW_ID[table]} IN (
    WITH docs AS MATERIALIZED (
      SELECT row_id, scalar, CASE WHEN scalar IS NULL AND json_valid(doc) THEN doc END AS tree FROM (
        SELECT row_id, doc, ${loneScalar(path)} AS scalar
        FROM (SELECT ${ROW_ID[table]} AS row_id, ${json} AS doc FROM ${raw(table)} WHERE ${mayHold})
        WHERE ${mayMatch(path, condition)})
    ), found AS (
      SELECT row_id, scalar FROM docs WHERE scalar IS NOT NULL
      UNION ALL
      SELECT row_id, node.atom FROM (SELECT row_id, tree FROM docs WHERE tree IS NOT NULL) AS trees, json_tree(trees.tree) AS node
      WHERE ${`$${path}`} IN (node.fullkey, regexp_replace(node.fullkey, '\\[\\d+\\]', '', 'g')))
    SELECT row_id FROM (SELECT row_id, scalar ->> '$' AS text, NOT starts_with(scalar, '"') AS is_number FROM found)
    WHERE ${testLeaf(condition)})`;
  return ifAnyRow(table, mayHold, matching, FALSE);
}
