import { SearchX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Side } from '../../../electron/features/compare/contract';
import type { TraceSummary } from '../../../electron/features/traces/contract';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { setParams } from '../../state/location';
import { useApi } from '../../state/queries';
import { formatCount, formatDuration, formatTime, shortTraceId } from '../../ui/format';
import { EmptyState } from '../../ui/layout/states';
import { DataTable, type Column } from '../../ui/lists/DataTable';
import { Loaded } from '../common/query-states';
import { ServiceDot } from '../common/values/ValueMenu';
import type { Sides } from './sides';

function columnsFor(choose: (traceId: string) => void): Column<TraceSummary>[] {
  return [
    {
      title: 'Trace',
      cell: ({ traceId, rootName, rootService }) => (
        <button type="button" className="cell-button" onClick={() => choose(traceId)}>
          <ServiceDot service={rootService} />
          <span className="truncate">{rootName}</span>
          <span className="truncate faint">{rootService}</span>
          <span className="mono faint">{shortTraceId(traceId)}</span>
        </button>
      ),
    },
    { title: 'Spans', width: 76, sortBy: (trace) => trace.spanCount, cell: (trace) => formatCount(trace.spanCount) },
    {
      title: 'Errors',
      width: 76,
      sortBy: (trace) => trace.errorCount,
      cell: ({ errorCount }) => (
        <span className={errorCount > 0 ? 'error-text' : 'faint'}>{formatCount(errorCount)}</span>
      ),
    },
    {
      title: 'Duration',
      width: 96,
      sortBy: (trace) => trace.durationNs,
      cell: (trace) => formatDuration(trace.durationNs),
    },
    {
      title: 'Started',
      width: 140,
      isMinor: true,
      cell: (trace) => <span className="faint">{formatTime(trace.startTime)}</span>,
    },
  ];
}

interface CandidatesProps {
  side: Side;
  session: string;
  suggestion: string;
  /** The other side's trace, where it is of this session. */
  taken: string;
}

function Candidates({ side, session, suggestion, taken }: CandidatesProps): ReactNode {
  const [draft, setDraft] = useState(suggestion);
  const [q, setQ] = useState(suggestion);
  const query = useApi('GET /api/traces', { params: { session, q }, keepPrevious: true });
  const columns = columnsFor((traceId) => setParams({ [`${side}Trace`]: traceId }));
  return (
    <>
      <div className="compare-summary">
        <h2>Choose the “{side}” trace</h2>
        <input
          type="search"
          className="compare-search mono"
          aria-label="Find a trace"
          placeholder="A search or a trace id, then Enter"
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
          onKeyDown={({ key }) => key === 'Enter' && setQ(draft)}
        />
      </div>
      {query.error && (
        <p className="compare-note" role="alert">
          {query.error.message}
        </p>
      )}
      {!query.error && (
        <Loaded query={query}>
          {({ traces, total }) => {
            const rows = traces.filter(({ traceId }) => traceId !== taken);
            if (rows.length === 0)
              return (
                <EmptyState icon={SearchX} title="No trace to compare">
                  Try fewer search terms, or another session.
                </EmptyState>
              );
            return (
              <div className="pane-body">
                <DataTable
                  label="Traces to choose from"
                  columns={columns}
                  rows={rows}
                  keyOf={({ traceId }) => traceId}
                />
                {total > traces.length && (
                  <p className="compare-note">
                    The newest {traces.length} of {formatCount(total)}.
                  </p>
                )}
              </div>
            );
          }}
        </Loaded>
      )}
    </>
  );
}

/** Fills the first empty side. With the other side chosen, it starts from the traces that have the same root. */
export function TraceChooser({ sides, traceIds }: { sides: Sides; traceIds: Record<Side, string> }): ReactNode {
  const [side, other] = traceIds.before ? (['after', 'before'] as const) : (['before', 'after'] as const);
  const chosen = useApi('GET /api/traces', {
    params: { session: sides[other].id, q: searchTerm('trace_id', '=', traceIds[other] || '0') },
  });
  const session = sides[side].id;
  return (
    <Loaded query={chosen}>
      {({ traces: [trace] }) => {
        const suggestion = trace
          ? `${searchTerm('service', '=', trace.rootService)} ${searchTerm('name', '=', trace.rootName)}`
          : '';
        const taken = session === sides[other].id ? traceIds[other] : '';
        return (
          <Candidates
            key={side + session + suggestion}
            side={side}
            session={session}
            suggestion={suggestion}
            taken={taken}
          />
        );
      }}
    </Loaded>
  );
}
