import type { Database } from '../../../store/database/database';
import { raw, sql } from '../../../store/database/sql';
import { logFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { readListedLogs } from './listing';
import type { LogListColumns, Reading } from './listing';

/** By arrival, not by time, so that a follower also sees a record that comes late with an old timestamp. */
export function tailLogs(
  database: Database,
  search: Search,
  limit: number,
  reading: Reading,
  after?: number,
): Promise<LogListColumns[]> {
  const rows = sql`
    SELECT * FROM logs WHERE key > ${after ?? 0} AND ${logFilter(search)}
    ORDER BY key ${raw(after === undefined ? 'DESC' : 'ASC')} LIMIT ${limit}`;
  return readListedLogs(database, rows, raw('key'), reading);
}
