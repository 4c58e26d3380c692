import { memo, type CSSProperties, type ReactNode } from 'react';
import { logLine } from '../../../../electron/features/logs/analysis/log-line';
import type { LogRow } from '../../../../electron/features/logs/contract';
import { spansOf, type FoldedRow, type Repeats } from '../../../../electron/features/traces/analysis/folding';
import { intervalOf, totalLength, type Interval } from '../../../../electron/features/traces/analysis/span-timing';
import type { SpanRow } from '../../../../electron/features/traces/contract';
import { formatDuration, nanosBetween } from '../../../ui/format';
import { serviceColor } from '../../../ui/theme/colors';
import type { TraceModel } from '../trace-model';
import { spreadText } from './folded-rows';
import { placeIn } from './time-axis';

/** The share of the track that a duration label needs. */
const LABEL_ROOM = 0.2;
const SPREAD_LABEL_ROOM = 0.45;
/** Stretches or marks that are closer than this share of the track are drawn as one. */
const FINEST = 0.002;

const percent = (share: number): string => `${share * 100}%`;
const clamp = (share: number): number => Math.max(0, Math.min(1, share));

export const spanColor = (span: SpanRow): string =>
  span.status === 'error' ? 'var(--error)' : serviceColor(span.service);

function labelSide(start: number, end: number, room: number): string {
  if (1 - end >= room) return 'after';
  return start >= room ? 'before' : 'inside';
}

/** Such as "180 ms (6–40 ms)": the total, and the shortest and the longest. */
function repeatsLabel({ totalNs, minNs, maxNs }: Repeats): string {
  const [least, most] = [formatDuration(minNs), formatDuration(maxNs)];
  const [amount, unit] = least.split(' ');
  const spread = least === most ? `${most} each` : `${most.endsWith(` ${unit}`) ? amount : least}–${most}`;
  return `${formatDuration(totalNs)} (${spread})`;
}

const byStart = (intervals: Interval[]): Interval[] => intervals.sort((a, b) => a.start - b.start);

/** As shares of the bar, which shows the times in `bar`. */
function visibleStretches(stretches: Interval[], bar: Interval): Interval[] {
  const merged: Interval[] = [];
  for (const stretch of stretches) {
    const [start, end] = [clamp(placeIn(bar, stretch.start)), clamp(placeIn(bar, stretch.end))];
    const last = merged.at(-1);
    if (last && start - last.start < FINEST) last.end = Math.min(Math.max(last.end, end), last.end + end - start);
    else if (end > start) merged.push({ start, end });
  }
  return merged;
}

interface Mark {
  place: number;
  look: string;
  title: string;
}

/** A row has the marks of the wrappers that it hides, too. Those of repeats would bury their bars, so only failures show. */
function marksOf({ row, trace, view, logs }: SpanBarProps): Mark[] {
  const spans = spansOf([...row.members, ...row.wrappers]);
  const events = spans
    .flatMap((span) => span.events ?? [])
    .map(({ name, offsetNs }) => ({
      place: placeIn(view, offsetNs),
      look: name === 'exception' ? 'event failure' : 'event',
      title: `Event: ${name}`,
    }));
  const lines = spans
    .flatMap(({ spanId }) => logs.get(spanId) ?? [])
    .map(({ time, level, ...log }) => ({
      place: placeIn(view, nanosBetween(trace.startTime, time)),
      look: level === 'error' || level === 'fatal' ? 'log failure' : 'log',
      title: `Log: ${logLine(log).slice(0, 200)}`,
    }));
  const inView = [...lines, ...events]
    .filter(({ place }) => place >= 0 && place <= 1)
    .filter(({ look }) => !row.repeats || look.endsWith('failure'));
  return [...new Map(inView.map((mark) => [mark.look + Math.round(mark.place / FINEST), mark])).values()];
}

interface SpanBarProps {
  row: FoldedRow;
  trace: TraceModel;
  view: Interval;
  /** By span id. */
  logs: Map<string, LogRow[]>;
}

function Stretches({ of, bar, look }: { of: Interval[]; bar: Interval; look?: string }): ReactNode {
  return visibleStretches(of, bar).map(({ start, end }) => (
    <i key={start} className={look} style={{ left: percent(start), width: percent(end - start) }} />
  ));
}

/** A pale bar for the span or each of the repeats, solid where it is on the critical path, with events and logs marked. */
export const SpanBar = memo(function SpanBar(props: SpanBarProps): ReactNode {
  const { row, trace, view } = props;
  const { members, wrappers, repeats } = row;
  const [{ span, index }] = members;
  if (!span) return <div className="waterfall-track" />;
  const each = byStart(spansOf(members).map(intervalOf));
  const lastEnd = each.reduce((last, { end }) => Math.max(last, end), 0);
  const bar = { start: Math.max(view.start, each[0]?.start ?? 0), end: Math.min(view.end, lastEnd) };
  const [start, end] = [clamp(placeIn(view, bar.start)), clamp(placeIn(view, bar.end))];
  const stretches = byStart([...members, ...wrappers].flatMap((member) => trace.path.get(member) ?? []));
  const time = repeats ? spreadText(repeats) : `${formatDuration(trace.selfNs[index] ?? 0)} self`;
  const title = `${time}, ${formatDuration(totalLength(stretches))} on the critical path`;
  const style = { left: percent(start), width: percent(end - start), '--bar': spanColor(span) } as CSSProperties;
  return (
    <div className="waterfall-track">
      {bar.start <= bar.end && (
        <div className={repeats ? 'span-bar repeated' : 'span-bar'} style={style} title={title}>
          <div>
            {repeats && <Stretches of={each} bar={bar} look="pale" />}
            <Stretches of={stretches} bar={bar} />
          </div>
          <span className={labelSide(start, end, repeats ? SPREAD_LABEL_ROOM : LABEL_ROOM)}>
            {repeats ? repeatsLabel(repeats) : formatDuration(span.durationNs)}
          </span>
        </div>
      )}
      {marksOf(props).map(({ place, look, title }, index) => (
        <span key={index} className={`span-mark ${look}`} style={{ left: percent(place) }} title={title} />
      ))}
    </div>
  );
});
