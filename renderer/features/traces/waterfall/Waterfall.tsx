import './waterfall.css';
import { ChevronsDownUp, ChevronsUpDown, Layers, MoveHorizontal, Route, ZoomIn, ZoomOut } from 'lucide-react';
import { useMemo, type CSSProperties, type KeyboardEvent, type ReactNode } from 'react';
import { findingsByRow } from '../../../../electron/features/findings/analysis/placement';
import type { LogRow } from '../../../../electron/features/logs/contract';
import type { FoldedRow } from '../../../../electron/features/traces/analysis/folding';
import { visibleRows } from '../../../../electron/features/traces/analysis/span-tree';
import { searchTerm } from '../../../../electron/store/search/syntax/terms';
import { setParams, useParam } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { Button, IconButton } from '../../../ui/controls/controls';
import { plural } from '../../../ui/format';
import { VirtualList } from '../../../ui/lists/VirtualList';
import { useShortcut } from '../../../ui/shortcuts';
import type { SpanTreeRow } from '../span-warnings';
import type { TraceTabProps } from '../trace-model';
import { selectSpan, useFolds, useZoom, type Zoom } from '../trace-params';
import { useShowsWrappers } from './folded-rows';
import { Minimap } from './Minimap';
import { SpanBar } from './SpanBar';
import { SpanLabel } from './SpanLabel';
import { axisTicks } from './time-axis';

const TICKS = 6;
const LOGS_MARKED = 2000;
const ROW_HEIGHT = 26;
/** The header, and a little air below the last row. */
const FRAME_HEIGHT = 57 + 10;

/** The pixels in which no row needs scrolling to. */
export const waterfallHeight = (rows: number): number => FRAME_HEIGHT + rows * ROW_HEIGHT;

function useLogsBySpan(traceId: string): Map<string, LogRow[]> {
  const params = { q: searchTerm('trace_id', '=', traceId), limit: LOGS_MARKED };
  const { data } = useApi('GET /api/logs', { params, follows: 'logs' });
  return useMemo(() => {
    const bySpan = new Map<string, LogRow[]>();
    for (const log of data?.logs ?? []) bySpan.set(log.spanId, [...(bySpan.get(log.spanId) ?? []), log]);
    return bySpan;
  }, [data]);
}

function ZoomButtons({ zoom, selected }: { zoom: Zoom; selected?: SpanTreeRow }): ReactNode {
  const { view, whole, isZoomed } = zoom;
  const [middle, length] = [(view.start + view.end) / 2, view.end - view.start];
  const around = (time: number, width: number): void =>
    zoom.show({ start: time - width / 2, end: time + width / 2 }, { replace: true });
  const span = selected?.span;
  const spanMiddle = span ? span.offsetNs + span.durationNs / 2 : middle;
  const zoomIn = (): void => around(spanMiddle > view.start && spanMiddle < view.end ? spanMiddle : middle, length / 2);
  const zoomOut = (): void => around(middle, length * 2);
  useShortcut('+', 'Zoom in', zoomIn);
  useShortcut('-', 'Zoom out', zoomOut);
  useShortcut('[', 'Pan to earlier', () => around(middle - length / 4, length));
  useShortcut(']', 'Pan to later', () => around(middle + length / 4, length));
  useShortcut('z', 'Zoom to the selected span', () => span && around(spanMiddle, span.durationNs * 1.1));
  useShortcut('0', 'Show the whole trace', () => zoom.show(whole));
  return (
    <>
      <IconButton icon={ZoomIn} label="Zoom in" onClick={zoomIn} />
      <IconButton icon={ZoomOut} label="Zoom out" disabled={!isZoomed} onClick={zoomOut} />
      <IconButton
        icon={MoveHorizontal}
        label="Show the whole trace"
        disabled={!isZoomed}
        onClick={() => zoom.show(whole)}
      />
    </>
  );
}

function PathSwitch({ isOn }: { isOn: boolean }): ReactNode {
  const flip = (): void => setParams({ only: isOn ? undefined : 'critical' });
  useShortcut('c', 'Show only the critical path', flip);
  const title = 'Bars are solid where they are on the critical path. Click to hide the spans that are not.';
  return (
    <Button icon={Route} aria-label="Critical path only" aria-pressed={isOn} title={title} onClick={flip}>
      <span className="optional">Critical path</span>
    </Button>
  );
}

