/** Splits log records into a selection and the rest, and reads a sample of each. */
import { severityLevel } from '../../../otlp/severity';
import { ATTRIBUTE_COLUMNS, readAttributes } from '../../../store/database/attribute-columns';
import type { Database } from '../../../store/database/database';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import type { LogColumns } from '../../../store/rows/log-rows';
import { PATTERN_TEXT } from '../../../store/rows/log-text';
import { readSources } from '../../../store/rows/source-rows';
import { Sample } from '../analysis/sample';
import type { Group } from '../contract';

/** Of each side. */
const MOST_RECORDS = 5000;

interface LogSample {
  selected: Group;
  rest: Group;
  sample: Sample;
  times: number[];
}

export async function sampleLogs(database: Database, among: Sql, isSelected: Sql): Promise<LogSample> {
  const drawn = await database.all<{ key: bigint; timeMs: number; chosen: boolean; count: number }>(sql`
    WITH sides AS MATERIALIZED (SELECT key, time, (${isSelected}) IS TRUE AS chosen FROM logs WHERE ${among})
    SELECT key, time / 1e6 AS "timeMs", chosen, count FROM (
      (FROM sides WHERE chosen ORDER BY hash(key) LIMIT ${MOST_RECORDS}) UNION ALL
      (FROM sides WHERE NOT chosen ORDER BY hash(key) LIMIT ${MOST_RECORDS})
    ) JOIN (SELECT chosen, count(*)::DOUBLE AS count FROM sides GROUP BY chosen) USING (chosen)
    ORDER BY chosen DESC, key`);
  function groupOf(side: boolean): Group {
    const records = drawn.filter(({ chosen }) => chosen === side);
    return { count: records[0]?.count ?? 0, sampled: records.length };
  }
  const [selected, rest] = [groupOf(true), groupOf(false)];
  const sample = new Sample(selected.sampled, rest.sampled);
  const answer = { selected, rest, sample, times: drawn.map(({ timeMs }) => timeMs) };
  if (selected.count === 0 || rest.count === 0) return answer;

  const sourceIds = new Map<number, number>();
  const query = sql`
    SELECT member, source_id, severity, name, ${PATTERN_TEXT} AS body, ${join(ATTRIBUTE_COLUMNS.map(raw))}
    FROM logs JOIN (
      SELECT unnest(keys)::BIGINT AS key, unnest(range(len(keys)))::INTEGER AS member
      FROM (SELECT string_split(${drawn.map(({ key }) => key).join()}, ',') AS keys)) USING (key)`;
  for await (const rows of database.stream<LogColumns & { member: number }>(query)) {
    for (const row of rows) {
      sourceIds.set(row.member, row.source_id);
      if (row.severity > 0) sample.addField(row.member, 'severity', severityLevel(row.severity));
      sample.addField(row.member, 'name', row.name);
      sample.addField(row.member, 'body', row.body);
      sample.addAttributes(row.member, readAttributes(row));
    }
  }
  const sourceOf = await readSources(database, sourceIds.values());
  for (const [member, id] of sourceIds) {
    const { service, scope, resource } = sourceOf(id);
    sample.addField(member, 'service', service);
    sample.addField(member, 'scope', scope.name);
    sample.addAttributes(member, resource.attributes, 'resource');
  }
  return answer;
}
