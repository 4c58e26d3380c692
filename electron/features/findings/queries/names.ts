import { raw, sql, TRUE } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { NAME_REWRITES, SUSPECT_NAME } from '../analysis/rules/id-in-span-name';
import type { NameFamily } from '../analysis/rules/id-in-span-name';
import { MAX_GROUPS, mostExamples, rewritten, rowsOf } from './scope';
import type { Inquiry } from './scope';

/** One trace seldom shows that a name varies, so its names are judged by the whole session. */
export function readNameFamilies(inquiry: Inquiry): Promise<NameFamily[]> {
  const { database, inTrace } = inquiry;
  return inquiry.summarise<NameFamily>({
    name: 'name families',
    partial: (scope) => sql`
      WITH names AS MATERIALIZED (
        SELECT source_id, name, count(*) AS size, (max(key) FILTER (${inTrace ?? TRUE}))::DOUBLE AS key
        FROM ${inTrace ? raw('spans') : rowsOf(scope, 'traces')} GROUP BY ALL
      )
      SELECT *, ${rewritten(raw('name'), NAME_REWRITES)} AS template FROM names WHERE regexp_matches(name, ${SUSPECT_NAME})`,
    merge: (names) =>
      database.all(sql`
        SELECT service, template, min(name) AS name, count(DISTINCT name)::DOUBLE AS names,
          max(in_source)::DOUBLE AS "namesInProcess", sum(size)::DOUBLE AS count,
          coalesce(max(key, ${mostExamples(inquiry)}), []) AS keys
        FROM (
          SELECT source_id, template, name, sum(size) AS size, max(key) AS key,
            count(*) OVER (PARTITION BY source_id, template) AS in_source
          FROM (${names}) GROUP BY source_id, template, name
        ) JOIN ${SOURCES} ON id = source_id
        GROUP BY 1, 2 ORDER BY count DESC, 1, 2 LIMIT ${MAX_GROUPS}`),
  });
}
