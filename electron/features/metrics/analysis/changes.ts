/** Turns the points of one series, delta or cumulative, into what happened between them. */
import { FLAG_NO_RECORDED_VALUE, type Point } from '../../../otlp/model';
import { distributionOf, observedSince, type Distribution } from './distribution';
import { toMillis } from './timeline';

export interface Change<Amount> {
  /** The interval to draw it over, in milliseconds. */
  start: number;
  end: number;
  /** How long it took; 0 when that is unknown. After a gap, this reaches back before `start`. */
  seconds: number;
  amount: Amount;
}

/** How to read a point, and how to take one cumulative reading from the next. */
export interface Reading<Amount> {
  /** Undefined for a gap. */
  of(point: Point): Amount | undefined;
  /** Undefined if the series must have restarted. */
  since(earlier: Amount, later: Amount): Amount | undefined;
}

export function isRecorded(point: Point): boolean {
  return (point.flags & FLAG_NO_RECORDED_VALUE) === 0;
}

/** A point's value, or its count of observations. Undefined for a gap. */
export function numberOf(point: Point): bigint | number | undefined {
  const value = 'value' in point ? point.value : point.count;
  return isRecorded(point) && value !== null && Number.isFinite(Number(value)) ? value : undefined;
}

export const COUNTS: Reading<bigint | number> = {
  of(point) {
    const value = numberOf(point);
    return value !== undefined && value >= 0 ? value : undefined;
  },
  since(earlier, later) {
    if (later < earlier) return undefined;
    // Integers are subtracted as such: beyond 2^53, a small increase would round away.
    return typeof earlier === 'bigint' && typeof later === 'bigint' ? later - earlier : Number(later) - Number(earlier);
  },
};

/** Observations may be negative, so only the count shows a restart. */
export const SUMS: Reading<{ count: bigint; sum: number }> = {
  of: (point) =>
    isRecorded(point) && 'count' in point && point.sum !== null && Number.isFinite(point.sum)
      ? { count: point.count, sum: point.sum }
      : undefined,
  since: (earlier, later) =>
    later.count < earlier.count ? undefined : { count: later.count - earlier.count, sum: later.sum - earlier.sum },
};

export const OBSERVATIONS: Reading<Distribution> = {
  of: (point) => (isRecorded(point) && 'count' in point ? distributionOf(point) : undefined),
  since: observedSince,
};

/** Returns a function to call with each point of one writer, oldest first. It answers undefined for a gap. */
export function changesOf<Amount>(
  reading: Reading<Amount>,
  isDelta: boolean,
): (point: Point) => Change<Amount> | undefined {
  let previous: { point: Point; amount: Amount } | undefined;
  let lastTime: bigint | undefined;
  return (point) => {
    const [before, timeBefore] = [previous, lastTime];
    const amount = reading.of(point);
    lastTime = point.time;
    if (amount === undefined) return undefined;
    previous = { point, amount };

    const continues = !isDelta && before !== undefined && !startsAnew(before.point, point);
    const increase = continues ? reading.since(before.amount, amount) : undefined;
    const began = continues ? before.point.time : beginningOf(point, timeBefore, isDelta);
    return {
      start: toMillis(timeBefore !== undefined && timeBefore > began ? timeBefore : began),
      end: toMillis(point.time),
      seconds: Number(point.time - began) / 1e9,
      amount: increase ?? amount,
    };
  };
}

function startsAnew(earlier: Point, later: Point): boolean {
  return later.startTime !== earlier.startTime && later.startTime >= earlier.time;
}

function beginningOf({ startTime, time }: Point, timeBefore: bigint | undefined, isDelta: boolean): bigint {
  if (startTime <= 0n || startTime > time) return timeBefore ?? time;
  // A delta begins no earlier than its writer's last point, and one that covers no time has come about since then.
  return isDelta && timeBefore !== undefined && (startTime < timeBefore || startTime === time) ? timeBefore : startTime;
}
