import { presentIn } from '../../../otlp/time-problems';
import type { Database } from '../../../store/database/database';
import { sql } from '../../../store/database/sql';
import { logFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { binOfTime, NO_BINS, timeBins } from '../../common/time-bins';
import type { TimeBins } from '../../common/time-bins';

const MOST_BINS = 120;

export interface LogBins extends TimeBins {
  cells: { bin: number; severity: number; count: number }[];
}

/** Counts logs by time and severity. */
export async function binLogs(database: Database, search: Search): Promise<LogBins> {
  const filter = logFilter(search);
  // A time in the wrong unit would stretch the axis back to 1970.
  const [extent] = await database.all<{ first: bigint | null; last: bigint }>(sql`
    SELECT coalesce(min(time) FILTER (time > ${presentIn('microseconds')[1]}), min(time)) AS first, max(time) AS last
    FROM logs WHERE ${filter}`);
  if (!extent || extent.first === null) return { ...NO_BINS, cells: [] };

  const [first, last] = [search.from ?? extent.first, search.to ?? extent.last];
  const bins = timeBins(first, last, MOST_BINS);
  const cells = await database.all<LogBins['cells'][number]>(sql`
    SELECT ${binOfTime(bins)} AS bin, severity, count(*)::DOUBLE AS count
    FROM logs WHERE ${filter} AND time BETWEEN ${first} AND ${last} GROUP BY ALL`);
  return { ...bins, cells };
}
