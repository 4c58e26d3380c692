/** The work that a trace waited for. It takes the rows of `buildSpanTree`, and uses no recursion. */
import { groupBy } from '../../../shared/group-by';
import { intervalOf, totalLength } from './span-timing';
import type { Interval, Timed } from './span-timing';
import type { TreeRow } from './span-tree';

type Part<Span> = Interval & { row: TreeRow<Span> };

/** A span that overruns its parent by under this share of its time is put down to inexact clocks. */
const OVERRUN_TOLERANCE = 0.1;
/** A root that takes under this share of the work that it started did no more than start it. */
const TRIGGER_SHARE = 0.01;

const TRACE = 'the trace';
/** Who waited for a span: an ancestor, the trace itself, or nobody, when it ran in the background. */
type Waiter<Span> = TreeRow<Span> | typeof TRACE | undefined;

/** A span outlives those that end before this. */
const surelyRunsUntil = (span: Timed): number => intervalOf(span).end - span.durationNs * OVERRUN_TOLERANCE;
const outlives = (span: Timed, other: Timed): boolean => surelyRunsUntil(span) > intervalOf(other).end;

/** By parent: the last ancestor that one of its children outlived. A child that runs as long can go on from there. */
type Climbs<Span> = Map<TreeRow<Span>, { until: number; reached: TreeRow<Span> }>;

/** The end of such a span is a response or a hand-over. Any other may end early, as a click or a middleware does. */
const isBoundary = ({ kind = '' }: Timed): boolean => ['server', 'client', 'producer', 'consumer'].includes(kind);

/** A caller waits until it gives up, whether or not the callee goes on. */
const gaveUpOn = (span: Timed, caller: Timed): boolean =>
  span.kind === 'server' || caller.kind === 'client' || caller.status === 'error';

/** `waiters` holds those of the rows above. */
function waiterOf<Span extends Timed>(
  row: TreeRow<Span>,
  waiters: readonly Waiter<Span>[],
  climbs: Climbs<Span>,
): Waiter<Span> {
  const { span, parent } = row;
  if (!span) return undefined;
  if (!parent?.span) return TRACE;
  if (span.kind === 'consumer' && (parent.span.kind === 'producer' || outlives(span, parent.span))) return undefined;
  const [until, earlier] = [surelyRunsUntil(span), climbs.get(parent)];
  let waiter: Waiter<Span> = earlier && earlier.until <= until ? earlier.reached : parent;
  // A span whose own times are unusable has no duration, and says nothing of how long it waited.
  while (waiter && waiter !== TRACE && waiter.span && (waiter.span.durationNs === 0 || outlives(span, waiter.span))) {
    const isTrigger = !waiter.parent && waiter.span.durationNs < span.durationNs * TRIGGER_SHARE;
    const hasAnswered = isBoundary(waiter.span) && waiter.span.durationNs > 0 && !isTrigger;
    if (hasAnswered) return gaveUpOn(span, waiter.span) ? waiter : undefined;
    climbs.set(parent, { until, reached: waiter });
    waiter = waiters[waiter.index];
  }
  return waiter;
}

const isAbove = <Span>({ index, descendants }: TreeRow<Span>, row: TreeRow<Span> | undefined): boolean =>
  row !== undefined && index < row.index && row.index <= index + descendants;

/**
 * Walks back from the end of the window: the part that ended last, then the last before that one began, and so on.
 * A part that overlaps its successor counts if it started that one, or if most of it came before, as with clock skew.
 */
function lastToFinish<Span>(parts: Part<Span>[], window: Interval): { chain: Part<Span>[]; gaps: Interval[] } {
  const chain: Part<Span>[] = [];
  const gaps: Interval[] = [];
  let cursor = window.end;
  for (const { row, start, end } of parts.sort((a, b) => b.end - a.end || a.start - b.start)) {
    if (end <= start || cursor <= start) continue;
    if (end - cursor >= cursor - start && !isAbove(row, chain.at(-1)?.row)) continue;
    if (end < cursor) gaps.push({ start: end, end: cursor });
    chain.push({ row, start, end: Math.min(end, cursor) });
    cursor = start;
  }
  if (window.start < cursor) gaps.push({ start: window.start, end: cursor });
  return { chain, gaps: gaps.reverse() };
}

function partsWithin<Span extends Timed>(rows: readonly TreeRow<Span>[], window: Interval): Part<Span>[] {
  return rows.flatMap((row) => {
    if (!row.span) return [];
    const { start, end } = intervalOf(row.span);
    return { row, start: Math.max(start, window.start), end: Math.min(end, window.end) };
  });
}

/** Spans under a missing parent count only while the trace has no root with a duration. */
function topParts<Span extends Timed>(rows: readonly TreeRow<Span>[], tops: TreeRow<Span>[]): Part<Span>[] {
  const always = { start: -Infinity, end: Infinity };
  const isOrphaned: boolean[] = [];
  for (const { span, parent } of rows) isOrphaned.push(parent ? (isOrphaned[parent.index] ?? false) : !span);
  const rooted = tops.filter(({ index, span }) => !isOrphaned[index] && span?.durationNs);
  return lastToFinish(partsWithin(rooted.length > 0 ? rooted : tops, always), always).chain;
}

/**
 * Maps each span on the path to the stretches in which that span itself was the one waited for. They never overlap.
 * The ancestors of a span on the path are on it too, if only with no stretches.
 */
export function criticalPath<Span extends Timed>(rows: readonly TreeRow<Span>[]): Map<TreeRow<Span>, Interval[]> {
  const waiters: Waiter<Span>[] = [];
  const climbs: Climbs<Span> = new Map();
  for (const row of rows) waiters.push(waiterOf(row, waiters, climbs));
  const awaitedBy = groupBy(rows, ({ index }) => waiters[index]);
  const pending = topParts(rows, awaitedBy.get(TRACE) ?? []);
  const path = new Map<TreeRow<Span>, Interval[]>();
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { chain, gaps } = lastToFinish(partsWithin(awaitedBy.get(part.row) ?? [], part), part);
    path.set(part.row, gaps);
    for (let above = part.row.parent; above?.span && !path.has(above); above = above.parent) path.set(above, []);
    for (const child of chain) pending.push(child);
  }
  return path;
}

/** The spans with time of their own on the path, the most first. */
export function timeOnPath<Span>(path: Map<TreeRow<Span>, Interval[]>): { row: TreeRow<Span>; ns: number }[] {
  return Array.from(path, ([row, stretches]) => ({ row, ns: totalLength(stretches) }))
    .filter(({ ns }) => ns > 0)
    .sort((a, b) => b.ns - a.ns || a.row.index - b.row.index);
}

/** How long the trace went on after the last work that it waited for. Under a tenth of it counts as nothing. */
export function backgroundNs(path: Map<unknown, Interval[]>, traceNs: number): number {
  const end = [...path.values()].flat().reduce((last, stretch) => Math.max(last, stretch.end), 0);
  return end > 0 && traceNs - end > traceNs * OVERRUN_TOLERANCE ? traceNs - end : 0;
}
