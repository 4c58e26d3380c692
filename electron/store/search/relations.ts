import { sql } from '../database/sql';
import type { Sql } from '../database/sql';

/** The spans that meet `upper` and have a child, or any descendant, that meets `lower`. */
export function hasBelow(depth: 'child' | 'descendant', upper: Sql, lower: Sql): Sql {
  const parents = sql`SELECT trace_id, parent_span_id AS span_id FROM spans WHERE ${lower} AND parent_span_id <> spans.span_id`;
  // UNION ends the climb in a cycle. Only the traces with both ends are climbed.
  const ancestors = sql`
    WITH RECURSIVE
      starts AS MATERIALIZED (SELECT * FROM (${parents}) WHERE trace_id IN (SELECT trace_id FROM uppers)),
      edges AS MATERIALIZED (SELECT trace_id, span_id, parent_span_id FROM spans WHERE trace_id IN (SELECT trace_id FROM starts)),
      above (trace_id, span_id) AS (
        SELECT * FROM starts
        UNION SELECT trace_id, parent_span_id FROM above JOIN edges USING (trace_id, span_id))
    SELECT * FROM above`;
  return sql`key IN (
    WITH uppers AS MATERIALIZED (SELECT key, trace_id, span_id FROM spans WHERE ${upper})
    SELECT key FROM uppers SEMI JOIN (${depth === 'child' ? parents : ancestors}) AS found USING (trace_id, span_id))`;
}
