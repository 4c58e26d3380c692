import { Equal, SquareDashedMousePointer } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ExplainResponse, ExtraTime } from '../../../electron/features/explain/contract';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { useApi, useSearchText } from '../../state/queries';
import { resolveTimeRange, useTimeRange } from '../../state/search';
import { Segmented } from '../../ui/controls/controls';
import { formatDuration } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { EmptyState } from '../../ui/layout/states';
import { Loaded } from '../common/query-states';
import { Operations, Traits } from './Comparison';
import { excludeTraces, filterTraces } from './filters';
import { showExplanation, SUBJECTS, useBrush, type Subject } from './subject';

const MOST_DIFFERENCES = 25;
const MOST_OPERATIONS = 3;
const REST_MS = 5000;
/** A filter shows its traces, which need the room. */
const CLOSED = { explain: undefined };

function filterByOperation({ service, name }: ExtraTime): void {
  filterTraces(`${searchTerm('service', '=', service)} ${searchTerm('name', '=', name)}`, {
    ...CLOSED,
    sort: 'duration',
  });
}

function Explanation({ answer, subject }: { answer: ExplainResponse; subject: Subject }): ReactNode {
  const { summary, selected, rest, slowFromNs, differences, operations } = answer;
  if (selected.count === 0 || rest.count === 0) {
    const isAllWell = subject.value === 'failed' && rest.count > 0;
    return (
      <EmptyState icon={Equal} title={isAllWell ? 'No trace failed' : 'Nothing to compare'}>
        {summary}
      </EmptyState>
    );
  }
  const sides = [subject.label, 'Others'] as const;
  return (
    <>
      <div className="explain-summary" role="status">
        <p>{summary}</p>
        <p className="faint">
          {slowFromNs !== undefined && `The slowest tenth took ${formatDuration(slowFromNs)} or more. `}
          {selected.medianNs !== undefined &&
            rest.medianNs !== undefined &&
            `Their median is ${formatDuration(selected.medianNs)}, against ${formatDuration(rest.medianNs)}.`}
        </p>
      </div>
      <Operations
        operations={subject.value === 'failed' ? [] : operations.slice(0, MOST_OPERATIONS)}
        sides={sides}
        hint="Show its traces"
        onChoose={filterByOperation}
      />
      <Traits
        title="What sets them apart"
        traits={differences}
        sides={sides}
        onFilter={({ search }) => filterTraces(search, CLOSED)}
        onExclude={excludeTraces}
      />
    </>
  );
}

function Answer({ subject }: { subject: Subject }): ReactNode {
  const [brush, range] = [useBrush(), useTimeRange()];
  // New data never moves the row under the pointer.
  const [isPointedAt, setPointedAt] = useState(false);
  const selection = { slow: { slow: 'true' as const }, failed: { selection: 'status=error' }, selection: brush }[
    subject.value
  ];
  // A brushed stretch of time is compared with the time around it.
  const among = subject.value === 'selection' ? { ...range, from: '', to: '' } : range;
  const query = useApi('GET /api/explain', {
    params: { q: useSearchText(), ...selection, limit: MOST_DIFFERENCES },
    follows: isPointedAt ? undefined : 'spans',
    leastRestMs: REST_MS,
    lateParams: { key: among, resolve: () => resolveTimeRange(among) },
  });
  return (
    <div
      className={`pane-body explain ${subject.value}`}
      onPointerEnter={() => setPointedAt(true)}
      onPointerLeave={() => setPointedAt(false)}
    >
      <Loaded query={query}>{(answer) => <Explanation answer={answer} subject={subject} />}</Loaded>
    </div>
  );
}

export function ExplainPane({ subject }: { subject: Subject }): ReactNode {
  const lacksBrush = !useBrush() && subject.value === 'selection';
  const header = (
    <>
      <h2>Explain</h2>
      <Segmented label="Traces to explain" options={SUBJECTS} value={subject.value} onChange={showExplanation} />
      <span className="spacer" />
    </>
  );
  return (
    <Pane label="Explanation" header={header} onClose={() => showExplanation(undefined)}>
      {lacksBrush ? (
        <EmptyState icon={SquareDashedMousePointer} title="Select some traces">
          Drag over a group of dots in the plot, to learn what sets them apart from the others.
        </EmptyState>
      ) : (
        <Answer subject={subject} />
      )}
    </Pane>
  );
}
