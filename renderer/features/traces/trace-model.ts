import type { TraceFinding } from '../../../electron/features/findings/contract';
import { criticalPath } from '../../../electron/features/traces/analysis/critical-path';
import type { FoldedRow, FoldedTree } from '../../../electron/features/traces/analysis/folding';
import { selfTimes, totalLength, type Interval } from '../../../electron/features/traces/analysis/span-timing';
import { buildSpanTree } from '../../../electron/features/traces/analysis/span-tree';
import {
  likelyCause,
  timeByOperation,
  type Operation,
} from '../../../electron/features/traces/analysis/trace-breakdown';
import type { SpanRow, TraceResponse } from '../../../electron/features/traces/contract';
import type { SpanTreeRow } from './span-warnings';

/** A trace with all that its views share, worked out once. */
export interface TraceModel extends Omit<TraceResponse, 'spans'> {
  name: string;
  spanCount: number;
  rows: SpanTreeRow[];
  /** By row index. */
  selfNs: number[];
  path: Map<SpanTreeRow, Interval[]>;
  operations: Operation<SpanRow>[];
  failed: SpanTreeRow[];
  origin?: SpanTreeRow;
}

/** What each of a trace's tabs is given. */
export interface TraceTabProps {
  trace: TraceModel;
  selected?: SpanTreeRow;
  /** The rows that the text to find leads to; absent when there is none. */
  found?: ReadonlySet<SpanTreeRow>;
  folding: Folding;
  findings: TraceFinding[];
}

/** The waterfall's rows. */
export interface Folding extends FoldedTree {
  /** The selected span's row, or the row of repeats that was chosen. */
  chosen?: FoldedRow;
}

export const spanName = ({ name }: { name: string }): string => name.slice(0, 300).toWellFormed() || 'Unnamed span';

export function formatShare(part: number, whole: number): string {
  const percent = whole > 0 ? (100 * part) / whole : 0;
  return percent > 0 && percent < 1 ? '<1%' : `${Math.round(percent)}%`;
}

export function modelOf({ spans, ...trace }: TraceResponse): TraceModel {
  const rows = buildSpanTree(spans);
  const selfNs = selfTimes(rows);
  const path = criticalPath(rows);
  const root = rows.find(({ span, depth }) => span && depth === 0)?.span ?? spans[0];
  return {
    ...trace,
    name: spanName(root ?? { name: '' }),
    spanCount: spans.length,
    rows,
    selfNs,
    path,
    operations: timeByOperation(
      rows,
      (row) => selfNs[row.index] ?? 0,
      (row) => totalLength(path.get(row)),
    ),
    failed: rows.filter(({ span }) => span?.status === 'error'),
    origin: likelyCause(rows),
  };
}
