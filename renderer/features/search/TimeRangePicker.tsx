import { CalendarRange, Clock, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Nanos } from '../../../electron/features/common/contract';
import { RECENT_RANGES, resolveTimeRange, setTimeRange, useTimeRange } from '../../state/search';
import { Button, IconButton } from '../../ui/controls/controls';
import { formatExactTime, formatTime } from '../../ui/format';
import { Dialog } from '../../ui/overlays/Dialog';
import { Menu, MenuItem } from '../../ui/overlays/Menu';

const CHOICES = [{ id: '', label: 'All time' }, ...RECENT_RANGES];

/** A `datetime-local` field holds local time, here to the second. */
const toField = (time?: Nanos): string => (time ? formatExactTime(time).slice(0, 19).replace(' ', 'T') : '');

function fromField(value: string, nanosOfSecond: string): Nanos {
  return value && `${Math.max(0, Math.floor(new Date(value).getTime() / 1000))}${nanosOfSecond}`;
}

function CustomRange({ onClose }: { onClose: () => void }): ReactNode {
  const current = resolveTimeRange(useTimeRange());
  const [ends, setEnds] = useState({ from: toField(current.from), to: toField(current.to) });
  const isBackwards = new Date(ends.from) > new Date(ends.to);
  const field = (end: 'from' | 'to', label: string): ReactNode => (
    <label>
      {label}
      <input
        type="datetime-local"
        className="text-field"
        step={1}
        max="2500-01-01T00:00"
        value={ends[end]}
        onChange={({ target }) => setEnds({ ...ends, [end]: target.value })}
      />
    </label>
  );
  return (
    <Dialog title="Custom time range" onClose={onClose}>
      <form
        className="range-form"
        onSubmit={(event) => {
          event.preventDefault();
          setTimeRange({ from: fromField(ends.from, '000000000'), to: fromField(ends.to, '999999999') });
          onClose();
        }}
      >
        {field('from', 'From')}
        {field('to', 'To')}
        <p className={isBackwards ? 'error-text' : 'muted'} aria-live="polite">
          {isBackwards ? 'The range ends before it starts.' : 'In local time. Leave an end empty to keep it open.'}
        </p>
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={isBackwards}>
            Apply
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}

const shortTime = (time: Nanos): string => formatTime(time).replace(/\.\d+$/, '');

/** The day is named once where both ends share it. */
function fixedLabel(from: Nanos, to: Nanos): string {
  if (!from || !to) return from ? `Since ${shortTime(from)}` : `Until ${shortTime(to)}`;
  const isOneDay = toField(from).slice(0, 10) === toField(to).slice(0, 10);
  return `${shortTime(from)} – ${isOneDay ? toField(to).slice(11) : shortTime(to)}`;
}

export function TimeRangePicker(): ReactNode {
  const { range, from, to } = useTimeRange();
  const [isEditing, setEditing] = useState(false);
  const isFixed = Boolean(from || to);
  const chosen = isFixed ? undefined : (CHOICES.find(({ id }) => id === range) ?? CHOICES[0]);
  const trigger = (
    <Button icon={Clock} title="Time range">
      {chosen?.label ?? fixedLabel(from, to)}
    </Button>
  );
  return (
    <div className="time-range">
      <Menu align="end" trigger={trigger}>
        {CHOICES.map((choice) => (
          <MenuItem key={choice.id} isChosen={choice === chosen} onSelect={() => setTimeRange({ range: choice.id })}>
            {choice.label}
          </MenuItem>
        ))}
        <MenuItem icon={CalendarRange} isChosen={isFixed} onSelect={() => setEditing(true)}>
          Custom range…
        </MenuItem>
      </Menu>
      {isFixed && <IconButton icon={X} variant="plain" label="Clear time range" onClick={() => setTimeRange({})} />}
      {isEditing && <CustomRange onClose={() => setEditing(false)} />}
    </div>
  );
}
