/** Finds the sightings that tell of one throw. */
import { groupBy } from '../../../shared/group-by';
import { isSameException } from './fault';
import { byTime, upFrom } from './sightings';
import type { EventSighting, LogSighting, Occurrence, Sighting, Tree } from './sightings';

const SECOND = 1_000_000_000n;
/** How far in time a log with no trace id may lie from another record of its exception. */
const UNTRACED_REACH = 5n * SECOND;
/** How soon one logger tells again of an exception that was logged and thrown on. */
const RETHROW_REACH = SECOND;
/** Bounds the work in a burst of like exceptions. */
const MOST_TRIED = 200;

const distance = (a: bigint, b: bigint): bigint => (a > b ? a - b : b - a);

function depthsIn(tree: Tree | undefined, spanIds: Iterable<bigint>): Map<bigint, number> {
  const depths = new Map<bigint, number>();
  for (const start of spanIds) {
    const path: bigint[] = [];
    let depth = 0;
    for (const { spanId } of upFrom(tree, start)) {
      if ((depth = depths.get(spanId) ?? 0) > 0) break;
      path.push(spanId);
    }
    for (const spanId of path.reverse()) depths.set(spanId, ++depth);
  }
  return depths;
}

/** Next.js records the exception that ends a span twice. */
const endTogether = (a: Sighting, b: EventSighting): boolean =>
  a.kind === 'event' && a.endsSpan && b.endsSpan && distance(a.time, b.time) < SECOND / 1000n;

/** Like events of one span are separate throws, unless the second comes from another handler, or both end the span. */
function throwsOnSpan(events: EventSighting[]): Occurrence[] {
  const throws: Occurrence[] = [];
  for (const event of events) {
    const last = throws.at(-1);
    const isRethrow = last?.every(
      (other) =>
        isSameException(other.fault, event.fault) &&
        (other.fault.caughtAt !== event.fault.caughtAt || endTogether(other, event)),
    );
    if (isRethrow) last?.push(event);
    else throws.push([event]);
  }
  return throws;
}

/** For one trace's events with one gist. A throw takes one like event from each span that it passed on its way up. */
export function joinEvents(events: EventSighting[], tree: Tree | undefined): Occurrence[] {
  const bySpan = groupBy(events, ({ spanId }) => spanId);
  const waiting = new Map(Array.from(bySpan, ([spanId, own]) => [spanId, throwsOnSpan(own)]));
  if (waiting.size === 1) return [...waiting.values()].flat();
  const depths = depthsIn(tree, waiting.keys());
  const deepestFirst = [...waiting.keys()].sort((a, b) => (depths.get(b) ?? 0) - (depths.get(a) ?? 0));
  return deepestFirst.flatMap((start) => {
    const throws = waiting.get(start)?.splice(0) ?? [];
    for (const occurrence of throws) {
      for (const { spanId } of upFrom(tree, start)) {
        const above = waiting.get(spanId) ?? [];
        const index = above.findIndex(([{ fault }]) => isSameException(fault, occurrence[0].fault));
        if (index !== -1) occurrence.push(...above.splice(index, 1).flat());
      }
    }
    return throws;
  });
}

function fits(occurrence: Occurrence, log: LogSighting): boolean {
  const isFromThere = occurrence.some(
    ({ service, fault }) =>
      service === log.service || (log.isCaptured && fault.place && fault.place === log.fault.place),
  );
  return (
    isFromThere &&
    occurrence.every((other) => {
      if (!isSameException(other.fault, log.fault)) return false;
      if (other.kind !== 'log' || other.logger !== log.logger) return true;
      return log.fault.place !== '' && distance(other.time, log.time) <= RETHROW_REACH;
    })
  );
}

/** Each log takes the earliest occurrence that is in reach and still free, which pairs the most. */
function pairOff(occurrences: Occurrence[], logs: LogSighting[], reach: bigint | undefined): Occurrence[] {
  const free: (Occurrence | undefined)[] = occurrences.toSorted(([a], [b]) => byTime(a, b));
  const isInReach = ([{ time }]: Occurrence, log: LogSighting): boolean =>
    reach === undefined || distance(time, log.time) <= reach;
  const isPast = (occurrence: Occurrence | undefined, log: LogSighting): boolean =>
    !occurrence || (occurrence[0].time < log.time && !isInReach(occurrence, log));
  let start = 0;
  return logs.toSorted(byTime).flatMap((log): Occurrence[] => {
    while (start < free.length && isPast(free[start], log)) start++;
    for (let index = start; index < Math.min(free.length, start + MOST_TRIED); index++) {
      const occurrence = free[index];
      if (!occurrence || !isInReach(occurrence, log) || !fits(occurrence, log)) continue;
      occurrence.push(log);
      free[index] = undefined;
      return [];
    }
    return [[log]];
  });
}

/** For occurrences and logs with one gist, and of one trace or else untraced. One statement logs a throw only once. */
export function joinLogs(occurrences: Occurrence[], logs: LogSighting[]): Occurrence[] {
  const isTraced = logs[0]?.traceId !== 0n;
  const statementOf = ({ logger, fault, wording }: LogSighting): string =>
    [logger, fault.caughtAt, isTraced ? wording : ''].join('\n');
  let all = occurrences;
  for (const own of groupBy(logs, statementOf).values()) {
    all = all.concat(pairOff(all, own, isTraced ? undefined : UNTRACED_REACH));
  }
  return all;
}
