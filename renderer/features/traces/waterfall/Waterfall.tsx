import './waterfall.css';
import { ChevronsDownUp, ChevronsUpDown, Maximize2, Route, ZoomIn, ZoomOut } from 'lucide-react';
import { useMemo, type CSSProperties, type KeyboardEvent, type ReactNode } from 'react';
import type { LogRow } from '../../../../electron/features/logs/contract';
import { visibleRows } from '../../../../electron/features/traces/analysis/span-tree';
import { searchTerm } from '../../../../electron/store/search/syntax/terms';
import { setParams, useParam } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { Button, IconButton } from '../../../ui/controls/controls';
import { VirtualList } from '../../../ui/lists/VirtualList';
import { useShortcut } from '../../../ui/shortcuts';
import type { SpanTreeRow } from '../span-warnings';
import type { TraceTabProps } from '../trace-model';
import { selectSpan, useFolds, useZoom, type Zoom } from '../trace-params';
import { Minimap } from './Minimap';
import { SpanBar } from './SpanBar';
import { SpanLabel } from './SpanLabel';
import { axisTicks } from './time-axis';

const TICKS = 6;
const LOGS_MARKED = 2000;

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
      <IconButton icon={Maximize2} label="Show the whole trace" disabled={!isZoomed} onClick={() => zoom.show(whole)} />
    </>
  );
}

function PathSwitch({ isOn }: { isOn: boolean }): ReactNode {
  const flip = (): void => setParams({ only: isOn ? undefined : 'critical' });
  useShortcut('c', 'Show only the critical path', flip);
  const title = 'Bars are solid where they are on the critical path. Click to hide the spans that are not.';
  return (
    <Button icon={Route} aria-pressed={isOn} title={title} onClick={flip}>
      Critical path only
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

export function Waterfall({ trace, selected, found }: TraceTabProps): ReactNode {
  const { rows, path } = trace;
  const zoom = useZoom(trace.durationNs);
  const logs = useLogsBySpan(trace.traceId);
  const { collapsed, toggle, collapseAll, expandAll } = useFolds(rows, selected);
  const isPathOnly = useParam('only') === 'critical';
  const offPath = isPathOnly && selected && !path.has(selected) ? selected : undefined;
  const shown = useMemo(() => {
    const open = visibleRows(rows, collapsed);
    return isPathOnly ? open.filter((row) => path.has(row) || !row.span || row === offPath) : open;
  }, [rows, collapsed, isPathOnly, path, offPath]);
  const deepest = useMemo(() => rows.reduce((most, row) => Math.max(most, row.depth), 1), [rows]);
  const isOpen = (row: SpanTreeRow): boolean => row.descendants > 0 && !collapsed.has(row.id);

  function onRowKey({ key }: KeyboardEvent, row: SpanTreeRow): void {
    if (key === 'ArrowRight' && collapsed.has(row.id)) toggle(row);
    else if (key === 'ArrowLeft' && isOpen(row)) toggle(row);
    else if (key === 'ArrowLeft') selectSpan(row.parent);
  }

  const ticks = axisTicks(zoom.view, TICKS);
  const header = (
    <>
      <div className="waterfall-tools">
        <PathSwitch isOn={isPathOnly} />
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
        rowHeight={26}
        rowId={(row) => row.id}
        rowAria={(row) => ({
          'aria-level': row.depth + 1,
          'aria-expanded': row.descendants > 0 ? isOpen(row) : undefined,
        })}
        renderRow={(row) => (
          <>
            <SpanLabel row={row} isOpen={isOpen(row)} isFound={found?.has(row) ?? false} onToggle={() => toggle(row)} />
            <SpanBar row={row} trace={trace} view={zoom.view} logs={row.span && logs.get(row.span.spanId)} />
          </>
        )}
        selectedId={selected?.id}
        onSelect={selectSpan}
        onRowKey={onRowKey}
      />
    </div>
  );
}
