import { useMemo, useRef, type ReactNode } from 'react';
import type { TraceDot } from '../../../../electron/features/traces/contract';
import type { ParamsOf } from '../../../../electron/features/contract';
import { currentParams, setParams } from '../../../state/location';
import { OVERVIEW, useSearchApi } from '../../../state/queries';
import { Plot, type PlotOptions } from '../../../ui/chart/Plot';
import { timeAxis, token, valueAxis, wholeMillis } from '../../../ui/chart/theme';
import type uPlot from '../../../ui/chart/uplot';
import { formatCount, formatDuration, formatTime } from '../../../ui/format';
import { millisToNanos } from '../../common/chart-time';
import { showTrace } from '../trace-params';

const HEIGHT = 132;
const FLOOR_NS = 1000;
const AROUND_ONE_TIME_MS = 30_000;
const REACH_PIXELS = 10;
/** A drag that is shorter than this, along one axis, leaves that axis as it is. */
const LEAST_DRAG_PIXELS = 8;

/** A logarithmic axis has no place for zero, and nanoseconds would squeeze the rest of it. */
const heightOf = ({ durationNs }: TraceDot): number => Math.max(FLOOR_NS, durationNs);

function drawDots(plot: uPlot, dots: TraceDot[]): void {
  const { ctx } = plot;
  const radius = (dots.length > plot.width / 2 ? 1.9 : 2.8) * devicePixelRatio;
  ctx.save();
  for (const failed of [false, true]) {
    ctx.fillStyle = token(failed ? 'var(--error)' : 'var(--accent-text)');
    for (const dot of dots.filter(({ hasErrors }) => hasErrors === failed)) {
      const crowd = Math.min(1, Math.log10(dot.count) / 2);
      const [x, y] = [plot.valToPos(dot.startMs, 'x', true), plot.valToPos(heightOf(dot), 'y', true)];
      ctx.globalAlpha = failed ? 0.9 : 0.45 + 0.4 * crowd;
      ctx.beginPath();
      ctx.arc(x, y, radius * (1 + crowd / 2), 0, 2 * Math.PI);
      ctx.fill();
    }
  }
  ctx.restore();
}

function dotAtCursor(plot: uPlot | undefined, dots: TraceDot[]): TraceDot | undefined {
  if (!plot) return undefined;
  const { left = 0, top = 0 } = plot.cursor;
  let nearest: { dot?: TraceDot; distance: number } = { distance: REACH_PIXELS };
  for (const dot of dots) {
    const distance = Math.hypot(plot.valToPos(dot.startMs, 'x') - left, plot.valToPos(heightOf(dot), 'y') - top);
    if (distance <= nearest.distance) nearest = { dot, distance };
  }
  return nearest.dot;
}

function narrowTo(plot: uPlot): void {
  const { left, top, width, height } = plot.select;
  const timeAt = (x: number): string => millisToNanos(plot.posToVal(x, 'x'));
  function durationAt(y: number): number {
    const nanos = Math.round(plot.posToVal(y, 'y'));
    return nanos < FLOOR_NS ? 0 : nanos;
  }
  const times = width >= LEAST_DRAG_PIXELS && { range: undefined, from: timeAt(left), to: timeAt(left + width) };
  const durations = height >= LEAST_DRAG_PIXELS && {
    minDuration: durationAt(top + height),
    maxDuration: durationAt(top),
  };
  setParams({ ...times, ...durations, explain: currentParams().explain && 'selection' });
}

function timeRange(first: number, last: number): uPlot.Range.MinMax {
  const margin = (last - first) * 0.015 || AROUND_ONE_TIME_MS;
  return wholeMillis(first - margin, last + margin);
}

/** Powers of ten, at most four of them; or 1, 2 and 5 where the range is short. */
function durationTicks(low: number, high: number): number[] {
  const powers = Array.from({ length: 20 }, (_, exponent) => 10 ** exponent);
  const factors = high / low < 30 ? [1, 2, 5] : [1];
  const ticks = powers
    .flatMap((power) => factors.map((factor) => factor * power))
    .filter((tick) => tick >= low && tick <= high);
  return ticks.filter((_, index) => index % Math.ceil(ticks.length / 4) === 0);
}

function DotTip({ dot }: { dot: TraceDot }): ReactNode {
  return (
    <>
      <strong>{formatDuration(dot.durationNs)}</strong> at {formatTime(millisToNanos(dot.startMs))}
      {dot.hasErrors && <span className="error-text"> with errors</span>}
      <p className="faint">
        {dot.count > 1 ? `Click to open the slowest of ${formatCount(dot.count)}` : 'Click to open'}
      </p>
    </>
  );
}

/** Each dot is a bin of traces. Dragging narrows the list by time, by duration or by both. */
export function DurationPlot({ bounds }: { bounds: ParamsOf<'GET /api/traces/plot'> }): ReactNode {
  const { data: answer } = useSearchApi('GET /api/traces/plot', 'spans', bounds, OVERVIEW);
  const dots = useMemo(() => answer?.dots ?? [], [answer]);
  const data = useMemo<uPlot.AlignedData>(() => [dots.map(({ startMs }) => startMs), dots.map(heightOf)], [dots]);
  // uPlot outlives a render, so its hooks read the dots from here.
  const latest = useRef<{ dots: TraceDot[]; plot?: uPlot }>({ dots });
  latest.current.dots = dots;

  const hooks: uPlot.Hooks.Defs = {
    init(plot) {
      latest.current.plot = plot;
      plot.over.addEventListener('click', () => {
        const dot = dotAtCursor(plot, latest.current.dots);
        if (dot) showTrace(dot.traceId);
      });
    },
    draw: (plot) => drawDots(plot, latest.current.dots),
    setSelect: narrowTo,
  };
  const options = (): PlotOptions => ({
    padding: [10, 22, 0, 0],
    series: [{}, { paths: () => null, points: { show: false } }],
    axes: [
      { ...timeAxis(), space: 56 },
      {
        ...valueAxis(formatDuration),
        splits: (_, __, low, high) => durationTicks(low, high),
        filter: (_, ticks) => ticks,
      },
    ],
    scales: {
      x: { range: ({ data: [times] }) => timeRange(times[0] ?? 0, times[times.length - 1] ?? 0) },
      y: { distr: 3, range: (_, low, high) => [(low || 1) / 1.8, (high || 1) * 1.8] },
    },
    cursor: { x: false, points: { show: false }, drag: { x: true, y: true, dist: 3, setScale: false } },
    plugins: [{ hooks }],
  });
  function tooltip(): ReactNode {
    const dot = dotAtCursor(latest.current.plot, dots);
    return dot && <DotTip dot={dot} />;
  }
  return (
    <div className="duration-plot" style={{ height: HEIGHT + 1 }}>
      {dots.length > 0 && (
        <Plot
          label="Duration over time"
          height={HEIGHT}
          data={data}
          options={options}
          optionsKey=""
          tooltip={tooltip}
        />
      )}
    </div>
  );
}
