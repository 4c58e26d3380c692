/** The state of an open trace, as it is kept in the URL. */
import { useMemo } from 'react';
import type { Interval } from '../../../electron/features/traces/analysis/span-timing';
import { setParams, useParam } from '../../state/location';
import type { SpanTreeRow } from './span-warnings';

/** These mean nothing in another trace. The tab and the text to find go along. */
const OF_ONE_TRACE = { span: undefined, zoom: undefined, fold: undefined, focus: undefined, why: undefined };

const LEAST_ZOOM_NS = 10;

export function showTrace(traceId: string | undefined, how?: { replace: boolean }): void {
  setParams({ trace: traceId, ...OF_ONE_TRACE }, how);
}

/** The explanation takes the place of an open trace. */
export const explainTraces = (subject: string): void =>
  setParams({ explain: subject, trace: undefined, ...OF_ONE_TRACE });

export function selectSpan(row: SpanTreeRow | undefined, how = { replace: true }): void {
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

/** Stands for every row below the roots, so that the URL lists only the exceptions. */
const ALL = 'all';

interface Folds {
  collapsed: ReadonlySet<string>;
  toggle: (row: SpanTreeRow) => void;
  collapseAll: () => void;
  expandAll: () => void;
}

/** The ancestors of the selected row are always open. */
export function useFolds(rows: SpanTreeRow[], selected?: SpanTreeRow): Folds {
  const param = useParam('fold');
  const listed = useMemo(() => new Set(param.split('.').filter(Boolean)), [param]);
  const revealed = listed.size > 0 ? selected : undefined;
  const collapsed = useMemo(() => {
    const folded = rows.filter((row) => row.descendants > 0 && isFolded(row, listed) && !isInside(revealed, row));
    return new Set(folded.map(({ id }) => id));
  }, [rows, listed, revealed]);

  function toggle(row: SpanTreeRow): void {
    const next = new Set(listed);
    const isHeldOpen = isFolded(row, listed) && !collapsed.has(row.id);
    if (!isHeldOpen && !next.delete(row.id)) next.add(row.id);
    setParams({ fold: [...next].join('.'), span: isInside(selected, row) ? row.id : selected?.id }, { replace: true });
  }
  return {
    collapsed,
    toggle,
    collapseAll: () => setParams({ fold: ALL }, { replace: true }),
    expandAll: () => setParams({ fold: undefined }, { replace: true }),
  };
}

function isFolded({ id, depth }: SpanTreeRow, listed: ReadonlySet<string>): boolean {
  return (listed.has(ALL) && depth > 0) !== listed.has(id);
}

function isInside(row: SpanTreeRow | undefined, { index, descendants }: SpanTreeRow): boolean {
  return row !== undefined && row.index > index && row.index <= index + descendants;
}
