import { raw, sql, TRUE } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { NAME_REWRITES, SUSPECT_NAME } from '../analysis/rules/id-in-span-name';
import type { NameFamily } from '../analysis/rules/id-in-span-name';
import { MAX_GROUPS, mostExamples, rewritten, rowsOf } from './scope';
import type { Scope } from './scope';

/** One trace seldom shows that a name varies, so its names are judged by the whole session. */
export function readNameFamilies(scope: Scope): Promise<NameFamily[]> {
  const { inTrace } = scope;
  return scope.database.all<NameFamily>(sql`
    WITH names AS MATERIALIZED (
      SELECT source_id, name, count(*) AS size, (max(key) FILTER (${inTrace ?? TRUE}))::DOUBLE AS key
      FROM ${inTrace ? raw('spans') : rowsOf(scope, 'traces')} GROUP BY ALL
    )
    SELECT service, template, min(name) AS name, count(DISTINCT name)::DOUBLE AS names,
      max(in_source)::DOUBLE AS "namesInProcess", sum(size)::DOUBLE AS count,
      coalesce(max(key, ${mostExamples(scope)}), []) AS keys
    FROM (
      SELECT *, ${rewritten(raw('name'), NAME_REWRITES)} AS template,
        count(*) OVER (PARTITION BY source_id, template) AS in_source
      FROM names WHERE regexp_matches(name, ${SUSPECT_NAME})
    ) JOIN ${SOURCES} ON id = source_id
    GROUP BY 1, 2 ORDER BY count DESC LIMIT ${MAX_GROUPS}`);
}
