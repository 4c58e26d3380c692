import { ChartGantt, CircleAlert, ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TraceSummary } from '../../../../electron/features/traces/contract';
import { totalItems, useLive } from '../../../state/live';
import { setParams, useParam } from '../../../state/location';
import { usePagedSearch } from '../../../state/paging';
import { useIsFiltered } from '../../../state/search';
import { Badge, Button } from '../../../ui/controls/controls';
import { formatCount, formatDuration, formatExactTime, formatTime, plural } from '../../../ui/format';
import { Pane } from '../../../ui/layout/Pane';
import { EmptyState } from '../../../ui/layout/states';
import { LiveList } from '../../../ui/lists/LiveList';
import { serviceColor } from '../../../ui/theme/colors';
import { Loaded, NoMatches, NoneYet } from '../../common/query-states';
import { ServiceName } from '../../common/values/ValueMenu';
import { ExplainButton } from '../../explain/ExplainButton';
import { spanName } from '../trace-model';
import { explainTraces, showTrace } from '../trace-params';
import { DurationPlot } from './DurationPlot';
import { OnlyLogs } from './OnlyLogs';
import {
  ANY_DURATION,
  DurationChip,
  SortColumn,
  SortMenu,
  useDurationBounds,
  useTraceOrder,
} from './TraceListControls';

const SERVICES_NAMED = 4;

const HEADER = (
  <>
    <span>Trace</span>
    <span className="trace-services">Also through</span>
    <SortColumn sort="errors" label="Errors" />
    <SortColumn sort="spans" label="Spans" />
    <SortColumn sort="duration" label="Duration" />
    <span className="trace-meter" />
    <SortColumn sort="start" label="Started" />
  </>
);

function TraceCells({ trace, longestNs }: { trace: TraceSummary; longestNs: number }): ReactNode {
  const others = trace.services.filter((service) => service !== trace.rootService);
  const share = Math.min(1, trace.durationNs / longestNs);
  return (
    <>
      <div className="trace-title">
        <div className="inline">
          <span className="truncate">{spanName({ name: trace.rootName })}</span>
          {!trace.hasRoot && <Badge>no root</Badge>}
        </div>
        <ServiceName service={trace.rootService} />
      </div>
      <div className="trace-services">
        {others.slice(0, SERVICES_NAMED).map((service) => (
          <ServiceName key={service} service={service} />
        ))}
        {others.length > SERVICES_NAMED && <span className="faint">+{others.length - SERVICES_NAMED}</span>}
      </div>
      <span className="trace-errors">
        {trace.errorCount > 0 && (
          <Badge tone="error">
            <CircleAlert role="img" aria-label="Errors" />
            {formatCount(trace.errorCount)}
          </Badge>
        )}
        {trace.errorCount === 0 && trace.hasLoggedException && (
          <span className="badge error" title="No span failed, but an exception was logged">
            <ScrollText role="img" aria-label="An exception was logged" />
            log
          </span>
        )}
      </span>
      <span className="trace-spans numeric muted">{formatCount(trace.spanCount)}</span>
      <span className="trace-duration numeric">{formatDuration(trace.durationNs)}</span>
      <div className="trace-meter">
        <span
          style={{
            width: `${share * 100}%`,
            background: trace.errorCount > 0 ? 'var(--error)' : serviceColor(trace.rootService),
          }}
        />
      </div>
      <span className="trace-start numeric" title={formatExactTime(trace.startTime)}>
        {formatTime(trace.startTime)}
      </span>
    </>
  );
}

function NoTraces(): ReactNode {
  const isFiltered = useIsFiltered();
  const isLive = useParam('session') === '';
  const counts = useLive(({ status }) => status?.counts);
  if (Object.values(useDurationBounds()).some(Boolean)) {
    const reset = <Button onClick={() => setParams(ANY_DURATION)}>Show every duration</Button>;
    return (
      <EmptyState icon={ChartGantt} title="No traces took this long" action={reset}>
        The list is narrowed to a range of durations.
      </EmptyState>
    );
  }
  if (isFiltered) return <NoMatches noun="traces" />;
  if (isLive && counts && counts.logs > 0 && counts.logs === totalItems(counts)) return <OnlyLogs />;
  return (
    <NoneYet icon={ChartGantt} noun="traces">
      A span appears here once it has ended and its SDK has exported it.
    </NoneYet>
  );
}

export function TraceList({ selected }: { selected: string }): ReactNode {
  const { sort, order } = useTraceOrder();
  const bounds = useDurationBounds();
  const { query, paging } = usePagedSearch('GET /api/traces', 'spansAndLogs', ({ traces }) => traces, {
    sort,
    order,
    ...bounds,
  });
  const header = (
    <>
      <h2>{query.data ? plural(query.data.total, 'trace') : 'Traces'}</h2>
      <DurationChip />
      <span className="spacer" />
      <ExplainButton onOpen={explainTraces} />
      <SortMenu />
    </>
  );
  const longestNs = query.data?.traces.reduce((longest, trace) => Math.max(longest, trace.durationNs), 1) ?? 1;
  return (
    <Pane label="Trace list" header={header}>
      {query.data?.total !== 0 && !query.error && <DurationPlot bounds={bounds} />}
      <Loaded query={query}>
        {({ traces, total }) =>
          traces.length === 0 ? (
            <NoTraces />
          ) : (
            <LiveList
              label="Traces"
              className="trace-list"
              header={HEADER}
              rows={traces}
              total={total}
              paging={paging}
              rowHeight={46}
              rowId={(trace) => trace.traceId}
              renderRow={(trace) => <TraceCells trace={trace} longestNs={longestNs} />}
              selectedId={selected}
              onSelect={({ traceId }, how) => traceId !== selected && showTrace(traceId, how)}
            />
          )
        }
      </Loaded>
    </Pane>
  );
}
