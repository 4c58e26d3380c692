/** The state of an open trace, as it is kept in the URL. */
import { useMemo } from 'react';
import type { FoldedRow } from '../../../electron/features/traces/analysis/folding';
import type { Interval } from '../../../electron/features/traces/analysis/span-timing';
import { setParams, useParam } from '../../state/location';

/** These mean nothing in another trace. The tab and the text to find go along. */
const OF_ONE_TRACE = {
  span: undefined,
  zoom: undefined,
  fold: undefined,
  unfold: undefined,
  focus: undefined,
  why: undefined,
};

const LEAST_ZOOM_NS = 10;

export function showTrace(traceId: string | undefined, how?: { replace: boolean }): void {
  setParams({ trace: traceId, ...OF_ONE_TRACE, ...(!traceId && { full: undefined }) }, how);
}

/** The explanation takes the place of an open trace. */
export const explainTraces = (subject: string): void =>
  setParams({ explain: subject, trace: undefined, ...OF_ONE_TRACE });

export function selectSpan(row: { id: string } | undefined, how = { replace: true }): void {
  if (row) setParams({ span: row.id }, how);
}

export interface Zoom {
  /** The part of the trace that the waterfall shows. */
  view: Interval;
  whole: Interval;
  isZoomed: boolean;
  /** A range that sticks out of the trace is moved back into it. */
  show: (range: Interval, how?: { replace: boolean }) => void;
}

export function useZoom(durationNs: number): Zoom {
  const param = useParam('zoom');
  return useMemo(() => {
    const whole = { start: 0, end: Math.max(1, durationNs) };
    const [start = 0, end = 0] = param.split('-').map(Number);
    const isZoomed = start < end && end <= whole.end;
    const show: Zoom['show'] = (range, how) => {
      const length = Math.max(LEAST_ZOOM_NS, Math.round(range.end - range.start));
      const from = Math.round(Math.max(0, Math.min(range.start, whole.end - length)));
      setParams({ zoom: length < whole.end ? `${from}-${from + length}` : undefined }, how);
    };
    return { view: isZoomed ? { start, end } : whole, whole, isZoomed, show };
  }, [param, durationNs]);
}

/** Stands for every row below the roots, or every row of repeats, so that the URL lists only the exceptions. */
export const ALL = 'all';

export function useListParam(name: 'fold' | 'unfold'): ReadonlySet<string> {
  const param = useParam(name);
  return useMemo(() => new Set(param.split('.').filter(Boolean)), [param]);
}

function toggled(listed: ReadonlySet<string>, id: string): string {
  const next = new Set(listed);
  if (!next.delete(id)) next.add(id);
  return [...next].join('.');
}

interface Folds {
  collapsed: ReadonlySet<string>;
  /** Collapses or expands a span's row, and folds or unfolds repeats. */
  toggle: (row: FoldedRow) => void;
  collapseAll: () => void;
  expandAll: () => void;
}

/** The ancestors of the selected row are always open. */
export function useFolds(rows: FoldedRow[], selected?: FoldedRow): Folds {
  const [listed, unfolded] = [useListParam('fold'), useListParam('unfold')];
  const revealed = listed.size > 0 ? selected : undefined;
  const collapsed = useMemo(() => {
    const folded = rows.filter((row) => row.descendants > 0 && isCollapsed(row, listed) && !isInside(revealed, row));
    return new Set(folded.map(({ id }) => id));
  }, [rows, listed, revealed]);

  function toggleRepeats(foldId: string): void {
    const top = rows.find(({ id }) => id === foldId);
    const isSelectionInside = top && isInside(selected, top);
    setParams({ unfold: toggled(unfolded, foldId), ...(isSelectionInside && { span: foldId }) }, { replace: true });
  }
  function toggle(row: FoldedRow): void {
    if (row.repeats) return toggleRepeats(row.repeats.foldId);
    const isHeldOpen = isCollapsed(row, listed) && !collapsed.has(row.id);
    const changes = {
      ...(!isHeldOpen && { fold: toggled(listed, row.id) }),
      ...(isInside(selected, row) && { span: row.id }),
    };
    setParams(changes, { replace: true });
  }
  return {
    collapsed,
    toggle,
    collapseAll: () => setParams({ fold: ALL, unfold: undefined }, { replace: true }),
    expandAll: () => setParams({ fold: undefined, unfold: ALL }, { replace: true }),
  };
}

function isCollapsed({ id, depth, repeats }: FoldedRow, listed: ReadonlySet<string>): boolean {
  if (repeats) return listed.has(ALL) && !repeats.isUnfolded;
  return (listed.has(ALL) && depth > 0) !== listed.has(id);
}

function isInside(row: FoldedRow | undefined, { index, descendants }: FoldedRow): boolean {
  return row !== undefined && row.index > index && row.index <= index + descendants;
}
