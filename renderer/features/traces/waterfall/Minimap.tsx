import { useCallback, useState, type PointerEvent, type ReactNode } from 'react';
import type { Interval } from '../../../../electron/features/traces/analysis/span-timing';
import { Canvas, type Surface } from '../Canvas';
import type { TraceModel } from '../trace-model';
import type { Zoom } from '../trace-params';
import { spanColor } from './SpanBar';

/** A shorter drag, as a share of the width, is a click. */
const LEAST_DRAG = 0.005;

function drawSpans({ context, width, height, color }: Surface, { rows, failed, durationNs }: TraceModel): void {
  const scale = width / Math.max(1, durationNs);
  const pitch = Math.min(4, (height - 4) / rows.length);
  let last = { left: 0, right: 0, top: -1 };
  // Failures go on top. Where many rows share a line of pixels, those that would add nothing to it are skipped.
  for (const pass of [rows, failed]) {
    for (const { span, index } of pass) {
      if (!span) continue;
      const left = Math.min(width - 2, Math.floor(span.offsetNs * scale));
      const right = left + Math.max(2, Math.round(span.durationNs * scale));
      const top = 2 + Math.floor(index * pitch);
      if (top === last.top && left >= last.left && right <= last.right) continue;
      last = { left, right, top };
      context.fillStyle = color(spanColor(span));
      context.fillRect(left, top, right - left, Math.max(1, Math.floor(pitch - 0.5)));
    }
    last.top = -1;
  }
}

/** The whole trace in small. Dragging zooms to a range, and a click moves the range there. */
export function Minimap({ trace, zoom }: { trace: TraceModel; zoom: Zoom }): ReactNode {
  const { view, whole } = zoom;
  const [drag, setDrag] = useState<{ from: number; to: number }>();
  const draw = useCallback((surface: Surface) => drawSpans(surface, trace), [trace]);
  const dragged: Interval | undefined = drag && {
    start: Math.min(drag.from, drag.to),
    end: Math.max(drag.from, drag.to),
  };

  function timeAt({ currentTarget, clientX }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, Math.min(1, (clientX - left) / width)) * whole.end;
  }
  function begin(event: PointerEvent): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setDrag({ from: timeAt(event), to: timeAt(event) });
  }
  function finish(): void {
    setDrag(undefined);
    if (!dragged) return;
    const half = (view.end - view.start) / 2;
    const isClick = dragged.end - dragged.start < LEAST_DRAG * whole.end;
    zoom.show(isClick ? { start: dragged.start - half, end: dragged.start + half } : dragged);
  }

  const shown = dragged ?? (zoom.isZoomed ? view : undefined);
  const percent = (time: number): string => `${(100 * time) / whole.end}%`;
  return (
    <div
      className="minimap"
      role="img"
      aria-label="Minimap"
      title="Drag to zoom, double-click to see it all"
      onPointerDown={begin}
      onPointerMove={(event) => drag && setDrag({ ...drag, to: timeAt(event) })}
      onPointerUp={finish}
      onPointerCancel={() => setDrag(undefined)}
      onDoubleClick={() => zoom.show(whole)}
    >
      <Canvas draw={draw} />
      {shown && <span style={{ left: percent(shown.start), width: percent(shown.end - shown.start) }} />}
    </div>
  );
}
