import { ChevronDown, ChevronUp, CircleAlert, Search } from 'lucide-react';
import { useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { setParams, useParam } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { IconButton } from '../../../ui/controls/controls';
import { formatCount, plural } from '../../../ui/format';
import { useShortcut } from '../../../ui/shortcuts';
import type { SpanTreeRow } from '../span-warnings';
import type { TraceModel, TraceTabProps } from '../trace-model';
import { selectSpan } from '../trace-params';

/** The engine does the finding, so the whole search language applies, attributes and events included. */
export function useFoundRows({ traceId, rows }: TraceModel): Pick<TraceTabProps, 'found'> & { error: Error | null } {
  const q = useParam('find').trim();
  const { data, error } = useApi('GET /api/traces/{traceId}/matches', {
    params: { traceId, q },
    follows: q ? 'spans' : undefined,
    keepPrevious: true,
  });
  const found = useMemo(() => {
    if (!data?.keys) return undefined;
    const keys = new Set(data.keys);
    return new Set(rows.filter(({ span }) => span && keys.has(span.key)));
  }, [data, rows]);
  return { found, error };
}

interface StepperProps {
  /** From top to bottom. */
  rows: SpanTreeRow[];
  selected?: SpanTreeRow;
}

/** Selects the next or the previous of the rows, going round at the ends. */
function step({ rows, selected }: StepperProps, direction: 1 | -1): void {
  const from = selected?.index ?? -1;
  if (direction > 0) selectSpan(rows.find(({ index }) => index > from) ?? rows[0]);
  else selectSpan(rows.findLast(({ index }) => index < from) ?? rows.at(-1));
}

function Steps({ noun, total, ...props }: StepperProps & { noun: string; total: string }): ReactNode {
  const place = props.selected ? props.rows.indexOf(props.selected) + 1 : 0;
  const disabled = props.rows.length === 0;
  return (
    <>
      <span role="status">{place > 0 ? `${formatCount(place)} of ${total}` : total}</span>
      <IconButton icon={ChevronUp} label={`Previous ${noun}`} disabled={disabled} onClick={() => step(props, -1)} />
      <IconButton icon={ChevronDown} label={`Next ${noun}`} disabled={disabled} onClick={() => step(props, 1)} />
    </>
  );
}

export function ErrorStepper(props: StepperProps): ReactNode {
  useShortcut('e', 'Next error', () => step(props, 1));
  useShortcut('E', 'Previous error', () => step(props, -1));
  if (props.rows.length === 0) return null;
  return (
    <div className="stepper error-text" role="group" aria-label="Errors">
      <CircleAlert />
      <Steps {...props} noun="error" total={plural(props.rows.length, 'error')} />
    </div>
  );
}

export function SpanFinder({
  found,
  selected,
  isFaulty,
}: Pick<TraceTabProps, 'found' | 'selected'> & { isFaulty: boolean }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const text = useParam('find');
  const rows = useMemo(() => [...(found ?? [])], [found]);
  useShortcut('f', 'Find in the trace', () => input.current?.select());
  function onKeyDown({ key, shiftKey, currentTarget }: KeyboardEvent<HTMLInputElement>): void {
    if (key === 'Enter') step({ rows, selected }, shiftKey ? -1 : 1);
    if (key === 'Escape') currentTarget.blur();
  }
  return (
    <div className="stepper span-finder" role="group" aria-label="Find">
      <Search />
      <input
        ref={input}
        aria-label="Find in trace"
        aria-invalid={isFaulty}
        placeholder="Find in trace"
        spellCheck={false}
        value={text}
        onChange={({ target }) => setParams({ find: target.value }, { replace: true })}
        onKeyDown={onKeyDown}
      />
      {found ? <Steps rows={rows} selected={selected} noun="match" total={formatCount(rows.length)} /> : <kbd>f</kbd>}
    </div>
  );
}
