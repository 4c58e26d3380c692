/** The steps of a chart over time. They start on round times, so that they stay put while records arrive. */
import { sql } from '../../store/database/sql';
import type { Sql } from '../../store/database/sql';

const MILLISECOND = 1_000_000n;
const DAY = 86_400_000n * MILLISECOND;
const ROUND_STEPS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * 1000, count * 60_000]),
  ...[1, 2, 3, 6, 12].map((hours) => hours * 3_600_000),
]
  .sort((a, b) => a - b)
  .map((millis) => BigInt(millis) * MILLISECOND);

export interface TimeBins {
  start: bigint;
  step: bigint;
  length: number;
}

export const NO_BINS: TimeBins = { start: 0n, step: MILLISECOND, length: 0 };

export function timeBins(first: bigint, last: bigint, most: number): TimeBins {
  const least = (last - first) / BigInt(most - 1);
  const step = ROUND_STEPS.find((round) => round > least) ?? (least / DAY + 1n) * DAY;
  const start = first - (first % step);
  return { start, step, length: Number((last - start) / step) + 1 };
}

/** For rows whose `time` is not before the first bin. */
export const binOfTime = ({ start, step }: TimeBins): Sql =>
  sql`((time - ${start}::UBIGINT) // ${step}::UBIGINT)::INTEGER`;
