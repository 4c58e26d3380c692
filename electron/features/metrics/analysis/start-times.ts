/** Where a point has no earlier one to count from, its start time may not say when its count came about. */
import type { Point } from '../../../otlp/model';
import { toMillis, USUAL_INTERVAL, type Timeline } from './timeline';
import { hasStart, type Writer } from './writers';

/** One collection stamps its instruments within this many nanoseconds. */
export const COLLECTION_SPREAD = 50_000_000n;

/** The longest that an SDK is taken to spend in the callbacks of observable instruments, in nanoseconds. */
const CALLBACKS = 250_000_000n;

/** Less than this many nanoseconds is too short a time to take a rate over. */
const MOMENT = 1_000_000_000n;

/** The last times at which a series' resource reported without it, before its first point. */
export interface EarlierReports {
  /** Among the points with the same start time, which are the same process's. */
  sameStart?: bigint;
  /** Among the series that were collected together with the first point. */
  sameCollection?: bigint;
}

export interface SeriesContext {
  isDelta: boolean;
  timeline: Timeline;
  earlierReports: (first: Point) => EarlierReports | undefined;
}

/** The writers, with a start time that can be divided by on each point that opens a run or ends a silence. */
export function withBeginnings(writers: Writer[], context: SeriesContext): Point[][] {
  return writers.map(begunBeforeFirstPoint).map((writer) =>
    writer.map((point, index) => {
      const before = writer[index - 1];
      if (!hasStart(point) || (before && !followsBreak(before, point, context.isDelta))) return point;
      const interval = intervalAround(point, before, writer[index + 1], context);
      const missed = missedReport(point, interval, writers, context);
      const startTime = missed ?? widened(point, interval ?? stepBefore(point, context.timeline), context.isDelta);
      return { ...point, startTime: before && before.time > startTime ? before.time : startTime };
    }),
  );
}

/** JavaScript stamps a collection before it reads the instruments, so a series can begin just after its first point. */
function begunBeforeFirstPoint(writer: Writer): Point[] {
  const { startTime, time } = writer[0];
  if (startTime <= time || startTime - time >= CALLBACKS) return writer;
  return writer.map((point) => (point.startTime === startTime ? { ...point, startTime: time - 1n } : point));
}

function followsBreak(before: Point, { startTime }: Point, isDelta: boolean): boolean {
  return isDelta ? startTime > before.time : startTime !== before.startTime && startTime >= before.time;
}

const nanosOf = (millis: number): bigint => BigInt(Math.round(millis * 1e6));

/** How often the writer reports, if its neighbouring points tell. */
function intervalAround(
  point: Point,
  before: Point | undefined,
  after: Point | undefined,
  { isDelta }: SeriesContext,
): bigint | undefined {
  const next = after && after.time - point.time;
  if (!isDelta) return after && !followsBreak(point, after, isDelta) ? next : undefined;
  const previous = before && point.time - before.time;
  return previous !== undefined && (next === undefined || previous < next) ? previous : next;
}

function stepBefore({ time }: Point, timeline: Timeline): bigint | undefined {
  const edge = timeline.isDownsampled ? undefined : timeline.edges[timeline.stepOf(toMillis(time)) - 1];
  return edge === undefined ? undefined : nanosOf(toMillis(time) - edge);
}

/** Java, Go and .NET date a series from the start of its process or instrument, however late it first appears. */
function missedReport(
  point: Point,
  interval: bigint | undefined,
  writers: Writer[],
  { earlierReports, isDelta }: SeriesContext,
): bigint | undefined {
  const { sameStart, sameCollection } = earlierReports(point) ?? {};
  if (sameStart !== undefined && !isDelta) return sameStart;
  if (sameCollection === undefined || sameCollection <= point.startTime) return undefined;
  const isOneInterval = interval !== undefined && (point.time - point.startTime) * 2n < interval * 3n;
  // The collection may be that of another writer, which happens to report at the same instant.
  const isInStep = (writer: Writer): boolean =>
    writer[0].time <= sameCollection &&
    writer.some(
      (other) =>
        other !== point && other.time >= point.time - COLLECTION_SPREAD && other.time <= point.time + COLLECTION_SPREAD,
    );
  return isOneInterval || writers.some(isInStep) ? undefined : sameCollection;
}

/**
 * JavaScript and Python date a series from its first measurement. One request just before a report is no burst, so it is
 * spread over the reporting interval. And a first reading taken during the collection itself, as of an observable
 * counter, holds all that went before: it has no rate.
 */
function widened(point: Point, knownInterval: bigint | undefined, isDelta: boolean): bigint {
  const { startTime, time } = point;
  const [length, usual] = [time - startTime, nanosOf(USUAL_INTERVAL)];
  const interval = knownInterval === undefined || knownInterval > usual ? usual : knownInterval;
  // No histogram is observable, and a count of one is a measurement that happened to come last.
  const mayBeReading = !isDelta && 'value' in point && Number(point.value) !== 1;
  if (length === 0n || (mayBeReading && length < CALLBACKS && length * 20n < interval)) return time;
  return knownInterval !== undefined && length < MOMENT && length * 5n < interval ? time - interval : startTime;
}
