/** Tells the failed spans that are errors of their own from those that only passed one on. */
import { SPAN_KINDS } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { mentions } from './fault';
import { byTime, upFrom } from './sightings';
import type { FailureSighting, Occurrence, Sighting, Tree } from './sightings';

const CLIENT = SPAN_KINDS.indexOf('client');
/** What goes wrong behind a queue does not reach the sender. */
const QUEUE_KINDS = [SPAN_KINDS.indexOf('producer'), SPAN_KINDS.indexOf('consumer')];

/** Python's ASGI instrumentation fails the span that sends an error response, below the request's own. */
const SENDS_RESPONSE = / http send$/;

/** A server may print an exception only once it has responded. */
const PRINTING_LAG = 500_000_000n;
const MOST_TRIED = 200;

/** The ids of the spans that failed because of something on or below them. */
function consequences(causes: Sighting[], failures: Map<bigint, FailureSighting>, tree: Tree | undefined): Set<bigint> {
  const reached = new Set<bigint>();
  for (const cause of causes) {
    let isFailing = false;
    for (const { spanId, kind, hasFailed } of upFrom(tree, cause.spanId)) {
      if (spanId === cause.spanId) {
        isFailing = hasFailed;
        if (hasFailed && cause.kind !== 'failure' && failures.has(spanId)) reached.add(spanId);
        continue;
      }
      if (!hasFailed && QUEUE_KINDS.includes(kind)) break;
      if (!hasFailed && kind === CLIENT) isFailing = false;
      const reason = failures.get(spanId)?.fault;
      // What failed no span on its way, or left a call unharmed, was handled, if this span gives another reason.
      if (reason && !isFailing && !reason.isUnexplained && !mentions(reason, cause.fault)) break;
      isFailing ||= hasFailed;
      if (!reason) continue;
      if (reached.has(spanId)) break;
      reached.add(spanId);
    }
  }
  return reached;
}

/** For one trace. A failure that names an exception of the trace joins that occurrence. */
export function ownFailures(
  failures: FailureSighting[],
  exceptions: Occurrence[],
  tree: Tree | undefined,
): FailureSighting[] {
  const parentOf = ({ spanId }: Sighting): bigint => tree?.get(spanId)?.parentId ?? 0n;
  const suspects = failures.filter(
    (failure) => !(SENDS_RESPONSE.test(failure.spanName) && tree?.get(parentOf(failure))?.hasFailed),
  );
  const bySpan = new Map(suspects.map((failure) => [failure.spanId, failure]));
  const reached = consequences([...exceptions.flat(), ...suspects], bySpan, tree);
  const unreached = suspects.filter(({ spanId }) => !reached.has(spanId));
  // Where parents form a loop, each span lies below the others.
  const innermost = unreached.length + exceptions.length === 0 ? suspects.slice(0, 1) : unreached;
  const free = exceptions.slice(0, MOST_TRIED);
  return innermost.filter((failure) => {
    const above = free.length > 0 ? Array.from(upFrom(tree, failure.spanId), ({ spanId }) => spanId) : [];
    const explains = (seen: Sighting): boolean => {
      if (seen.service !== failure.service) return false;
      if (seen.kind !== 'log') return above.includes(seen.spanId) && mentions(failure.fault, seen.fault);
      return tree?.has(seen.spanId) ? mentions(failure.fault, seen.fault) : isPrintedBy(failure, seen);
    };
    // An exception that began in another branch is not this span's too.
    const index = free.findIndex((each) => (each[0].kind === 'log' || explains(each[0])) && each.some(explains));
    if (index !== -1) free.splice(index, 1)[0]?.push(failure);
    return index === -1;
  });
}

function isPrintedBy({ time, duration, fault }: FailureSighting, log: Sighting): boolean {
  const isDuring = log.time >= time - 1_000_000n && log.time <= time + duration + PRINTING_LAG;
  return isDuring && (fault.isUnexplained || mentions(fault, log.fault));
}

/** An exception that was printed with no trace id takes one span of its service that failed just then. */
export function withoutPrinted(failures: FailureSighting[], untraced: Occurrence[]): FailureSighting[] {
  if (untraced.length === 0) return failures;
  const byService = groupBy(
    untraced.toSorted(([a], [b]) => byTime(a, b)),
    ([{ service }]) => service,
  );
  const starts = new Map<string, number>();
  const taken = new Set<Occurrence>();
  return failures.toSorted(byTime).filter((failure) => {
    const printed: Occurrence[] = byService.get(failure.service) ?? [];
    const isPast = (each: Occurrence | undefined): boolean =>
      each !== undefined && (taken.has(each) || each[0].time < failure.time - PRINTING_LAG);
    let start = starts.get(failure.service) ?? 0;
    while (isPast(printed[start])) start++;
    starts.set(failure.service, start);
    const found = printed
      .slice(start, start + MOST_TRIED)
      .find((each) => !taken.has(each) && isPrintedBy(failure, each[0]));
    if (!found) return true;
    taken.add(found);
    found.push(failure);
    return false;
  });
}
