/** What can be wrong with the times of a span. `store/span-times.ts` says the same in SQL. */
import type { Span } from './model';

/** Nanoseconds in each unit that senders use by mistake. */
export const WRONG_UNITS = { seconds: 1_000_000_000n, milliseconds: 1_000_000n, microseconds: 1000n };
export type WrongUnit = keyof typeof WRONG_UNITS;

export const TIME_PROBLEMS = [
  'ends-before-start',
  'no-start-time',
  'unfinished',
  'too-long',
  'in-seconds',
  'in-milliseconds',
  'in-microseconds',
] as const;
export type TimeProblem = (typeof TIME_PROBLEMS)[number];

/** From 2017 to 2039. Any wider, and times counted from a program's start would fall in it too often. */
export const PRESENT_NS = [1_500_000_000n * WRONG_UNITS.seconds, 2_200_000_000n * WRONG_UNITS.seconds] as const;
/** Ten years. */
export const LONGEST_SPAN_NS = 315_000_000n * WRONG_UNITS.seconds;
/** A span that starts some two billion after zero, and lasts this long, is on a clock of its own, and not in seconds. */
export const OWN_CLOCK_DURATIONS = [86_400n, 1_000_000_000_000n] as const;

/** The numbers that are a time of the present when read in that unit, and of January 1970 in nanoseconds. */
export function presentIn(unit: WrongUnit): [first: bigint, last: bigint] {
  return [PRESENT_NS[0] / WRONG_UNITS[unit], PRESENT_NS[1] / WRONG_UNITS[unit]];
}

export const WRONG_UNIT_NAMES = Object.keys(WRONG_UNITS) as WrongUnit[];

const isWithin = (value: bigint, [first, last]: readonly [bigint, bigint]): boolean => first <= value && value <= last;

function wrongUnitOf(time: bigint): WrongUnit | undefined {
  return time < PRESENT_NS[0] ? WRONG_UNIT_NAMES.find((unit) => isWithin(time, presentIn(unit))) : undefined;
}

export function timeProblemOf({ startTime, endTime }: Pick<Span, 'startTime' | 'endTime'>): TimeProblem | undefined {
  if (startTime === 0n) return 'no-start-time';
  const duration = endTime - startTime;
  const unit = wrongUnitOf(startTime) ?? (duration < 0n ? wrongUnitOf(endTime) : undefined);
  if (unit && !(unit === 'seconds' && isWithin(duration, OWN_CLOCK_DURATIONS))) return `in-${unit}`;
  if (endTime === 0n) return 'unfinished';
  if (duration < 0n) return 'ends-before-start';
  return duration > LONGEST_SPAN_NS ? 'too-long' : undefined;
}

/** The start that the sender meant. Of a span that would have begun decades ago, only the end says anything. */
export function likelyStart(start: bigint, duration: bigint): bigint {
  const unit = wrongUnitOf(start);
  if (unit) return start * WRONG_UNITS[unit];
  return start < PRESENT_NS[0] && duration > LONGEST_SPAN_NS ? start + duration : start;
}
