import './source.css';
import { useQuery } from '@tanstack/react-query';
import { ChevronRight } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { LinkedLine } from '../../../electron/features/source/contract';
import { parseStackTrace, stackRuns, type StackRun } from '../../../electron/formats/log-text/stack-trace';
import { groupBy } from '../../../electron/shared/group-by';
import { call } from '../../api/client';
import { plural } from '../../ui/format';
import { STACK_ROUTE } from './source-settings';
import { Excerpt, NoSource, SourceLink } from './SourceParts';

type LinkedFrame = Extract<LinkedLine, { type: 'frame' }>;

/** More would push the rest of the stack out of sight. */
const MOST_EXCERPTS_OPEN = 3;

function FrameLine({ frame, startsOpen }: { frame: LinkedFrame; startsOpen: boolean }): ReactNode {
  const [choice, setChoice] = useState<boolean>();
  const { name, location, source, isLibrary, file } = frame;
  const isOpen = file?.excerpt !== undefined && (choice ?? startsOpen);
  return (
    <div className={isLibrary ? 'stack-frame faint' : 'stack-frame own'}>
      {file?.excerpt && (
        <button
          type="button"
          className="stack-toggle"
          aria-label={`Source of ${name || location}`}
          aria-expanded={isOpen}
          onClick={() => setChoice(!isOpen)}
        >
          <ChevronRight className="chevron" />
        </button>
      )}
      {name && <span>{name} </span>}
      <SourceLink location={location} lookup={frame} />
      {isOpen ? <Excerpt file={file} /> : source && <div className="stack-source">{source}</div>}
    </div>
  );
}

function Run({ lines, foldable, opened }: StackRun<LinkedLine> & { opened: LinkedFrame[] }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const canFold = foldable > 0;
  return (
    <>
      {canFold && (
        <button
          type="button"
          className="stack-frame stack-fold"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          <ChevronRight className="chevron" />
          {isOpen ? 'Hide' : 'Show'} {plural(foldable, 'library frame')}
        </button>
      )}
      {(isOpen || !canFold) &&
        lines.map((line, index) =>
          line.type === 'text' ? (
            <div key={index} className="stack-text">
              {line.text.trim()}
            </div>
          ) : (
            <FrameLine key={index} frame={line} startsOpen={opened.includes(line)} />
          ),
        )}
    </>
  );
}

/** Those nearest to the throw, which Python prints last. A recursion's line is shown once. */
function nearestExcerpts(own: LinkedFrame[]): LinkedFrame[] {
  const quoted = own.filter(({ file }) => file?.excerpt);
  const shown = Array.from(groupBy(quoted, ({ location }) => location).values(), ([first]) => first);
  return shown[0]?.file?.path.endsWith('.py') ? shown.slice(-MOST_EXCERPTS_OPEN) : shown.slice(0, MOST_EXCERPTS_OPEN);
}

/** The app's own frames stand out, with their source and a link to the editor. Runs of library frames fold away. */
export function StackTrace({ text }: { text: string }): ReactNode {
  const { data, error } = useQuery({
    queryKey: [STACK_ROUTE, text],
    queryFn: ({ signal }) => call(STACK_ROUTE, { body: { stack: text }, signal }),
  });
  // The stack can be read before the engine has looked for its files, and while the engine is out of reach.
  const lines = useMemo((): LinkedLine[] => data?.lines ?? parseStackTrace(text), [data, text]);
  const own = lines.flatMap((line) => (line.type === 'frame' && !line.isLibrary ? line : []));
  const opened = nearestExcerpts(own);
  const problem = own.some(({ file }) => file) ? undefined : own[0]?.problem;
  return (
    <>
      <div className="stack mono" tabIndex={0}>
        {stackRuns(lines).map((run, index) => (
          <Run key={index} {...run} opened={opened} />
        ))}
      </div>
      <NoSource problem={problem} error={error} />
    </>
  );
}
