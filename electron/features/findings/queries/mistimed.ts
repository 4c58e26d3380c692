import { SIGNALS } from '../../../otlp/model';
import { timeProblemOf, WRONG_UNIT_NAMES } from '../../../otlp/time-problems';
import { join, sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { readSpanRest } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import { IS_OFF_THE_AXIS, LACKS_A_TIME, startsIn, timeIsIn } from '../../../store/rows/span-times';
import type { MistimedRecords } from '../analysis/rules/wrong-time-unit';
import { rowsOf } from './scope';
import type { Scope } from './scope';

function byStartTime(scope: Scope): Promise<MistimedRecords[]> {
  const found = SIGNALS.flatMap((signal) =>
    WRONG_UNIT_NAMES.map(
      (unit) => sql`
        SELECT ${signal} AS signal, ${unit} AS unit, source_id, key
        FROM ${rowsOf(scope, signal)} AND ${signal === 'traces' ? startsIn(unit) : timeIsIn(unit)}`,
    ),
  );
  return scope.database.all<MistimedRecords>(sql`
    SELECT service, signal, unit, count(*)::DOUBLE AS count, max(key)::DOUBLE AS key
    FROM (${join(found, ' UNION ALL ')}) JOIN ${SOURCES} ON id = source_id GROUP BY ALL`);
}

type EndRow = Pick<SpanColumns, 'rest' | 'name' | 'time' | 'duration'> & Pick<MistimedRecords, 'service' | 'key'>;

/** An end that lies before the start has no column, so those spans are decoded. */
async function byEndTime(scope: Scope): Promise<MistimedRecords[]> {
  const groups = new Map<string, MistimedRecords>();
  const query = sql`
    SELECT service, key::DOUBLE AS key, rest, name, time, duration
    FROM (SELECT * FROM ${rowsOf(scope, 'traces')} AND duration = 0 AND NOT ${IS_OFF_THE_AXIS} AND ${LACKS_A_TIME})
    JOIN ${SOURCES} ON id = source_id`;
  for await (const rows of scope.database.stream<EndRow>(query)) {
    for (const { service, key, ...row } of rows) {
      const problem = timeProblemOf(readSpanRest(row));
      const unit = WRONG_UNIT_NAMES.find((each) => problem === `in-${each}`);
      const id = `${unit} ${service}`;
      if (unit) groups.set(id, { service, signal: 'traces', unit, key, count: (groups.get(id)?.count ?? 0) + 1 });
    }
  }
  return [...groups.values()];
}

export async function readMistimed(scope: Scope): Promise<MistimedRecords[]> {
  return [...(await byStartTime(scope)), ...(await byEndTime(scope))];
}
