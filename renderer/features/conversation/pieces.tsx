import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { parsed } from '../../../electron/formats/model-calls/json';
import { setParams, useParam } from '../../state/location';

const LONG = { characters: 2400, lines: 24 };
const LONGEST_ON_ONE_LINE = 100;

/** What is inside is drawn only while it is open. */
export function Fold({
  label,
  preview,
  children,
}: {
  label: string;
  preview?: string;
  children: ReactNode;
}): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <ChevronRight />
        {label}
        {!isOpen && preview && <span className="truncate faint">{preview}</span>}
      </summary>
      {isOpen && <div className="turn-parts">{children}</div>}
    </details>
  );
}

/** Shows the start of a long text, and the rest when asked. */
export function Clamped({ text, children }: { text: string; children: ReactNode }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  if (text.length <= LONG.characters && text.split('\n').length <= LONG.lines) return children;
  return (
    <div>
      <div className={isWhole ? undefined : 'clamped'}>{children}</div>
      <button type="button" className="link" aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
        {isWhole ? 'Show less' : 'Show all'}
      </button>
    </div>
  );
}

function jsonText(value: unknown): string {
  if (typeof value === 'string') return value;
  const indented = JSON.stringify(value, null, 2);
  const line = indented.replace(/\n */g, ' ');
  return line.length <= LONGEST_ON_ONE_LINE ? line : indented;
}

/** Text, or a structure as JSON. JSON text is laid out too, unless raw text is asked for. */
export function JsonValue({ value }: { value: unknown }): ReactNode {
  const isRaw = useParam('text') === 'raw';
  if (value === undefined) return null;
  const text = jsonText(isRaw ? value : parsed(value));
  return (
    <Clamped text={text}>
      <pre>{text}</pre>
    </Clamped>
  );
}

export const Note = ({ text }: { text?: string }): ReactNode => text && <p className="warning-text">{text}</p>;

export function SpanButton({ spanId, children }: { spanId: string; children: ReactNode }): ReactNode {
  return (
    <button
      type="button"
      className="span-button truncate"
      title="Show the span's details"
      aria-pressed={useParam('span') === spanId}
      onClick={() => setParams({ span: spanId }, { replace: true })}
    >
      {children}
    </button>
  );
}
