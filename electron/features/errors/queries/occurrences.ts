import type { IsInProject } from '../../../formats/log-text/own-frames';
import { STATUS_ERROR } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import type { Database } from '../../../store/database/database';
import { raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { findOccurrences, needingTrees } from '../analysis/occurrences';
import type { Occurrence, Sighting, Tree, TreeSpan } from '../analysis/sightings';
import { listOf } from './record-text';
import { readSightings } from './sightings';
import type { Period } from './sightings';

export const inTraces = (traceIds: Iterable<bigint>): Sql => sql`trace_id IN ${listOf(traceIds, raw('UHUGEINT'))}`;

/** The sightings' traces, without the leaves that are no sighting's span: most spans, and of no use here. */
export async function readTrees(database: Database, sightings: Sighting[]): Promise<Map<bigint, Tree>> {
  const trees = new Map<bigint, Tree>();
  if (sightings.length === 0) return trees;
  const traceIds = new Set(sightings.map(({ traceId }) => traceId));
  const spanIds = new Set(sightings.map(({ spanId }) => spanId));
  const query = sql`
    WITH whole AS MATERIALIZED (
      SELECT trace_id AS "traceId", span_id AS "spanId", coalesce(parent_span_id, 0) AS "parentId", kind,
        status = ${STATUS_ERROR} AS "hasFailed"
      FROM spans WHERE ${inTraces(traceIds)})
    FROM whole WHERE "spanId" IN (SELECT "parentId" FROM whole UNION ALL ${listOf(spanIds, raw('UBIGINT'))})`;
  for await (const rows of database.stream<TreeSpan & { traceId: bigint }>(query)) {
    for (const span of rows) {
      const tree = trees.get(span.traceId) ?? new Map<bigint, TreeSpan>();
      // A copy that was sent while the span ran has not failed yet.
      if (!tree.get(span.spanId)?.hasFailed) tree.set(span.spanId, span);
      trees.set(span.traceId, tree);
    }
  }
  return trees;
}

/** Each error once: those of the period, and some on either side of it. */
export async function readOccurrences(
  database: Database,
  period: Period,
  isInProject: IsInProject,
): Promise<{ occurrences: Occurrence[]; isPartial: boolean }> {
  const { sightings, isPartial } = await readSightings(database, period, isInProject);
  const byTrace = groupBy(sightings, ({ traceId }) => traceId);
  const trees = await readTrees(database, needingTrees(byTrace));
  return { occurrences: findOccurrences(byTrace, trees), isPartial };
}
