import { presentIn } from '../../../otlp/time-problems';
import type { Database } from '../../../store/database/database';
import { sql } from '../../../store/database/sql';
import { logFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';

const MOST_BINS = 120n;
const MILLISECOND = 1_000_000n;
const DAY = 86_400_000n * MILLISECOND;
const ROUND_STEPS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * 1000, count * 60_000]),
  ...[1, 2, 3, 6, 12].map((hours) => hours * 3_600_000),
]
  .sort((a, b) => a - b)
  .map((millis) => BigInt(millis) * MILLISECOND);

export interface LogBins {
  start: bigint;
  step: bigint;
  length: number;
  cells: { bin: number; severity: number; count: number }[];
}

/** Counts logs by time and severity. Bins start on round times, so that they stay put while logs arrive. */
export async function binLogs(database: Database, search: Search): Promise<LogBins> {
  const filter = logFilter(search);
  // A time in the wrong unit would stretch the axis back to 1970.
  const [extent] = await database.all<{ first: bigint | null; last: bigint }>(sql`
    SELECT coalesce(min(time) FILTER (time > ${presentIn('microseconds')[1]}), min(time)) AS first, max(time) AS last
    FROM logs WHERE ${filter}`);
  if (!extent || extent.first === null) return { start: 0n, step: MILLISECOND, length: 0, cells: [] };

  const [first, last] = [search.from ?? extent.first, search.to ?? extent.last];
  const least = (last - first) / (MOST_BINS - 1n);
  const step = ROUND_STEPS.find((round) => round > least) ?? (least / DAY + 1n) * DAY;
  const start = first - (first % step);
  const cells = await database.all<LogBins['cells'][number]>(sql`
    SELECT ((time - ${start}::UBIGINT) // ${step}::UBIGINT)::INTEGER AS bin, severity, count(*)::DOUBLE AS count
    FROM logs WHERE ${filter} AND time BETWEEN ${first} AND ${last} GROUP BY ALL`);
  return { start, step, length: Number((last - start) / step) + 1, cells };
}