function WrapperSwitch({ count }: { count: number }): ReactNode {
  const isOn = useShowsWrappers();
  const flip = (): void => setParams({ wrappers: isOn ? undefined : 'shown' });
  useShortcut('h', 'Show or hide trivial wrapper spans', flip);
  if (count === 0) return null;
  const title = `Middleware and other wrappers that neither failed nor took time of their own. Click to ${isOn ? 'hide' : 'show'} them.`;
  return (
    <Button icon={Layers} aria-pressed={isOn} title={title} onClick={flip}>
      <span>
        {plural(count, 'wrapper')} <span className="optional">{isOn ? 'shown' : 'hidden'}</span>
      </span>
    </Button>
  );
}

function Legend(): ReactNode {
  return (
    <div className="waterfall-legend" aria-hidden>
      <i className="solid" /> critical <i /> other <span className="span-mark event" /> event{' '}
      <span className="span-mark log" /> log
    </div>
  );
}

export function Waterfall({ trace, selected, found, folding, findings }: TraceTabProps): ReactNode {
  const { path } = trace;
  const { rows, chosen } = folding;
  const zoom = useZoom(trace.durationNs);
  const logs = useLogsBySpan(trace.traceId);
  const findingsOf = useMemo(() => findingsByRow(findings), [findings]);
  const { collapsed, toggle, collapseAll, expandAll } = useFolds(rows, chosen);
  const isPathOnly = useParam('only') === 'critical';
  const kept = isPathOnly ? chosen : undefined;
  const shown = useMemo(() => {
    const open = visibleRows(rows, collapsed);
    const isKept = (row: FoldedRow): boolean =>
      row === kept || row.members.some((each) => path.has(each) || !each.span);
    return isPathOnly ? open.filter(isKept) : open;
  }, [rows, collapsed, isPathOnly, path, kept]);
  const deepest = useMemo(() => rows.reduce((most, row) => Math.max(most, row.depth), 1), [rows]);
  const canOpen = (row: FoldedRow): boolean => row.descendants > 0 || row.repeats !== undefined;
  const isOpen = (row: FoldedRow): boolean => row.repeats?.isUnfolded ?? (canOpen(row) && !collapsed.has(row.id));

  function onRowKey({ key }: KeyboardEvent, row: FoldedRow): void {
    if (key === 'ArrowRight' && canOpen(row) && !isOpen(row)) toggle(row);
    else if (key === 'ArrowLeft' && isOpen(row)) toggle(row);
    else if (key === 'ArrowLeft') selectSpan(row.parent);
  }

  const ticks = axisTicks(zoom.view, TICKS);
  const header = (
    <>
      <div className="waterfall-tools">
        <PathSwitch isOn={isPathOnly} />
        <WrapperSwitch count={folding.trivialWrappers} />
        <span className="spacer" />
        <IconButton icon={ChevronsDownUp} label="Collapse all" onClick={collapseAll} />
        <IconButton icon={ChevronsUpDown} label="Expand all" onClick={expandAll} />
        <ZoomButtons zoom={zoom} selected={selected} />
      </div>
      <Minimap trace={trace} zoom={zoom} />
      <Legend />
      <div className="waterfall-track waterfall-axis">
        {ticks
          .filter(({ place }) => place < 0.88)
          .map(({ place, label }) => (
            <span key={place} style={{ left: `${place * 100}%` }}>
              {label}
            </span>
          ))}
      </div>
    </>
  );
  const style = { '--tick': `${(ticks[1]?.place ?? 1) * 100}%`, '--deepest': deepest } as CSSProperties;
  return (
    <div className="pane" style={style}>
      <VirtualList
        label="Spans"
        role="tree"
        className="waterfall"
        header={header}
        rows={shown}
        rowHeight={ROW_HEIGHT}
        rowId={(row) => row.id}
        rowAria={(row) => ({
          'aria-level': row.depth + 1,
          'aria-expanded': canOpen(row) ? isOpen(row) : undefined,
        })}
        renderRow={(row) => (
          <>
            <SpanLabel
              row={row}
              isOpen={isOpen(row)}
              isFound={!row.repeats && (found?.has(row.members[0]) ?? false)}
              findings={findingsOf(row)}
              onToggle={() => toggle(row)}
            />
            <SpanBar row={row} trace={trace} view={zoom.view} logs={logs} />
          </>
        )}
        selectedId={chosen?.id}
        onSelect={selectSpan}
        onRowKey={onRowKey}
      />
    </div>
  );
}
