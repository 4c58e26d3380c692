import { memo, type CSSProperties, type ReactNode } from 'react';
import { logLine } from '../../../../electron/features/logs/analysis/log-line';
import type { LogRow } from '../../../../electron/features/logs/contract';
import { totalLength, type Interval } from '../../../../electron/features/traces/analysis/span-timing';
import type { SpanRow } from '../../../../electron/features/traces/contract';
import { formatDuration, nanosBetween } from '../../../ui/format';
import { serviceColor } from '../../../ui/theme/colors';
import type { SpanTreeRow } from '../span-warnings';
import type { TraceModel } from '../trace-model';
import { placeIn } from './time-axis';

/** The share of the track that a duration label needs. */
const LABEL_ROOM = 0.2;
/** Stretches or marks that are closer than this share of the track are drawn as one. */
const FINEST = 0.002;

const percent = (share: number): string => `${share * 100}%`;
const clamp = (share: number): number => Math.max(0, Math.min(1, share));

export const spanColor = (span: SpanRow): string =>
  span.status === 'error' ? 'var(--error)' : serviceColor(span.service);

function labelSide(start: number, end: number): string {
  if (1 - end >= LABEL_ROOM) return 'after';
  return start >= LABEL_ROOM ? 'before' : 'inside';
}

/** As shares of the bar, which shows the times in `bar`. */
function visibleStretches(stretches: Interval[], bar: Interval): Interval[] {
  const merged: Interval[] = [];
  for (const stretch of stretches) {
    const [start, end] = [clamp(placeIn(bar, stretch.start)), clamp(placeIn(bar, stretch.end))];
    const last = merged.at(-1);
    if (last && start - last.start < FINEST) last.end += end - start;
    else if (end > start) merged.push({ start, end });
  }
  return merged;
}

interface Mark {
  place: number;
  look: string;
  title: string;
}

function marksOf({ row, trace, view, logs = [] }: SpanBarProps): Mark[] {
  const events = (row.span?.events ?? []).map(({ name, offsetNs }) => ({
    place: placeIn(view, offsetNs),
    look: name === 'exception' ? 'event failure' : 'event',
    title: `Event: ${name}`,
  }));
  const lines = logs.map(({ time, level, ...log }) => ({
    place: placeIn(view, nanosBetween(trace.startTime, time)),
    look: level === 'error' || level === 'fatal' ? 'log failure' : 'log',
    title: `Log: ${logLine(log).slice(0, 200)}`,
  }));
  const inView = [...lines, ...events].filter(({ place }) => place >= 0 && place <= 1);
  return [...new Map(inView.map((mark) => [mark.look + Math.round(mark.place / FINEST), mark])).values()];
}

interface SpanBarProps {
  row: SpanTreeRow;
  trace: TraceModel;
  view: Interval;
  logs?: LogRow[];
}

/** A pale bar for the span, solid where it is on the critical path, with its events and logs marked. */
export const SpanBar = memo(function SpanBar(props: SpanBarProps): ReactNode {
  const { row, trace, view } = props;
  const { span } = row;
  if (!span) return <div className="waterfall-track" />;
  const bar = { start: Math.max(view.start, span.offsetNs), end: Math.min(view.end, span.offsetNs + span.durationNs) };
  const [start, end] = [clamp(placeIn(view, bar.start)), clamp(placeIn(view, bar.end))];
  const stretches = trace.path.get(row) ?? [];
  const title = `${formatDuration(trace.selfNs[row.index] ?? 0)} self, ${formatDuration(totalLength(stretches))} on the critical path`;
  const style = { left: percent(start), width: percent(end - start), '--bar': spanColor(span) } as CSSProperties;
  return (
    <div className="waterfall-track">
      {bar.start <= bar.end && (
        <div className="span-bar" style={style} title={title}>
          <div>
            {visibleStretches(stretches, bar).map((part) => (
              <i key={part.start} style={{ left: percent(part.start), width: percent(part.end - part.start) }} />
            ))}
          </div>
          <span className={labelSide(start, end)}>{formatDuration(span.durationNs)}</span>
        </div>
      )}
      {marksOf(props).map(({ place, look, title }, index) => (
        <span key={index} className={`span-mark ${look}`} style={{ left: percent(place) }} title={title} />
      ))}
    </div>
  );
});
