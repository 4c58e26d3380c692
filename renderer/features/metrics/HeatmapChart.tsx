import { useLayoutEffect, useMemo, useRef, type ReactNode } from 'react';
import type uPlot from 'uplot';
import type { Heatmap, HeatmapCell } from '../../../electron/features/metrics/analysis/heatmap';
import { Plot, type PlotOptions, type PlotProps, type Pointer } from '../../ui/chart/Plot';
import { timeAxis, token, valueAxis, wholeMillis } from '../../ui/chart/theme';
import { formatTime } from '../../ui/format';
import { millisToNanos } from '../common/chart-time';
import { formatNumber } from './units';

interface HeatmapChartProps extends Pick<PlotProps, 'label' | 'height' | 'onBrush'> {
  times: number[];
  heatmap: Heatmap;
  format: (value: number) => string;
}

interface Grid extends Heatmap {
  /** Column `step` lies between edges `step` and `step + 1`. */
  edges: number[];
  format: (value: number) => string;
}

const LONE_COLUMN_MILLIS = 60_000;

export function HeatmapChart({ times, heatmap, format, ...rest }: HeatmapChartProps): ReactNode {
  const data = useMemo((): [number[], number[]] => {
    const [first = 0, second = first + LONE_COLUMN_MILLIS] = times;
    const edges = [2 * first - second, ...times];
    return [edges, edges.map(() => heatmap.bounds.length - 1)];
  }, [times, heatmap]);
  const grid: Grid = { ...heatmap, edges: data[0], format };
  const latest = useRef(grid);
  useLayoutEffect(() => {
    latest.current = grid;
  });
  return (
    <Plot
      {...rest}
      data={data}
      optionsKey="heatmap"
      options={() => optionsOf(() => latest.current)}
      tooltip={(pointer) => describe(grid, pointer)}
    />
  );
}

/** An open end has no label. */
function boundText({ bounds, format }: Grid, index: number): string {
  const bound = bounds[index];
  return typeof bound === 'number' ? format(bound) : '';
}

function rangeText(lower: string, upper: string): string {
  if (lower && upper) return `between ${lower} and ${upper}`;
  if (upper) return `up to ${upper}`;
  return lower ? `above ${lower}` : 'of any size';
}

function optionsOf(grid: () => Grid): PlotOptions {
  const rows = valueAxis((row) => boundText(grid(), row));
  return {
    series: [{}, { paths: () => null, points: { show: false } }],
    axes: [timeAxis(), { ...rows, space: 22, incrs: [1, 2, 4, 8, 16, 32, 64] }],
    scales: { x: { range: (_, from, to) => wholeMillis(from, to) }, y: { range: (_, __, rowCount) => [0, rowCount] } },
    cursor: { points: { show: false } },
    hooks: { draw: [(plot) => paint(plot, grid())] },
  };
}

/** Shade stands for observations a second, so that a wide column does not look busier than a narrow one. */
function paint(plot: uPlot, { cells, edges }: Grid): void {
  const edge = (index: number): number => edges[index] ?? 0;
  const density = ({ step, count }: HeatmapCell): number => count / (edge(step + 1) - edge(step));
  // The first column may hold all that was observed since the process started, and would wash out the others.
  const later = cells.filter(({ step }) => step > 0);
  const densest = (later.length > 0 ? later : cells).reduce((most, cell) => Math.max(most, density(cell)), 0);
  const x = (index: number): number => Math.round(plot.valToPos(edge(index), 'x', true));
  const y = (row: number): number => Math.round(plot.valToPos(row, 'y', true));
  const { ctx } = plot;
  ctx.save();
  ctx.fillStyle = token('var(--accent-text)');
  for (const cell of cells) {
    const [width, height] = [x(cell.step + 1) - x(cell.step), y(cell.lower) - y(cell.upper)];
    const gap = Math.min(width, height) > 5 ? 1 : 0;
    ctx.globalAlpha = 0.12 + 0.8 * Math.sqrt(Math.min(1, density(cell) / densest));
    ctx.fillRect(x(cell.step), y(cell.upper) + gap, Math.max(1, width - gap), height - gap);
  }
  ctx.restore();
}

function describe(grid: Grid, { x, y }: Pointer): ReactNode {
  const step = grid.edges.findIndex((edge) => edge >= x) - 1;
  const cell = grid.cells.find((each) => each.step === step && each.lower <= y && y < each.upper);
  if (!cell) return undefined;
  return (
    <>
      <div className="faint">{formatTime(millisToNanos(grid.edges[step + 1] ?? 0))}</div>
      <strong>{formatNumber(cell.count)}</strong> {rangeText(boundText(grid, cell.lower), boundText(grid, cell.upper))}
    </>
  );
}
