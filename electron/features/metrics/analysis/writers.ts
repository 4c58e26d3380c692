/** Tells apart the processes that write one series, as workers with the same resource do. Their start times differ. */
import type { Point } from '../../../otlp/model';
import { numberOf } from './changes';

/** The points of one process, and of those that took over from it, oldest first. */
export type Writer = [Point, ...Point[]];

export const lastOf = (writer: Writer): Point => writer.at(-1) ?? writer[0];

export const hasStart = ({ startTime, time }: Point): boolean => startTime > 0n && startTime <= time;

const distance = (a: bigint, b: bigint): bigint => (a > b ? a - b : b - a);

/** `points` are oldest first. `copies` are those of them that repeat another exactly. */
export function writersOf(points: Point[], isDelta: boolean, copies: ReadonlySet<Point> = new Set()): Writer[] {
  return isDelta ? chainDeltas(points, copies) : chainRuns(joinDrifting(runsOf(points)));
}

function latestOf(writers: Writer[], accepts: (writer: Writer) => boolean): Writer | undefined {
  let latest: Writer | undefined;
  for (const writer of writers) {
    if ((latest === undefined || lastOf(writer).time > lastOf(latest).time) && accepts(writer)) latest = writer;
  }
  return latest;
}

/** A run is the points that share a start time: one life of one process. A point without one stays in the run before. */
function runsOf(points: Point[]): Writer[] {
  const runs = new Map<bigint, Writer>();
  let start = 0n;
  for (const point of points) {
    if (hasStart(point)) start = point.startTime;
    const run = runs.get(start);
    if (run) run.push(point);
    else runs.set(start, [point]);
  }
  return [...runs.values()];
}

/** A sender that works out its start from its uptime gives a slightly different one each time. */
function joinDrifting(runs: Writer[]): Writer[] {
  const joined: Writer[] = [];
  for (const run of runs) {
    const before = joined.at(-1);
    if (before && hasDrifted(lastOf(before), run[0])) for (const point of run) before.push(point);
    else joined.push(run);
  }
  return joined;
}

function hasDrifted(earlier: Point, later: Point): boolean {
  if (later.time <= earlier.time) return false;
  if (!hasStart(earlier)) return later.startTime < earlier.time;
  const hasFallen = (numberOf(later) ?? 0) < (numberOf(earlier) ?? 0);
  return !hasFallen && distance(earlier.startTime, later.startTime) * 100n < later.time - earlier.time;
}

/** A run that starts once another has ended is its restart. Runs that overlap have a writer each. */
function chainRuns(runs: Writer[]): Writer[] {
  const writers: Writer[] = [];
  for (const run of runs) {
    const ended = latestOf(writers, (writer) => lastOf(writer).time <= run[0].startTime);
    if (ended) for (const point of run) ended.push(point);
    else writers.push(run);
  }
  return writers;
}

/** A delta starts where its writer's last one ended; after a silence, later; and from a faulty sender, earlier. */
function chainDeltas(points: Point[], copies: ReadonlySet<Point>): Writer[] {
  const writers: Writer[] = [];
  const startsToCome = new Map<bigint, number>();
  const count = ({ startTime }: Point, by: number): unknown =>
    startsToCome.set(startTime, (startsToCome.get(startTime) ?? 0) + by);
  for (const point of points) count(point, 1);

  for (const point of points) {
    count(point, -1);
    const { startTime, time } = point;
    const continued = writers.find((writer) => lastOf(writer).time === startTime && startTime < time);
    // Writers in step may count the same. With no second writer waiting for it, a copy is a retry.
    if (copies.has(point) && !continued) continue;
    const isFree = (writer: Writer): boolean => lastOf(writer).time < time && !startsToCome.get(lastOf(writer).time);
    const writer =
      continued ??
      latestOf(writers, (each) => isFree(each) && repeatsFirstStart(point, each)) ??
      latestOf(writers, (each) => !hasStart(point) || lastOf(each).time === startTime) ??
      latestOf(writers, (each) => isFree(each) && lastOf(each).time < startTime) ??
      latestOf(writers, (each) => isFree(each) && hasStaleStart(point, each));
    if (writer) writer.push(point);
    else writers.push([point]);
  }
  return writers;
}

/** Some senders give every delta the start time of their process. */
function repeatsFirstStart(point: Point, writer: Writer): boolean {
  return writer[0].startTime === point.startTime && (writer.length > 1 || hasStaleStart(point, writer));
}

/** Whether a delta that reaches back over a writer's last one is that writer's next, and no newcomer's first. */
function hasStaleStart({ startTime, time }: Point, writer: Writer): boolean {
  const last = lastOf(writer);
  const lastBegan = writer.at(-2)?.time ?? last.startTime;
  const [interval, wait] = [last.time - lastBegan, time - last.time];
  const isSlight = (last.time - startTime) * 100n < wait;
  const isOnSchedule = distance(wait, interval) * 100n < interval;
  return isSlight || isOnSchedule || (startTime <= last.startTime && wait * 2n >= interval);
}

/** Halfway to its first report, since a process may start a moment before the one that it replaces has ended. */
const atWorkSince = (first: Point): bigint => (hasStart(first) ? (first.startTime + first.time) / 2n : first.time);

/** The most writers that were at work at one time. One that took over from another is not a second. */
export function countConcurrent(writers: Writer[]): number {
  if (writers.length < 2) return writers.length;
  const changes = writers
    .flatMap((writer) => [
      { time: atWorkSince(writer[0]), by: 1 },
      { time: lastOf(writer).time, by: -1 },
    ])
    .sort((a, b) => Number(a.time - b.time) || b.by - a.by);
  let [active, most] = [0, 0];
  for (const { by } of changes) most = Math.max(most, (active += by));
  return most;
}
