/** One span can be stored several times: through several pipelines, or while it ran and again when it had ended. */
import type { Database } from '../database/database';
import { sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';
import { traceFilter } from './filter';
import type { Search } from './filter';

/** For QUALIFY: a finished or a later copy takes this span's place. */
export const IS_SUPERSEDED = sql`(duration = 0
  AND row_number() OVER (PARTITION BY trace_id, span_id, time ORDER BY duration DESC, rest IS NULL DESC, key DESC) > 1)`;

function supersededKeys(among: Sql): Sql {
  return sql`
    SELECT key FROM spans
    WHERE ${among} AND span_id IN (SELECT span_id FROM spans WHERE ${among} AND duration = 0)
    QUALIFY ${IS_SUPERSEDED}`;
}

/** The condition, less the copies that were sent before their span ended. */
export const latestCopies = (among: Sql): Sql => sql`${among} AND key NOT IN (${supersededKeys(among)})`;

/**
 * A condition that holds for one copy of each span. Telling them apart is slow, so it is TRUE where there are none.
 * Pipelines change their copies in different ways: `among` says which of them may stand for the span.
 * `hasPipelines` is for a slice of a session, which can't tell whether the session has several.
 */
export async function oneCopyEach(database: Pick<Database, 'all'>, among = TRUE, hasPipelines?: boolean): Promise<Sql> {
  const [found] = await database.all<{ pipelines: bigint; has_superseded: boolean }>(sql`
    SELECT count(DISTINCT pipeline) AS pipelines, EXISTS (${supersededKeys(TRUE)}) AS has_superseded
    FROM sources WHERE id IN (SELECT DISTINCT source_id FROM spans)`);
  const latest = found?.has_superseded ? latestCopies(TRUE) : TRUE;
  if (!(hasPipelines ?? (found && found.pipelines > 1))) return latest;
  return sql`key IN (SELECT min(key) FROM spans WHERE ${among} AND ${latest} GROUP BY hash(trace_id, span_id, time, duration))`;
}

/** `traceFilter`, for counting. */
export async function distinctSpanFilter(database: Database, search: Search): Promise<Sql> {
  return sql`${traceFilter(search)} AND ${await oneCopyEach(database)}`;
}
