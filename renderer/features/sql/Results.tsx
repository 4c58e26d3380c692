import type { UseQueryResult } from '@tanstack/react-query';
import { CircleStop, Copy, SearchX, SquareTerminal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { sqlValueText, truncationNote } from '../../../electron/features/sql/analysis/cells';
import { EXAMPLES } from '../../../electron/features/sql/analysis/examples';
import { csvLine } from '../../../electron/formats/csv';
import { ApiError } from '../../api/client';
import { useIsFiltered } from '../../state/search';
import { Button } from '../../ui/controls/controls';
import { formatDuration, plural } from '../../ui/format';
import { Split } from '../../ui/layout/Split';
import { EmptyState, LoadingState } from '../../ui/layout/states';
import { copyText } from '../../ui/overlays/Toast';
import { ErrorState } from '../common/query-states';
import { ResultGrid, RowPane } from './ResultGrid';
import { rerunSqlQuery, type TimedResult } from './sql-query';

const csvOf = ({ columns, rows }: TimedResult): string =>
  [columns, ...rows]
    .map((row) =>
      csvLine(row.map((value) => (value === null || typeof value === 'number' ? value : sqlValueText(value)))),
    )
    .join('');

function Rows({ result }: { result: TimedResult }): ReactNode {
  const [selected, setSelected] = useState<number>();
  const isFiltered = useIsFiltered();
  const note = truncationNote(result);
  if (result.rows.length === 0) {
    return (
      <EmptyState icon={SearchX} title="No rows">
        The query ran, and nothing matched{isFiltered && '. The search and time range above narrow every view'}.
      </EmptyState>
    );
  }
  return (
    <div className="pane">
      <Split
        id="sql-row"
        detailPercent={40}
        stackBelow={600}
        main={<ResultGrid result={result} selected={selected} onSelect={setSelected} />}
        detail={
          selected !== undefined && <RowPane result={result} index={selected} onClose={() => setSelected(undefined)} />
        }
      />
      <div className="sql-summary">
        <span role="status" className="spacer truncate">
          <span className="muted">
            {plural(result.rows.length, 'row')} in {formatDuration(result.elapsedMs * 1e6)}
            {isFiltered && ', within the search and time range'}
          </span>
          {note && <span className="warning-text">{note}</span>}
        </span>
        <Button variant="ghost" icon={Copy} onClick={() => copyText(csvOf(result))}>
          Copy as CSV
        </Button>
      </div>
    </div>
  );
}

interface ResultsProps {
  query: UseQueryResult<TimedResult>;
  hasRun: boolean;
  onExample: (sql: string) => void;
}

export function Results({ query, hasRun, onExample }: ResultsProps): ReactNode {
  const { isFetching, error, data, dataUpdatedAt } = query;
  if (isFetching)
    return <LoadingState whenSlow="Still running. A search or a shorter time range leaves less to read." />;
  if (error instanceof ApiError && !error.position) {
    return (
      <pre role="alert" className="query-error mono" tabIndex={0}>
        {error.message}
      </pre>
    );
  }
  if (error) return <ErrorState error={error} onRetry={rerunSqlQuery} />;
  if (data) return <Rows key={dataUpdatedAt} result={data} />;
  if (hasRun) {
    return (
      <EmptyState icon={CircleStop} title="Cancelled">
        The query was stopped before it had a result.
      </EmptyState>
    );
  }
  const examples = (
    <div className="sql-examples">
      {EXAMPLES.map(({ title, sql }) => (
        <Button key={title} onClick={() => onExample(sql)}>
          {title}
        </Button>
      ))}
    </div>
  );
  return (
    <EmptyState icon={SquareTerminal} title="Ask this session in SQL" action={examples}>
      Query spans, logs and metric_points in DuckDB’s dialect, or start from an example.
    </EmptyState>
  );
}
