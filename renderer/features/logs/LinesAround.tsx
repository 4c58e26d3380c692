import { ArrowLeft, UnfoldVertical } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import type { LogDetail, LogRow } from '../../../electron/features/logs/contract';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { setParams, useParam } from '../../state/location';
import { useColumns } from '../../state/key-lists';
import { useApi } from '../../state/queries';
import { Button, IconButton, Segmented } from '../../ui/controls/controls';
import { Pane } from '../../ui/layout/Pane';
import { VirtualList } from '../../ui/lists/VirtualList';
import { Loaded } from '../common/query-states';
import { ColumnPicker } from '../common/KeyPicker';
import { ROW_HEIGHT, useLogGrid } from './log-grid';

const FIRST_REACH = 50;
const LONGEST_REACH = 3200;

export const leaveLinesAround = (): void => setParams({ around: '', within: '', reach: '' });

/** Opens with the log in the middle. */
function CentredList({ logs, centre }: { logs: LogRow[]; centre: number }): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const index = logs.findIndex(({ key }) => key === centre);
  useEffect(() => {
    const element = scroller.current;
    element?.focus();
    // After the list's own scroll, which only brings the selection to an edge.
    const frame = requestAnimationFrame(() =>
      element?.scrollTo(0, (index + 0.5) * ROW_HEIGHT - element.clientHeight / 2),
    );
    return () => cancelAnimationFrame(frame);
  }, [index, centre]);
  return (
    <VirtualList
      {...useLogGrid()}
      label="Lines around"
      rows={logs}
      rowAria={({ key }) => ({ 'aria-current': key === centre })}
      scrollerRef={scroller}
    />
  );
}

function Lines({ log }: { log: LogDetail }): ReactNode {
  const own = { value: 'service', label: 'This service', q: searchTerm('service', '=', log.source.service) };
  const scopes = [
    own,
    ...(log.traceId ? [{ value: 'trace', label: 'This trace', q: searchTerm('trace_id', '=', log.traceId) }] : []),
    { value: 'all', label: 'All services', q: '' },
  ];
  const within = useParam('within');
  const scope = scopes.find(({ value }) => value === within) ?? own;
  const limit = Math.min(Number(useParam('reach')) || FIRST_REACH, LONGEST_REACH);
  const params = { key: log.key, q: scope.q, limit, column: useColumns() };
  const query = useApi('GET /api/logs/{key}/context', { params, keepPrevious: true });
  const header = (
    <>
      <IconButton icon={ArrowLeft} label="Back to the results" onClick={leaveLinesAround} />
      <h2 className="spacer truncate">Lines around</h2>
      <Segmented label="Lines of" value={scope.value} options={scopes} onChange={(to) => setParams({ within: to })} />
      <Button
        variant="ghost"
        icon={UnfoldVertical}
        disabled={!query.data?.hasMore || limit === LONGEST_REACH}
        onClick={() => setParams({ reach: limit * 4 }, { replace: true })}
      >
        More
      </Button>
      <ColumnPicker signal="logs" />
    </>
  );
  return (
    <Pane label="Log list" header={header}>
      <Loaded query={query}>{({ logs }) => <CentredList logs={logs} centre={log.key} />}</Loaded>
    </Pane>
  );
}

/** What was logged just before and after a log, whatever the search, the time range and the noise filters say. */
export function LinesAround({ logKey }: { logKey: string }): ReactNode {
  const query = useApi('GET /api/logs/{key}', { params: { key: logKey } });
  return <Loaded query={query}>{(log) => <Lines log={log} />}</Loaded>;
}
