import type uPlot from 'uplot';

/** Resolves a design token, such as `var(--accent)`, for a canvas. */
export function token(reference: string): string {
  const name = /^var\((.+)\)$/.exec(reference)?.[1];
  return name ? getComputedStyle(document.documentElement).getPropertyValue(name).trim() : reference;
}

export const translucent = (color: string, opacity: number): string =>
  `color-mix(in srgb, ${token(color)} ${opacity * 100}%, transparent)`;

function axis(): uPlot.Axis {
  return {
    stroke: token('var(--text-faint)'),
    font: `11px ${token('var(--font-ui)')}`,
    ticks: { show: false },
    grid: { stroke: token('var(--border)'), width: 1 },
  };
}

const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000];

export function timeAxis(): uPlot.Axis {
  const formats = [
    [28 * DAY, '{MMM} {YYYY}'],
    [DAY, '{MMM} {D}'],
    [MINUTE, '{HH}:{mm}'],
    [SECOND, '{HH}:{mm}:{ss}'],
    [0.001, '{mm}:{ss}.{fff}'],
  ];
  const values = formats.map((format) => [...format, null, null, null, null, null, null, 1]);
  return { ...axis(), size: 30, gap: 9, space: 72, grid: { show: false }, values };
}

/** The range of a time scale. From a fractional start, uPlot's ticks fall just short of the round times. */
export const wholeMillis = (from: number, to: number): uPlot.Range.MinMax => [Math.floor(from), Math.ceil(to)];

const CHARACTER_WIDTH = 6.4;

export function valueAxis(format: (value: number) => string): uPlot.Axis {
  return {
    ...axis(),
    gap: 8,
    space: 36,
    values: (_, ticks) => ticks.map((tick: number | null) => (tick === null ? '' : format(tick))),
    // The least width lines up charts that stand above each other.
    size: (_, labels: string[] | null) =>
      Math.max(64, ...(labels ?? []).map((label) => label.length * CHARACTER_WIDTH + 12)),
  };
}
