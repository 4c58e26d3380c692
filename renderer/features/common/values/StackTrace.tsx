import './readable.css';
import { useMemo, useState, type ReactNode } from 'react';
import { stackRuns, type StackLine, type StackRun } from '../../../../electron/formats/log-text/stack-trace';
import { plural } from '../../../ui/format';

function Line({ line }: { line: StackLine }): ReactNode {
  if (line.type === 'text') return <div className="stack-text">{line.text.trim()}</div>;
  return (
    <div className={line.isLibrary ? 'stack-frame faint' : 'stack-frame'}>
      {line.name && <span>{line.name} </span>}
      <span className="stack-place">{line.location}</span>
      {line.source && <div className="stack-source">{line.source}</div>}
    </div>
  );
}

function Run({ lines, foldable }: StackRun): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const canFold = foldable > 0;
  return (
    <>
      {canFold && (
        <button type="button" className="link stack-frame" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? 'Hide' : 'Show'} {plural(foldable, 'library frame')}
        </button>
      )}
      {(isOpen || !canFold) && lines.map((line, index) => <Line key={index} line={line} />)}
    </>
  );
}

/** The user's own frames stand out, and runs of library frames fold away. */
export function StackTrace({ text }: { text: string }): ReactNode {
  const runs = useMemo(() => stackRuns(text), [text]);
  return (
    <div className="stack mono" tabIndex={0}>
      {runs.map((run, index) => (
        <Run key={index} {...run} />
      ))}
    </div>
  );
}
