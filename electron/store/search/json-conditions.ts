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

export function testJson({ table, mayHold, json, path }: JsonPlace, condition: FieldCondition): Sql {
  const matching = sql`${ROW_ID[table]} IN (
    SELECT row_id FROM (
      SELECT row_id, node.fullkey, node.atom ->> '$' AS text, node.type IN ('DOUBLE', 'BIGINT', 'UBIGINT') AS is_number
      FROM (
        SELECT row_id, CASE WHEN json_valid(doc) THEN doc END AS doc
        FROM (SELECT ${ROW_ID[table]} AS row_id, ${json} AS doc FROM ${raw(table)} WHERE ${mayHold})
        WHERE ${mayMatch(path, condition)}) AS docs, json_tree(docs.doc) AS node)
    WHERE ${`$${path}`} IN (fullkey, regexp_replace(fullkey, '\\[\\d+\\]', '', 'g')) AND ${testLeaf(condition)})`;
  return ifAnyRow(table, mayHold, matching, FALSE);
}
