import './trace.css';
import { SearchX } from 'lucide-react';
import { useEffect, useMemo, useRef, type ReactNode } from 'react';
import { firstMemberId } from '../../../../electron/features/traces/analysis/folding';
import { goTo, setParams, useParam } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { Button, Segmented } from '../../../ui/controls/controls';
import { formatDuration, formatExactTime, plural } from '../../../ui/format';
import { Pane } from '../../../ui/layout/Pane';
import { EmptyState } from '../../../ui/layout/states';
import { useShortcut } from '../../../ui/shortcuts';
import { Loaded } from '../../common/query-states';
import { TraceIdValue } from '../../common/values/ValueMenu';
import { CompareTraceButton } from '../../compare/CompareButtons';
import { ConversationTab } from '../../conversation/ConversationTab';
import { useConversation } from '../../conversation/use-conversation';
import { WhySlowButton, WhySlowPane } from '../../explain/WhySlow';
import { TraceExportMenu } from '../../sessions/ExportMenu';
import { FlameGraph } from '../flame/FlameGraph';
import { SpanPane } from '../span/SpanPane';
import { modelOf, type TraceModel } from '../trace-model';
import { selectSpan, showTrace } from '../trace-params';
import { useFolding } from '../waterfall/folded-rows';
import { Waterfall, waterfallHeight } from '../waterfall/Waterfall';
import { OperationsTable } from './OperationsTable';
import { ErrorStepper, SpanFinder, useFoundRows } from './SpanFinder';
import { useTraceFindings } from './trace-findings';
import { FillWindowButton, TraceLayout, useFillsWindow } from './TraceLayout';
import { Verdict } from './Verdict';

const TABS = [
  { value: 'waterfall', label: 'Waterfall', View: Waterfall },
  { value: 'flame', label: 'Flame graph', View: FlameGraph },
  { value: 'operations', label: 'Operations', View: OperationsTable },
  { value: 'conversation', label: 'Conversation', View: ConversationTab },
] as const;

function Heading({ trace }: { trace: TraceModel }): ReactNode {
  const services = useMemo(() => new Set(trace.operations.map(({ service }) => service)).size, [trace]);
  return (
    <>
      <h2 className="truncate">{trace.name}</h2>
      <span className="faint" title={`Started ${formatExactTime(trace.startTime)}`}>
        {formatDuration(trace.durationNs)} · {plural(trace.spanCount, 'span')} · {plural(services, 'service')}
      </span>
      <span className="spacer" />
      <span className="trace-id">
        <TraceIdValue traceId={trace.traceId} isShort />
      </span>
      <WhySlowButton />
      <TraceExportMenu traceId={trace.traceId} />
      <CompareTraceButton traceId={trace.traceId} />
      <FillWindowButton />
    </>
  );
}

function TraceBody({ trace }: { trace: TraceModel }): ReactNode {
  const selectedId = firstMemberId(useParam('span'));
  const selected = useMemo(() => trace.rows.find(({ id }) => id === selectedId), [trace, selectedId]);
  const { found, error } = useFoundRows(trace);
  const folding = useFolding({ trace, selected, found });
  const { findings, fault } = useTraceFindings(trace);
  const showSlowest = ({ service, name }: { service: string; name: string }): void =>
    selectSpan(trace.operations.find((each) => each.service === service && each.name === name)?.slowest, {
      replace: false,
    });
  const whySlow = useParam('why') && <WhySlowPane traceId={trace.traceId} onOperation={showSlowest} />;
  const tabId = useParam('tab');
  const conversation = useConversation(trace.traceId);
  const tabs = TABS.filter(({ value }) => value !== 'conversation' || conversation);
  const tab = tabs.find(({ value }) => value === tabId) ?? TABS[0];
  useShortcut('v', 'Waterfall, flame graph, operations or conversation', () =>
    setParams({ tab: tabs[tabs.indexOf(tab) + 1]?.value }),
  );
  return (
    <>
      <Verdict trace={trace} findings={findings} folding={folding} />
      <TraceLayout
        toolbar={
          <>
            <Segmented
              label="Show as"
              options={tabs}
              value={tab.value}
              onChange={(value) => setParams({ tab: value })}
            />
            <SpanFinder found={found} selected={selected} isFaulty={Boolean(error)} />
            <ErrorStepper rows={trace.failed} selected={selected} />
          </>
        }
        notice={error?.message ?? fault}
        main={<tab.View key={trace.traceId} {...{ trace, selected, found, folding, findings, conversation }} />}
        mainHeight={tab.View === Waterfall ? waterfallHeight(folding.rows.length) : undefined}
        detail={
          selected ? (
            <SpanPane trace={trace} row={selected} repeats={folding.chosen?.repeats} findings={findings} />
          ) : (
            whySlow
          )
        }
      />
    </>
  );
}

function NoSuchTrace({ traceId }: { traceId: string }): ReactNode {
  const isLive = useParam('session') === '';
  const explain = <Button onClick={() => goTo('pipeline', { trace: traceId })}>Where did my trace go?</Button>;
  return (
    <EmptyState icon={SearchX} title="This trace is not in this session" action={explain}>
      <code>{traceId}</code> {isLive ? 'opens here as soon as one of its spans arrives.' : 'may be in another session.'}{' '}
      It may also have been dropped on the way.
    </EmptyState>
  );
}

/** Only the size follows the live feed, so a large trace is not read again whenever another one grows. */
export function TracePane({ traceId }: { traceId: string }): ReactNode {
  const size = useApi('GET /api/traces/{traceId}/size', { params: { traceId }, follows: 'spans', keepPrevious: true });
  const className = useFillsWindow() ? 'trace-frame fills-window' : 'trace-frame';
  if (size.data?.storedSpans)
    return (
      <div className={className}>
        <StoredTrace {...size.data} />
      </div>
    );
  return (
    <Pane label="Trace" onClose={() => showTrace(undefined)} header={<h2 className="spacer">Trace</h2>}>
      <Loaded query={size}>{() => <NoSuchTrace traceId={traceId} />}</Loaded>
    </Pane>
  );
}

function StoredTrace({ traceId, storedSpans }: { traceId: string; storedSpans: number }): ReactNode {
  const query = useApi('GET /api/traces/{traceId}', { params: { traceId }, keepPrevious: true });
  const { data, isFetching, refetch } = query;
  // Growth during a request leads to one more, after it.
  const asked = useRef({ traceId, storedSpans });
  useEffect(() => {
    const isSameTrace = asked.current.traceId === traceId;
    if (isSameTrace && (isFetching || asked.current.storedSpans === storedSpans)) return;
    asked.current = { traceId, storedSpans };
    if (isSameTrace) void refetch();
  }, [traceId, storedSpans, isFetching, refetch]);
  const trace = useMemo(() => data && modelOf(data), [data]);
  return (
    <Pane
      label="Trace"
      onClose={() => showTrace(undefined)}
      header={trace ? <Heading trace={trace} /> : <span className="spacer" />}
    >
      <Loaded query={query}>{() => trace && <TraceBody trace={trace} />}</Loaded>
    </Pane>
  );
}
