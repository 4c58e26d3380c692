/** Spans as stretches of time. */
import type { TreeRow } from './span-tree';

export interface Timed {
  offsetNs: number;
  durationNs: number;
  kind?: string;
  status?: string;
}

/** In nanoseconds from the trace's start. */
export interface Interval {
  start: number;
  end: number;
}

export const intervalOf = ({ offsetNs, durationNs }: Timed): Interval => ({
  start: offsetNs,
  end: offsetNs + durationNs,
});

export const totalLength = (intervals: readonly Interval[] = []): number =>
  intervals.reduce((sum, { start, end }) => sum + end - start, 0);

/** For each row, the time in which its span ran and none of its children did. A missing parent has none. */
export function selfTimes(rows: readonly TreeRow<Timed>[]): number[] {
  const times = rows.map(({ span }) => span?.durationNs ?? 0);
  // Siblings come by start time, so the overlap with earlier ones is all before one point.
  const coveredUntil = rows.map(({ span }) => span?.offsetNs ?? 0);
  for (const { span, parent } of rows) {
    if (!span || !parent?.span) continue;
    const start = Math.max(span.offsetNs, coveredUntil[parent.index] ?? 0);
    const end = Math.min(intervalOf(span).end, intervalOf(parent.span).end);
    if (end <= start) continue;
    times[parent.index] = (times[parent.index] ?? 0) - (end - start);
    coveredUntil[parent.index] = end;
  }
  return times;
}
