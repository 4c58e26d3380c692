import { useMemo, useState, type ReactNode } from 'react';
import type uPlot from 'uplot';
import { prominentExemplars, type ChartExemplar } from '../../../electron/features/metrics/analysis/exemplars';
import { isRunningTotal } from '../../../electron/features/metrics/analysis/measures';
import type { ChartResponse } from '../../../electron/features/metrics/contract';
import { type Measure } from '../../../electron/store/settings/schemas/names';
import { TimeChart } from '../../ui/chart/TimeChart';
import { formatCount, formatTime, plural } from '../../ui/format';
import { brushTimeRange, millisToNanos } from '../common/chart-time';
import { openTrace } from '../common/values/ValueMenu';
import { HeatmapChart } from './HeatmapChart';
import { CompactLegend, Legend, Swatch } from './Legend';
import { linesOf, type DrawnLine } from './lines';
import { measuredUnit, unitOf } from './units';
import { measureLabel } from './wording';

interface MetricChartProps {
  name: string;
  answer: ChartResponse;
  isCompact?: boolean;
  /** What it means that the search finds no points. */
  whenEmpty?: string;
}

/** The table below a chart lists the other exemplars. */
const MOST_MARKS = { full: 8, compact: 3 };

const NO_POINTS = 'This session has no points of it for the search and the time range.';
const NO_PERCENTILES =
  'No percentiles: nothing was observed in this time, or the buckets have no bounds to tell them by.';
const WHY_EMPTY: Partial<Record<Measure, string>> = {
  rate: 'A rate needs a second point, or a start time.',
  mean: 'No mean: nothing was observed in this time, or no sum was sent.',
  sum: 'No sum was sent in this time.',
  percentiles: NO_PERCENTILES,
  p50: NO_PERCENTILES,
  p90: NO_PERCENTILES,
  p99: NO_PERCENTILES,
  heatmap: 'Nothing was observed in this time.',
};

export function MetricChart({ name, answer, isCompact = false, whenEmpty = NO_POINTS }: MetricChartProps): ReactNode {
  const { times, measure, heatmap } = answer;
  const lines = useMemo(() => linesOf(answer), [answer]);
  const [soloId, setSoloId] = useState<string>();
  const solo = lines.find(({ id }) => id === soloId);
  const shown = useMemo(() => (solo ? [solo] : lines), [solo, lines]);
  const { format } = measuredUnit({ ...answer, name }, measure);
  const plot = {
    label: `${measureLabel(answer.kind, measure)} of ${name}`,
    height: isCompact ? 160 : 250,
    times,
    format,
    onBrush: brushTimeRange,
  };

  if (heatmap?.cells.length) return <HeatmapChart {...plot} heatmap={heatmap} />;
  if (lines.every(({ last }) => last === undefined)) {
    const why = times.length === 0 ? whenEmpty : WHY_EMPTY[measure];
    return (
      <p className="metric-blank faint" style={{ height: plot.height }}>
        {why ?? 'No value was recorded in this time.'}
      </p>
    );
  }
  const exemplars = (drawn: uPlot): ReactNode => (
    <ExemplarMarks
      plot={drawn}
      exemplars={prominentExemplars(
        answer.exemplars,
        isCompact ? MOST_MARKS.compact : MOST_MARKS.full,
        (drawn.scales.x?.max ?? 0) - (drawn.scales.x?.min ?? 0),
      )}
      format={unitOf({ ...answer, name }).format}
      isOnScale={measure !== 'rate' && !isRunningTotal(measure)}
    />
  );
  return (
    <>
      <TimeChart
        {...plot}
        series={shown}
        overlay={exemplars}
        tooltip={({ index }) => <Readout lines={shown} index={index} time={times[index] ?? 0} format={format} />}
      />
      {isCompact ? (
        <CompactLegend lines={lines} format={format} restCount={answer.rest.groups} />
      ) : (
        <Legend lines={lines} format={format} soloId={solo?.id} onSolo={setSoloId} />
      )}
      {!isCompact && <Notes answer={answer} lines={lines} />}
    </>
  );
}

function Notes({
  answer: { rest, groups, by, isDownsampled, writerCount },
  lines,
}: {
  answer: ChartResponse;
  lines: DrawnLine[];
}): ReactNode {
  const others =
    by === 'series'
      ? `${formatCount(rest.series)} more series`
      : `${plural(rest.groups, 'more group')} of ${formatCount(rest.series)} series`;
  const notes = [
    rest.groups > 0 && `The ${groups.length} with the highest peaks are drawn; ${others} not shown.`,
    isDownsampled &&
      lines.some(({ band }) => band) &&
      'Each step stands for several reports: the shading reaches their extremes.',
    writerCount > 1 &&
      `${writerCount} processes report with the same resource, and are told apart by their start times. Set service.instance.id to chart each on its own.`,
  ].filter(Boolean);
  return notes.length > 0 && <p className="metric-note faint">{notes.join(' ')}</p>;
}

type Format = (value: number) => string;

const MOST_READOUTS = 12;

function Readout({
  lines,
  index,
  time,
  format,
}: {
  lines: DrawnLine[];
  index: number;
  time: number;
  format: Format;
}): ReactNode {
  const readings = lines.flatMap((line) => {
    const value = line.values[index];
    return typeof value === 'number' ? [{ line, value, peak: line.band?.highs[index] ?? value }] : [];
  });
  return (
    <>
      <div className="faint">{formatTime(millisToNanos(time))}</div>
      {readings.length === 0 && 'No value'}
      {readings
        .sort((a, b) => b.value - a.value)
        .slice(0, MOST_READOUTS)
        .map(({ line, value, peak }) => (
          <div key={line.id} className="inline">
            <Swatch line={line} />
            {line.name && <span className="truncate spacer">{line.name}</span>}
            <strong>{format(value)}</strong>
            {peak > value && <span className="faint">peak {format(peak)}</span>}
          </div>
        ))}
    </>
  );
}

interface ExemplarMarksProps {
  plot: uPlot;
  exemplars: ChartExemplar[];
  format: Format;
  /** Otherwise the chart is in another unit than the exemplars, and they lie along its foot. */
  isOnScale: boolean;
}

/** The table of exemplars is the way by keyboard, so these are no tab stops. */
function ExemplarMarks({ plot, exemplars, format, isOnScale }: ExemplarMarksProps): ReactNode {
  const inside = (pixels: number): string => `clamp(0px, ${pixels}px, 100%)`;
  return exemplars.map(({ time, value, traceId, spanId }) => {
    const label = `Open the trace of exemplar ${format(value)}`;
    const style = {
      left: inside(plot.valToPos(time, 'x')),
      top: isOnScale ? inside(plot.valToPos(value, 'y')) : '100%',
    };
    return (
      <button
        key={`${traceId}${spanId}${time}`}
        type="button"
        className="metric-exemplar"
        tabIndex={-1}
        style={style}
        title={label}
        aria-label={label}
        onClick={() => openTrace(traceId, spanId)}
      />
    );
  });
}
