import {
  useCallback,
  useEffect,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
} from 'react';
import { layOutFlame, type Flame } from '../../../../electron/features/traces/analysis/flame';
import type { SpanRow } from '../../../../electron/features/traces/contract';
import { setParams, useParam } from '../../../state/location';
import { formatDuration, plural } from '../../../ui/format';
import { ServiceName } from '../../common/values/ValueMenu';
import { Canvas, type Surface } from '../Canvas';
import { formatShare, spanName, type TraceTabProps } from '../trace-model';
import { selectSpan } from '../trace-params';
import { drawFlame, FRAME_HEIGHT, type SpanFrame } from './draw-flame';

const focusOn = (frame?: SpanFrame): void => setParams({ focus: frame?.slowest.id });

function neighbour({ levels }: Flame<SpanRow>, from: SpanFrame | undefined, key: string): SpanFrame | undefined {
  if (!from) return levels[0]?.[0];
  if (key === 'ArrowUp') return from.parent;
  if (key === 'ArrowDown') return levels[from.depth + 1]?.find(({ parent }) => parent === from);
  const level = levels[from.depth] ?? [];
  return level[level.indexOf(from) + (key === 'ArrowLeft' ? -1 : 1)];
}

function Caption({ frame, totalNs }: { frame?: SpanFrame; totalNs: number }): ReactNode {
  if (!frame) return 'Width is time summed over spans, so parallel work adds up. Double-click or press Enter to zoom.';
  return (
    <>
      <strong className="truncate">{spanName(frame)}</strong>
      <ServiceName service={frame.service} />
      {formatDuration(frame.totalNs)} ({formatShare(frame.totalNs, totalNs)}) · {formatDuration(frame.selfNs)} self ·{' '}
      {plural(frame.count, 'span')}
    </>
  );
}

/** Selecting a frame selects the slowest of its spans. */
export function FlameGraph({ trace, selected: row, found: foundRows }: TraceTabProps): ReactNode {
  const flame = useMemo(() => layOutFlame(trace.rows, trace.selfNs), [trace]);
  const focusId = useParam('focus');
  const focus = useMemo(() => flame.frameOf[trace.rows.findIndex(({ id }) => id === focusId)], [flame, trace, focusId]);
  const view = useMemo(() => focus ?? { startNs: 0, totalNs: flame.totalNs }, [focus, flame]);
  const found = useMemo(
    () => foundRows && new Set([...foundRows].map(({ index }) => flame.frameOf[index])),
    [foundRows, flame],
  );
  const selected = row && flame.frameOf[row.index];
  const [hovered, setHovered] = useState<SpanFrame>();
  const [scrollTop, setScrollTop] = useState(0);
  const draw = useCallback(
    (surface: Surface) => drawFlame(surface, { flame, view, scrollTop, selected, found }),
    [flame, view, scrollTop, selected, found],
  );

  const selectedLevel = useRef<HTMLDivElement>(null);
  useEffect(() => void selectedLevel.current?.scrollIntoView({ block: 'nearest' }), [selected?.depth]);

  function frameAt({ currentTarget, clientX, clientY }: MouseEvent): SpanFrame | undefined {
    const { left, top, width } = currentTarget.getBoundingClientRect();
    const at = view.startNs + ((clientX - left) / width) * view.totalNs;
    const level = flame.levels[Math.floor((clientY - top + scrollTop) / FRAME_HEIGHT)];
    return level?.find(({ startNs, totalNs }) => startNs <= at && at < startNs + totalNs);
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Enter') focusOn(selected === focus ? undefined : selected);
    if (!event.key.startsWith('Arrow') || event.altKey || event.metaKey) return;
    event.preventDefault();
    setHovered(undefined);
    selectSpan(neighbour(flame, selected, event.key)?.slowest);
  }

  return (
    <div className="pane">
      <div className="flame-caption inline">
        <span className="inline spacer" role="status">
          <Caption frame={hovered ?? selected} totalNs={flame.totalNs} />
        </span>
        {focus && (
          <button type="button" className="link" onClick={() => focusOn(undefined)}>
            Zoom out
          </button>
        )}
      </div>
      <div className="flame">
        <Canvas draw={draw} />
        <div
          className="flame-scroller"
          role="application"
          aria-label="Flame graph"
          tabIndex={0}
          onKeyDown={onKeyDown}
          onScroll={({ currentTarget }) => setScrollTop(currentTarget.scrollTop)}
          onMouseMove={(event) => setHovered(frameAt(event))}
          onMouseLeave={() => setHovered(undefined)}
          onClick={(event) => selectSpan(frameAt(event)?.slowest, { replace: false })}
          onDoubleClick={(event) => focusOn(frameAt(event))}
        >
          <div
            style={{ height: flame.levels.length * FRAME_HEIGHT, paddingTop: (selected?.depth ?? 0) * FRAME_HEIGHT }}
          >
            <div ref={selectedLevel} style={{ height: FRAME_HEIGHT }} />
          </div>
        </div>
      </div>
    </div>
  );
}
