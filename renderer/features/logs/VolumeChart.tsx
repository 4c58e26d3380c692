import { useMemo, type ReactNode } from 'react';
import type { LogHistogram } from '../../../electron/features/logs/contract';
import type { SeverityLevel } from '../../../electron/otlp/severity';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { OVERVIEW, useSearchApi } from '../../state/queries';
import { addSearchTerm } from '../../state/search';
import { Plot, type PlotOptions } from '../../ui/chart/Plot';
import { timeAxis, token, valueAxis, wholeMillis } from '../../ui/chart/theme';
import uPlot from '../../ui/chart/uplot';
import { formatCount, formatDuration, formatTime } from '../../ui/format';
import { brushTimeRange, millisToNanos } from '../common/chart-time';

const HEIGHT = 104;

const COLORS: Record<SeverityLevel, string> = {
  fatal: 'var(--error)',
  error: 'var(--error)',
  warn: 'var(--series-3)',
  info: 'var(--series-7)',
  debug: 'var(--series-4)',
  trace: 'var(--series-1)',
  unset: 'var(--border-strong)',
};

const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);

/** Running totals, the largest first, so that the most severe level is drawn last, on the axis. */
function stack({ startMs, stepMs, levels }: LogHistogram): uPlot.AlignedData {
  const bins = [...(levels[0]?.counts.keys() ?? [])];
  const totals = levels.map((_, index) =>
    bins.map((bin) => sum(levels.slice(0, index + 1).map(({ counts }) => counts[bin] ?? 0)) || null),
  );
  // An empty bin at each end keeps the outer bars whole.
  const times = [-1, ...bins, bins.length].map((bin) => startMs + (bin + 0.5) * stepMs);
  return [times, ...totals.reverse().map((values) => [null, ...values, null])];
}

function plotOptions(levels: SeverityLevel[]): PlotOptions {
  const bars = { width: 0, points: { show: false }, paths: uPlot.paths.bars?.({ size: [0.9, 40], gap: 1 }) };
  return {
    series: [{}, ...levels.toReversed().map((level) => ({ ...bars, fill: token(COLORS[level]) }))],
    // The chart is too low for round ticks, so it marks its highest bar.
    axes: [timeAxis(), { ...valueAxis(formatCount), splits: (_plot, _axis, _min, max) => [0, max] }],
    scales: { x: { range: (_, min, max) => wholeMillis(min, max) }, y: { range: (_, __, max) => [0, max || 1] } },
    cursor: { points: { show: false } },
  };
}

function LevelCount({ level, count }: { level: SeverityLevel; count: number }): ReactNode {
  return (
    <>
      <span className="dot" style={{ color: COLORS[level] }} />
      <span className="muted spacer">{level === 'unset' ? 'no level' : level}</span> {formatCount(count)}
    </>
  );
}

function binTooltip({ startMs, stepMs, levels }: LogHistogram, bin: number): ReactNode {
  const present = levels.filter(({ counts }) => counts[bin]);
  if (present.length === 0) return null;
  return (
    <>
      <p className="faint">{formatTime(millisToNanos(startMs + bin * stepMs))}</p>
      {present.map(({ level, counts }) => (
        <div key={level} className="inline">
          <LevelCount level={level} count={counts[bin] ?? 0} />
        </div>
      ))}
    </>
  );
}

function Bars({ histogram }: { histogram: LogHistogram }): ReactNode {
  const data = useMemo(() => stack(histogram), [histogram]);
  const levels = histogram.levels.map(({ level }) => level);
  return (
    <>
      <div className="log-legend">
        {histogram.levels.map(({ level, counts }) => (
          <button
            key={level}
            type="button"
            title="Show only this level"
            onClick={() => addSearchTerm(searchTerm('severity', '=', level))}
          >
            <LevelCount level={level} count={sum(counts)} />
          </button>
        ))}
        <span className="log-step faint truncate">{formatDuration(histogram.stepMs * 1e6)} a bar · drag to zoom</span>
      </div>
      <Plot
        data={data}
        label="Logs over time, by severity"
        height={HEIGHT}
        options={() => plotOptions(levels)}
        optionsKey={levels.join()}
        onBrush={brushTimeRange}
        tooltip={({ index }) => binTooltip(histogram, index - 1)}
      />
    </>
  );
}

/** Takes its room while it loads, so that the rows below do not jump. The list reports a failed search. */
export function VolumeChart(): ReactNode {
  const { data, error } = useSearchApi('GET /api/logs/histogram', 'logs', {}, OVERVIEW);
  if (data ? data.levels.length === 0 : error) return null;
  return <div className="log-volume">{data && <Bars histogram={data} />}</div>;
}
