import { SIGNALS } from '../../../otlp/model';
import { timeProblemOf, WRONG_UNIT_NAMES } from '../../../otlp/time-problems';
import { join, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { readSpanRest } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import { IS_OFF_THE_AXIS, LACKS_A_TIME, startsIn, timeIsIn } from '../../../store/rows/span-times';
import type { MistimedRecords } from '../analysis/rules/wrong-time-unit';
import { rowsOf } from './scope';
import type { Inquiry, Scope } from './scope';

function wrongStarts(scope: Scope): Sql {
  const found = SIGNALS.flatMap((signal) =>
    WRONG_UNIT_NAMES.map(
      (unit) => sql`
        SELECT ${signal} AS signal, ${unit} AS unit, source_id, key
        FROM ${rowsOf(scope, signal)} AND ${signal === 'traces' ? startsIn(unit) : timeIsIn(unit)}`,
    ),
  );
  return sql`SELECT signal, unit, source_id, count(*) AS size, max(key) AS key FROM (${join(found, ' UNION ALL ')}) GROUP BY ALL`;
}

type EndRow = Pick<SpanColumns, 'rest' | 'name' | 'time' | 'duration'> & Pick<MistimedRecords, 'service' | 'key'>;

const wrongEnds = (scope: Scope): Sql => sql`
  SELECT source_id, key, rest, name, time, duration
  FROM ${rowsOf(scope, 'traces')} AND duration = 0 AND NOT ${IS_OFF_THE_AXIS} AND ${LACKS_A_TIME}`;

/** An end that lies before the start has no column, so those spans are decoded. */
async function byEndTime({ database }: Inquiry, spans: Sql): Promise<MistimedRecords[]> {
  const groups = new Map<string, MistimedRecords>();
  const query = sql`
    SELECT service, key::DOUBLE AS key, rest, name, time, duration FROM (${spans}) JOIN ${SOURCES} ON id = source_id ORDER BY key`;
  for await (const rows of database.stream<EndRow>(query)) {
    for (const { service, key, ...row } of rows) {
      const problem = timeProblemOf(readSpanRest(row));
      const unit = WRONG_UNIT_NAMES.find((each) => problem === `in-${each}`);
      const id = `${unit} ${service}`;
      if (unit) groups.set(id, { service, signal: 'traces', unit, key, count: (groups.get(id)?.count ?? 0) + 1 });
    }
  }
  return [...groups.values()];
}

export async function readMistimed(inquiry: Inquiry): Promise<MistimedRecords[]> {
  const byStart = await inquiry.summarise<MistimedRecords>({
    name: 'wrong starts',
    partial: wrongStarts,
    merge: (found) =>
      inquiry.database.all(sql`
        SELECT service, signal, unit, sum(size)::DOUBLE AS count, max(key)::DOUBLE AS key
        FROM (${found}) JOIN ${SOURCES} ON id = source_id GROUP BY ALL ORDER BY ALL`),
  });
  const byEnd = await inquiry.summarise({
    name: 'wrong ends',
    partial: wrongEnds,
    merge: (spans) => byEndTime(inquiry, spans),
  });
  return [...byStart, ...byEnd];
}
