import { DECIDING_CHARACTERS } from '../../../formats/log-text/pattern-text';
import type { Database } from '../../../store/database/database';
import { raw, sql } from '../../../store/database/sql';
import { ifReadAsStored, PATTERN_TEXT } from '../../../store/rows/log-text';
import { SOURCES } from '../../../store/rows/service-names';
import { logFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { groupByPattern } from '../analysis/patterns';

const MOST_READ = 20_000;
const STRATA = 1024;

/** Logs of one service and severity that open with the same text. */
export interface MessageSample {
  message: string;
  service: string;
  severity: number;
  /** How many logs it stands for: a fraction, where it is an estimate. */
  count: number;
  isEstimate: boolean;
  lastTime: bigint;
}

export interface LogPattern {
  pattern: string;
  count: number;
  isEstimate: boolean;
  /** The highest among its logs. */
  severity: number;
  services: string[];
  lastTime: bigint;
}

/**
 * Reads about `MOST_READ` of the matching logs at most. Beyond that, logs are put in strata by source, severity and
 * first letters, and only the large strata are thinned, so that a rare message is not lost among common ones.
 */
export function sampleMessages(database: Database, search: Search): Promise<MessageSample[]> {
  return database.all<MessageSample>(sql`
    WITH found AS MATERIALIZED (
      SELECT key, time,
        hash(source_id, severity, left(${ifReadAsStored(raw('body'), PATTERN_TEXT)}, 8)) % ${STRATA} AS stratum
      FROM logs WHERE ${logFilter(search)}
    ), strata AS (
      SELECT stratum, count(*) AS size, max(key) AS last_key,
        CASE WHEN sum(count(*)) OVER () <= ${MOST_READ} THEN 1
          ELSE ceil(count(*) * count(*) OVER () / ${MOST_READ}) END::UBIGINT AS stride
      FROM found GROUP BY stratum
    ), chosen AS (
      SELECT key, size / count(*) OVER (PARTITION BY stratum) AS weight
      FROM found JOIN strata USING (stratum) WHERE hash(key) % stride = 0 OR key = last_key
    )
    SELECT left(${PATTERN_TEXT}, ${DECIDING_CHARACTERS + 1}) AS message, service, severity,
      sum(weight) AS count, max(weight) > 1 AS "isEstimate", max(time) AS "lastTime"
    FROM logs JOIN chosen USING (key) JOIN ${SOURCES} ON sources.id = source_id GROUP BY ALL`);
}

/** The patterns of the matching logs, the most frequent first. */
export async function logPatterns(database: Database, search: Search): Promise<LogPattern[]> {
  const groups = groupByPattern(await sampleMessages(database, search), ({ message }) => message);
  return Array.from(groups, ([pattern, samples]) => summarise(pattern, samples)).sort(
    (a, b) => b.count - a.count || (a.pattern < b.pattern ? -1 : 1),
  );
}

export function summarise(pattern: string, samples: MessageSample[]): LogPattern {
  return {
    pattern,
    count: Math.round(samples.reduce((sum, { count }) => sum + count, 0)),
    isEstimate: samples.some(({ isEstimate }) => isEstimate),
    severity: samples.reduce((highest, { severity }) => Math.max(highest, severity), 0),
    services: [...new Set(samples.map(({ service }) => service))].sort(),
    lastTime: samples.reduce((last, { lastTime }) => (lastTime > last ? lastTime : last), 0n),
  };
}
