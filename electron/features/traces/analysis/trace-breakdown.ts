/** A trace summed up: by operation, and by what made it fail. */
import type { Timed } from './span-timing';
import type { TreeRow } from './span-tree';

export interface Named extends Timed {
  service: string;
  name: string;
  status: string;
}

/** The spans of one service that share a name. */
export interface Operation<Span> {
  id: string;
  service: string;
  name: string;
  count: number;
  errors: number;
  /** Time in a span that is inside another of the same operation counts once. */
  totalNs: number;
  selfNs: number;
  criticalNs: number;
  slowest: TreeRow<Span>;
  slowestNs: number;
}

export const operationId = ({ service, name }: Named): string => `${service.length}:${service}${name}`;

/** `selfNs` and `criticalNs` give a row's self time, and its own time on the critical path. */
export function timeByOperation<Span extends Named>(
  rows: readonly TreeRow<Span>[],
  selfNs: (row: TreeRow<Span>) => number,
  criticalNs: (row: TreeRow<Span>) => number,
): Operation<Span>[] {
  const operations = new Map<string, Operation<Span> & { nestedUntil: number }>();
  for (const row of rows) {
    if (!row.span) continue;
    const { service, name, durationNs, status } = row.span;
    const id = operationId(row.span);
    let sums = operations.get(id);
    if (!sums) {
      sums = {
        id,
        service,
        name,
        count: 0,
        errors: 0,
        totalNs: 0,
        selfNs: 0,
        criticalNs: 0,
        slowest: row,
        slowestNs: durationNs,
        nestedUntil: -1,
      };
      operations.set(id, sums);
    }
    sums.count++;
    if (status === 'error') sums.errors++;
    sums.selfNs += selfNs(row);
    sums.criticalNs += criticalNs(row);
    if (durationNs > sums.slowestNs) [sums.slowest, sums.slowestNs] = [row, durationNs];
    if (row.index <= sums.nestedUntil) continue;
    sums.totalNs += durationNs;
    sums.nestedUntil = row.index + row.descendants;
  }
  return [...operations.values()];
}

/**
 * Where a failure began. From the outermost failed span, it goes down to the failed descendant that ended last, since
 * earlier ones were retried or got over, until no failure is left below. A failure under a missing parent counts as
 * lying below an earlier one.
 */
export function failureOrigin<Span extends Named>(rows: readonly TreeRow<Span>[]): TreeRow<Span> | undefined {
  const endOf = ({ span }: TreeRow<Span>): number => (span ? span.offsetNs + span.durationNs : 0);
  const lastBelow = new Map<TreeRow<Span> | undefined, TreeRow<Span>>();
  const failedAncestors: TreeRow<Span>[] = [];
  let isOrphaned = false;
  for (const row of rows) {
    if (row.depth === 0) isOrphaned = !row.span;
    if (row.span?.status !== 'error') continue;
    const ancestorAt = failedAncestors.findLastIndex(({ index, descendants }) => row.index <= index + descendants);
    const ancestor = failedAncestors[ancestorAt];
    failedAncestors.splice(ancestorAt + 1, Infinity, row);
    const rival = lastBelow.get(ancestor);
    if (!rival || endOf(row) >= endOf(rival) || (isOrphaned && !ancestor)) lastBelow.set(ancestor, row);
  }
  let origin: TreeRow<Span> | undefined;
  while (lastBelow.has(origin)) origin = lastBelow.get(origin);
  return origin;
}

/** The span that most likely caused the failure. A failed call often says nothing, while its caller has the exception. */
export function likelyCause<Span extends Named & { failure?: string }>(
  rows: readonly TreeRow<Span>[],
): TreeRow<Span> | undefined {
  const origin = failureOrigin(rows);
  for (let row = origin; row?.span && row.span.service === origin?.span?.service; row = row.parent) {
    if (row.span.failure) return row;
  }
  return origin;
}
