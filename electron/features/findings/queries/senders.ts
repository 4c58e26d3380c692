import { SIGNALS } from '../../../otlp/model';
import { hasAttribute } from '../../../store/database/attribute-sql';
import { anyOf, join, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import type { Sender } from '../analysis/rules/missing-service-name';
import { rowsOf } from './scope';
import type { Scope } from './scope';

/** The rows of `sources`, once for each signal that they sent, with its `size` and newest `key`. */
export function sendersOf(scope: Scope): Sql {
  const sent = SIGNALS.map(
    (signal) =>
      sql`SELECT ${signal} AS signal, source_id, count(*) AS size, max(key) AS key FROM ${rowsOf(scope, signal)} GROUP BY source_id`,
  );
  return sql`(SELECT * FROM (${join(sent, ' UNION ALL ')}) JOIN ${SOURCES} ON id = source_id)`;
}

export function readSenders(scope: Scope): Promise<Sender[]> {
  return scope.database.all<Sender>(sql`
    SELECT service, signal, ${anyOf(['telemetry.sdk.name', 'service.name'].map(hasAttribute))} AS "isProgram",
      sum(size)::DOUBLE AS count, max(key)::DOUBLE AS key
    FROM ${sendersOf(scope)} GROUP BY ALL`);
}
