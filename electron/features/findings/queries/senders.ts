import { SIGNALS } from '../../../otlp/model';
import { hasAttribute } from '../../../store/database/attribute-sql';
import { anyOf, join, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import type { Sender } from '../analysis/rules/missing-service-name';
import { rowsOf } from './scope';
import type { Inquiry, Scope } from './scope';

/** A row for each source and each signal that it sent, with its `size` and newest `key`. */
export function sentBySource(scope: Scope): Sql {
  const sent = SIGNALS.map(
    (signal) =>
      sql`SELECT ${signal} AS signal, source_id, count(*) AS size, max(key) AS key FROM ${rowsOf(scope, signal)} GROUP BY source_id`,
  );
  return join(sent, ' UNION ALL ');
}

export function readSenders(inquiry: Inquiry): Promise<Sender[]> {
  return inquiry.summarise<Sender>({
    name: 'senders',
    partial: sentBySource,
    merge: (sent) =>
      inquiry.database.all(sql`
        SELECT service, signal, ${anyOf(['telemetry.sdk.name', 'service.name'].map(hasAttribute))} AS "isProgram",
          sum(size)::DOUBLE AS count, max(key)::DOUBLE AS key
        FROM (${sent}) JOIN ${SOURCES} ON id = source_id GROUP BY ALL ORDER BY ALL`),
  });
}
