import { sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { NAMED_SOURCES } from '../../../store/rows/service-names';
import { IS_OFF_THE_AXIS } from '../../../store/rows/span-times';
import { CLOCK_TOLERANCE_NS } from '../analysis/rules/clock-skew';
import type { EarlyChildren } from '../analysis/rules/clock-skew';
import { PARENT_GRACE_MS } from '../analysis/rules/missing-parent';
import type { Orphans } from '../analysis/rules/missing-parent';
import { kind, MAX_GROUPS, mostExamples, OWN_ID, PARENT_ID, rowsOf } from './scope';
import type { Inquiry, Scope } from './scope';

/** Until when a parent could have arrived. A file tells nothing of what came after its last span. */
export type WatchedUntil = { ms: number } | 'last-span';

const SPAN_END = sql`CASE WHEN NOT ${IS_OFF_THE_AXIS} THEN time::DOUBLE + duration::DOUBLE END`;

type Row = Orphans & EarlyChildren & { isOrphan: boolean };

/** One join of spans with their parents finds those that have none, and those that start too early. */
function oddChildren(scope: Scope, inquiry: Inquiry): Sql {
  const related = inquiry.inTrace ?? TRUE;
  return sql`
    WITH odd AS MATERIALIZED (
      SELECT child.*, parent.source_id AS parent_source_id, parent.kind AS parent_kind, parent.time::HUGEINT - child.time AS lead
      FROM (
        SELECT key, source_id, trace_id, kind, time, ${PARENT_ID} AS id, ${IS_OFF_THE_AXIS} AS is_off_the_axis FROM ${rowsOf(scope, 'traces')} AND parent_span_id <> 0
      ) child LEFT JOIN (SELECT source_id, kind, time, duration, ${OWN_ID} AS id FROM spans WHERE ${related}) parent USING (id)
      -- A span that came without a start time has no duration either.
      WHERE parent.time IS NULL OR (
        parent.time > child.time AND parent.source_id <> child.source_id AND parent.duration > 0
        AND NOT is_off_the_axis)
    ),
    ends AS (
      SELECT trace_id, max(${SPAN_END}) AS trace_end FROM spans
      WHERE ${related} AND trace_id IN (SELECT trace_id FROM odd WHERE lead IS NULL) GROUP BY trace_id
    )
    SELECT own.service, other.service AS "parentService", lead IS NULL AS "isOrphan",
      lead IS NULL AND kind IN (${kind('server')}, ${kind('consumer')}) AS "isEntry",
      lead IS NOT NULL AND (kind = ${kind('consumer')} OR parent_kind = ${kind('producer')}) AS "isAsynchronous",
      CASE WHEN lead IS NULL THEN trace_end END AS trace_end,
      count(*) AS size, max(lead) AS lead, max(key::DOUBLE, ${mostExamples(inquiry)}) AS keys
    FROM odd JOIN (${NAMED_SOURCES}) own ON own.id = source_id LEFT JOIN (${NAMED_SOURCES}) other ON other.id = parent_source_id
      LEFT JOIN ends USING (trace_id)
    WHERE lead IS NULL OR (lead > ${CLOCK_TOLERANCE_NS} AND own.service <> other.service)
    GROUP BY 1, 2, 3, 4, 5, 6`;
}

export async function readParentage(
  inquiry: Inquiry,
  watchedUntil: WatchedUntil,
): Promise<{ orphans: Orphans[]; earlyChildren: EarlyChildren[] }> {
  const end = watchedUntil === 'last-span' ? sql`(SELECT max(${SPAN_END}) FROM spans)` : sql`${watchedUntil.ms * 1e6}`;
  const rows = await inquiry.summarise<Row>({
    name: 'odd children',
    partial: (scope) => oddChildren(scope, inquiry),
    merge: (children) =>
      inquiry.database.all(sql`
        SELECT service, "parentService", "isOrphan", "isEntry", "isAsynchronous",
          "isOrphan" AND (trace_end > ${end} - ${PARENT_GRACE_MS * 1e6}) IS NOT TRUE AS "isOverdue",
          (sum(size) FILTER (place = 1))::DOUBLE AS count, max(lead) / 1e6 AS "greatestLeadMs",
          max(key, ${mostExamples(inquiry)}) AS keys
        FROM (SELECT *, unnest(keys) AS key, generate_subscripts(keys, 1) AS place FROM (${children}))
        GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY count DESC, 1, 2, 3, 4, 5, 6 LIMIT ${MAX_GROUPS}`),
  });
  return { orphans: rows.filter((row) => row.isOrphan), earlyChildren: rows.filter((row) => !row.isOrphan) };
}
