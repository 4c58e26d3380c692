import type { TreeRow } from './span-tree';
import { operationId } from './trace-breakdown';
import type { Named } from './trace-breakdown';

/** The spans that the same chain of operations led to. */
export interface Frame<Span> {
  parent?: Frame<Span>;
  depth: number;
  service: string;
  name: string;
  count: number;
  errors: number;
  selfNs: number;
  /** The left edge, on an axis of summed time. */
  startNs: number;
  /** Its self time and that of all below it. Parallel work adds up, so this can exceed the spans' durations. */
  totalNs: number;
  slowest: TreeRow<Span>;
}

export interface Flame<Span> {
  /** The frames at each depth, from left to right. */
  levels: Frame<Span>[][];
  totalNs: number;
  /** The frame of each row. A missing parent has none. */
  frameOf: (Frame<Span> | undefined)[];
}

function mergeRows<Span extends Named>(
  rows: readonly TreeRow<Span>[],
  selfNs: readonly number[],
): Omit<Flame<Span>, 'totalNs'> {
  const levels: Frame<Span>[][] = [];
  const frameOf: Flame<Span>['frameOf'] = [];
  const byPath = new Map<string, Frame<Span>>();
  const numbers = new Map<Frame<Span> | undefined, number>();
  for (const row of rows) {
    if (!row.span) continue;
    const { service, name, status, durationNs } = row.span;
    const parent = row.parent && frameOf[row.parent.index];
    const path = `${numbers.get(parent)}/${operationId(row.span)}`;
    let frame = byPath.get(path);
    if (!frame) {
      const depth = parent ? parent.depth + 1 : 0;
      frame = { parent, depth, service, name, count: 0, errors: 0, selfNs: 0, startNs: 0, totalNs: 0, slowest: row };
      byPath.set(path, frame);
      numbers.set(frame, numbers.size);
      (levels[depth] ??= []).push(frame);
    }
    frameOf[row.index] = frame;
    frame.count++;
    if (status === 'error') frame.errors++;
    frame.selfNs += selfNs[row.index] ?? 0;
    if (durationNs > (frame.slowest.span?.durationNs ?? 0)) frame.slowest = row;
  }
  return { levels, frameOf };
}

/** Merges the siblings of one operation, and puts the widest first. */
export function layOutFlame<Span extends Named>(
  rows: readonly TreeRow<Span>[],
  selfNs: readonly number[],
): Flame<Span> {
  const { levels, frameOf } = mergeRows(rows, selfNs);
  for (const frame of levels.toReversed().flat()) {
    frame.totalNs += frame.selfNs;
    if (frame.parent) frame.parent.totalNs += frame.totalNs;
  }
  const nextStart = new Map<Frame<Span> | undefined, number>();
  for (const level of levels) {
    for (const frame of level.sort((a, b) => b.totalNs - a.totalNs)) {
      frame.startNs = nextStart.get(frame.parent) ?? frame.parent?.startNs ?? 0;
      nextStart.set(frame.parent, frame.startNs + frame.totalNs);
    }
    level.sort((a, b) => a.startNs - b.startNs);
  }
  return { levels, frameOf, totalNs: nextStart.get(undefined) ?? 0 };
}
