import './explore.css';
import { useMemo, useState, type ReactNode } from 'react';
import { figureOf, isDuration, valueLabel, valueOf } from '../../../electron/features/explore/analysis/figures';
import type { AggregateResponse, Figures, Group } from '../../../electron/features/explore/contract';
import type { Figure } from '../../../electron/store/settings/schemas/names';
import { TimeChart } from '../../ui/chart/TimeChart';
import { formatDuration, formatTime } from '../../ui/format';
import { seriesColor, serviceColor } from '../../ui/theme/colors';
import { brushTimeRange, millisToNanos } from '../common/chart-time';
import { FIGURE_LABELS, formatFigure } from './figure-text';

export type Colors = ReadonlyMap<string, string>;

/** By group id, for those in the chart. A group keeps its colour while it stays there, though its rank changes. */
export function useGroupColors({ keys, groups, chart }: AggregateResponse): Colors {
  const ids = useMemo(() => chart?.series.map(({ id }) => id) ?? [], [chart]);
  const [places, setPlaces] = useState(ids);
  const newcomers = ids.filter((id) => !places.includes(id));
  if (newcomers.length > 0) {
    const refilled = places.map((id) => (ids.includes(id) ? id : (newcomers.shift() ?? id)));
    setPlaces([...refilled, ...newcomers]);
  }
  const isByService = keys.join() === 'service';
  return useMemo(() => {
    const colorOf = ({ id, values }: Group): string =>
      isByService ? serviceColor(values.service ?? '') : seriesColor(Math.max(0, places.indexOf(id)));
    return new Map(groups.slice(0, ids.length).map((group) => [group.id, colorOf(group)]));
  }, [groups, ids, places, isByService]);
}

export const groupLabel = (group: Group, keys: string[]): string =>
  keys.map((key) => valueLabel(valueOf(group, key))).join(' · ') || 'All';

export function Swatch({ color }: { color?: string }): ReactNode {
  return <span className="group-swatch" style={{ background: color }} />;
}

/** A step without records has a count of zero, and no percentile. */
function valueAt(step: Figures | null | undefined, figure: Figure): number | null {
  if (step) return figureOf(step, figure);
  return isDuration(figure) && figure !== 'total' ? null : 0;
}

interface GroupChartProps {
  answer: AggregateResponse;
  figure: Figure;
  colors: Colors;
  height: number;
}

export function GroupChart({ answer: { chart, groups, keys }, figure, colors, height }: GroupChartProps): ReactNode {
  const drawn = useMemo(() => {
    const { startMs = 0, stepMs = 0, series = [] } = chart ?? {};
    return {
      times: series[0]?.steps.map((_, index) => startMs + (index + 0.5) * stepMs) ?? [],
      series: series.map(({ id, steps }) => ({
        color: colors.get(id) ?? seriesColor(0),
        shape: series.length === 1 ? ('area' as const) : undefined,
        values: steps.map((step) => valueAt(step, figure)),
      })),
    };
  }, [chart, figure, colors]);
  if (!chart) return <p className="group-note faint">No chart: these records have no usable times.</p>;
  const { startMs, stepMs, series } = chart;

  function tooltip({ index }: { index: number }): ReactNode {
    const present = groups
      .slice(0, series.length)
      .flatMap((group, line) =>
        series[line]?.steps[index] ? [{ group, value: drawn.series[line]?.values[index] ?? 0 }] : [],
      )
      .sort((a, b) => b.value - a.value);
    if (present.length === 0) return null;
    return (
      <>
        <p className="faint">
          {FIGURE_LABELS[figure]} in {formatDuration(stepMs * 1e6)} from{' '}
          {formatTime(millisToNanos(startMs + index * stepMs))}
        </p>
        {present.map(({ group, value }) => (
          <div key={group.id} className="inline">
            <Swatch color={colors.get(group.id)} />
            <span className="muted spacer truncate">{groupLabel(group, keys)}</span> {formatFigure(figure, value)}
          </div>
        ))}
      </>
    );
  }

  return (
    <TimeChart
      {...drawn}
      label={`${FIGURE_LABELS[figure]} over time`}
      height={height}
      format={(value) => (value === 0 ? '0' : formatFigure(figure, value))}
      onBrush={brushTimeRange}
      tooltip={tooltip}
    />
  );
}
