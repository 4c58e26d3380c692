import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import { CHANGE_WORDS, LEAST_TRACES } from '../../../electron/features/compare/analysis/operations';
import type {
  Change,
  OperationComparison,
  OperationFigures,
  SessionComparison,
} from '../../../electron/features/compare/contract';
import type { LogPatternRow } from '../../../electron/features/logs/contract';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { setParams } from '../../state/location';
import { useApi } from '../../state/queries';
import { IconButton } from '../../ui/controls/controls';
import { formatCount, formatDuration, formatPercent, plural } from '../../ui/format';
import { Section } from '../../ui/layout/Pane';
import { DataTable, type Column } from '../../ui/lists/DataTable';
import { Loaded } from '../common/query-states';
import { Severity } from '../common/Severity';
import { ServiceName } from '../common/values/ValueMenu';
import { ChangeBadge, TONES } from './marks';
import { showIn, type Sides } from './sides';
import { Summary, useOnly } from './Summary';

const MOST_ROWS = 500;

/** The later figure over the earlier, coloured where `changes` has one of `marks`. It sorts by the difference. */
function figureColumn(
  title: string,
  valueOf: (figures: OperationFigures) => number,
  format: (value: number) => string,
  marks: Change[] = [],
): Column<OperationComparison> {
  return {
    title,
    width: 88,
    sortBy: ({ before, after }) => (after ? valueOf(after) : 0) - (before ? valueOf(before) : 0),
    cell({ before, after, changes }) {
      const change = changes.find((each) => marks.includes(each));
      return (
        <>
          <div className={change && `compare-changed ${TONES[change] ?? ''}`}>
            {after ? format(valueOf(after)) : '–'}
          </div>
          <div className="compare-was">{before ? `was ${format(valueOf(before))}` : '–'}</div>
        </>
      );
    },
  };
}

const FIGURE_COLUMNS = [
  figureColumn('Traces', ({ traces }) => traces, formatCount),
  { ...figureColumn('Count', ({ count }) => count, formatCount), isMinor: true },
  figureColumn(
    'Per trace',
    ({ count, traces }) => count / traces,
    (calls) => String(Number(calls.toFixed(1))),
    ['more-calls', 'fewer-calls'],
  ),
  figureColumn('Errors', ({ errors, count }) => errors / count, formatPercent, ['more-errors', 'fewer-errors']),
  figureColumn('p50', ({ p50Ns }) => p50Ns, formatDuration, ['slower', 'faster']),
  figureColumn('p95', ({ p95Ns }) => p95Ns, formatDuration, ['slower-tail', 'faster-tail']),
];

function OperationName({ operation, sides }: { operation: OperationComparison; sides: Sides }): ReactNode {
  const { name, service, kind, search, changes, hasTooFew, after } = operation;
  return (
    <>
      <div className="inline">
        <button
          type="button"
          className="truncate compare-name"
          title={name}
          onClick={() => showIn(after ? sides.after : sides.before, 'traces', { q: search })}
        >
          {name || 'No name'}
        </button>
        {changes.map((change) => (
          <ChangeBadge key={change} change={change}>
            {CHANGE_WORDS[change]}
          </ChangeBadge>
        ))}
      </div>
      <div className="compare-was inline">
        <ServiceName service={service} />
        {kind !== 'unspecified' && <span>{kind}</span>}
        {hasTooFew && <span title={`A test takes ${LEAST_TRACES} traces on each side.`}>· too few to tell</span>}
      </div>
    </>
  );
}

function Operations({ answer: { operations, total }, sides }: { answer: SessionComparison; sides: Sides }): ReactNode {
  function typicalTraces({ before, after }: OperationComparison): ReactNode {
    if (!before || !after) return null;
    const params = {
      before: sides.before.id,
      after: sides.after.id,
      beforeTrace: before.typicalTraceId,
      afterTrace: after.typicalTraceId,
    };
    return (
      <IconButton
        icon={GitCompareArrows}
        label="Compare typical traces"
        onClick={() => setParams({ mode: 'traces', ...params })}
      />
    );
  }
  const columns: Column<OperationComparison>[] = [
    { title: 'Operation', cell: (operation) => <OperationName operation={operation} sides={sides} /> },
    ...FIGURE_COLUMNS,
    { title: 'Typical traces', isTitleHidden: true, width: 50, cell: typicalTraces },
  ];
  return (
    <div className="compare-operations">
      {total > 0 && <DataTable label="Operations" columns={columns} rows={operations} keyOf={({ search }) => search} />}
      {total > operations.length && <p className="compare-note">And {formatCount(total - operations.length)} more.</p>}
    </div>
  );
}

function NewPatterns({ answer, sides }: { answer: SessionComparison; sides: Sides }): ReactNode {
  const { newLogPatterns: rows, totalNewLogPatterns: total, before, after } = answer;
  const columns: Column<LogPatternRow>[] = [
    {
      title: 'Pattern',
      cell: ({ pattern, level, services: [service = '', ...others] }) => (
        <button
          type="button"
          className="cell-button"
          title={pattern}
          onClick={() => showIn(sides.after, 'logs', { q: searchTerm('body', '=', pattern) })}
        >
          <span className="compare-level">
            <Severity level={level} />
          </span>
          <span className="truncate mono spacer">{pattern}</span>
          <span className="muted">
            <ServiceName service={service} /> {others.length > 0 && `+${others.length}`}
          </span>
        </button>
      ),
    },
    { title: 'Count', width: 90, sortBy: ({ count }) => count, cell: ({ count }) => formatCount(count) },
  ];
  const sizes = (
    <span className="compare-was">
      {plural(after.logs, 'log')}, was {formatCount(before.logs)}
    </span>
  );
  return (
    <div className="compare-patterns">
      <Section title="New log patterns" count={total} action={sizes}>
        {total > 0 && (
          <DataTable label="New log patterns" columns={columns} rows={rows} keyOf={({ pattern }) => pattern} />
        )}
        {total > rows.length && <p className="faint">And {formatCount(total - rows.length)} more.</p>}
      </Section>
    </div>
  );
}

function Verdict({ counts: { changed, unchanged, tooFew }, before, after }: SessionComparison): ReactNode {
  const quiet = unchanged > 0 ? 'No clear change' : 'Too few traces to tell';
  const notes = [
    `${plural(after.traces, 'trace')}, was ${formatCount(before.traces)}`,
    changed > 0 && unchanged > 0 && `${formatCount(unchanged)} with no clear change`,
    tooFew > 0 && `${plural(tooFew, 'operation')} in too few traces`,
  ];
  return (
    <>
      <h2>{changed > 0 ? `${plural(changed, 'operation')} changed` : quiet}</h2>
      <span className="faint">{notes.filter(Boolean).join(' · ')}</span>
    </>
  );
}

export function SessionDiff({ sides }: { sides: Sides }): ReactNode {
  const { before, after } = sides;
  const query = useApi('GET /api/compare/sessions', {
    ignoresSession: true,
    params: { before: before.id, after: after.id, only: useOnly(), limit: MOST_ROWS },
    follows: before.isLive || after.isLive ? 'everything' : undefined,
  });
  return (
    <Loaded query={query}>
      {(answer) => (
        <>
          <Summary>
            <Verdict {...answer} />
          </Summary>
          {answer.caveats.map((caveat) => (
            <p key={caveat} className="compare-note">
              {caveat}
            </p>
          ))}
          <div className="pane-body">
            <Operations answer={answer} sides={sides} />
          </div>
          <NewPatterns answer={answer} sides={sides} />
        </>
      )}
    </Loaded>
  );
}
