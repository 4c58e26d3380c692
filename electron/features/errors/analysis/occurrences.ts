/** From every record of an error to each error once. */
import { groupBy } from '../../../shared/group-by';
import { joinEvents, joinLogs } from './exceptions';
import { ownFailures, withoutPrinted } from './failures';
import type { FailureSighting, LogSighting, Occurrence, Sighting, Tree } from './sightings';

const gistOf = ({ fault }: Sighting): string => fault.gist;

/** Sightings by trace id, with those that have none under 0. */
type SightingsByTrace = Map<bigint, [Sighting, ...Sighting[]]>;

/** A lone sighting, or logs alone, need no look at the spans around them. */
export function needingTrees(byTrace: SightingsByTrace): Sighting[] {
  return [...byTrace.values()]
    .filter((own) => own.length > 1 && own[0].traceId !== 0n && own.some(({ kind }) => kind !== 'log'))
    .flat();
}

function exceptionsIn(sightings: Sighting[], tree: Tree | undefined): Occurrence[] {
  const exceptions = sightings.filter(({ kind }) => kind !== 'failure');
  return [...groupBy(exceptions, gistOf).values()].flatMap((alike) => {
    const events = alike.filter((each) => each.kind === 'event');
    const logs = alike.filter((each) => each.kind === 'log');
    return joinLogs(joinEvents(events, tree), logs);
  });
}

function withUntracedLogs(exceptions: Occurrence[], logs: LogSighting[]): Occurrence[] {
  if (logs.length === 0) return exceptions;
  const byGist = new Map<string, Occurrence[]>(groupBy(exceptions, ([first]) => gistOf(first)));
  for (const [gist, alike] of groupBy(logs, gistOf)) byGist.set(gist, joinLogs(byGist.get(gist) ?? [], alike));
  return [...byGist.values()].flat();
}

export function findOccurrences(byTrace: SightingsByTrace, trees: Map<bigint, Tree>): Occurrence[] {
  const traced: Occurrence[] = [];
  const failures: FailureSighting[] = [];
  const untracedLogs: LogSighting[] = [];
  for (const [traceId, sightings] of byTrace) {
    if (traceId === 0n || sightings.length === 1) {
      for (const each of sightings) {
        if (each.kind === 'failure') failures.push(each);
        else if (each.kind === 'log' && traceId === 0n) untracedLogs.push(each);
        else traced.push([each]);
      }
      continue;
    }
    const tree = trees.get(traceId);
    const exceptions = exceptionsIn(sightings, tree);
    const failed = sightings.filter((each) => each.kind === 'failure');
    for (const failure of ownFailures(failed, exceptions, tree)) failures.push(failure);
    for (const exception of exceptions) traced.push(exception);
  }
  const exceptions = withUntracedLogs(traced, untracedLogs);
  const untraced = exceptions.filter(([{ traceId }]) => traceId === 0n);
  return exceptions.concat(withoutPrinted(failures, untraced).map((failure): Occurrence => [failure]));
}
