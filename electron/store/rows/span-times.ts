/** Which stored spans have usable times: `timeProblemOf` in SQL. It is judged on reading, so it holds for any session. */
import {
  LONGEST_SPAN_NS,
  OWN_CLOCK_DURATIONS,
  PRESENT_NS,
  presentIn,
  WRONG_UNIT_NAMES,
  WRONG_UNITS,
} from '../../otlp/time-problems';
import type { WrongUnit } from '../../otlp/time-problems';
import { anyOf, ifAnyRow, join, not, raw, sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';

const between = (column: string, [first, last]: readonly [bigint, bigint]): Sql =>
  sql`${raw(column)} BETWEEN ${first} AND ${last}`;

/** For any table with a `time`. */
export const timeIsIn = (unit: WrongUnit): Sql => between('time', presentIn(unit));

export const LIKELY_TIME = sql`
  CASE ${join(
    WRONG_UNIT_NAMES.map((unit) => sql`WHEN ${timeIsIn(unit)} THEN time * ${WRONG_UNITS[unit]}::UBIGINT`),
    ' ',
  )} ELSE time END`;

/** True of nearly every span, which is then spared the other tests. */
const IS_PLAINLY_TIMED = sql`time >= ${PRESENT_NS[0]} AND duration BETWEEN 1 AND ${LONGEST_SPAN_NS}`;

/** `plain` serves for a session in which every span is. */
export const ifOddlyTimed = (general: Sql, plain: Sql): Sql => ifAnyRow('spans', not(IS_PLAINLY_TIMED), general, plain);

export const LIKELY_START = ifOddlyTimed(
  sql`
  CASE WHEN time >= ${PRESENT_NS[0]} THEN time
    WHEN duration > ${LONGEST_SPAN_NS} AND ${LIKELY_TIME} < ${PRESENT_NS[0]} THEN time + duration ELSE ${LIKELY_TIME} END`,
  raw('time'),
);

export const startsIn = (unit: WrongUnit): Sql =>
  unit === 'seconds' ? sql`(${timeIsIn(unit)} AND NOT ${between('duration', OWN_CLOCK_DURATIONS)})` : timeIsIn(unit);

/** Such a span would stretch an axis over decades. */
export const IS_OFF_THE_AXIS = sql`(duration > ${LONGEST_SPAN_NS} OR (
  time <= ${presentIn('microseconds')[1]} AND ${anyOf(WRONG_UNIT_NAMES.map(startsIn))}))`;

/** The times as sent are in `rest`, as fields 7 and 8. */
const sentTime = (group: number): Sql => raw(`regexp_extract(hex(rest), '^(?:..)*?39(.{16})41(.{16})', ${group})`);

/** A span with a time missing, or its end before its start, is stored with no duration. So is one that took no time. */
export const LACKS_A_TIME = sql`
  CASE WHEN duration > 0 OR rest IS NULL THEN FALSE ELSE ${sentTime(1)} = '' OR ${sentTime(1)} <> ${sentTime(2)} END`;

export const IS_TIMED = ifOddlyTimed(
  sql`CASE WHEN ${IS_PLAINLY_TIMED} THEN TRUE ELSE NOT (${IS_OFF_THE_AXIS} OR ${LACKS_A_TIME}) END`,
  TRUE,
);
