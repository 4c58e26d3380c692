import { ArrowUpRight, CircleAlert, Equal } from 'lucide-react';
import { useMemo, type CSSProperties, type ReactNode } from 'react';
import { SPAN_CHANGES } from '../../../electron/features/compare/analysis/align-traces';
import type { ComparedSpan, ComparedSpanRow, Side, TraceComparison } from '../../../electron/features/compare/contract';
import { setParams, useParam } from '../../state/location';
import { useApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { formatCount, formatDuration, plural } from '../../ui/format';
import { EmptyState } from '../../ui/layout/states';
import { VirtualList } from '../../ui/lists/VirtualList';
import { serviceColor } from '../../ui/theme/colors';
import { Loaded } from '../common/query-states';
import { ServiceDot } from '../common/values/ValueMenu';
import { ChangeBadge } from './marks';
import { showIn, SIDE_NAMES, SIDES, type Sides } from './sides';
import { Summary, useOnly } from './Summary';

const MOST_ROWS = 100_000;

type Row = ComparedSpanRow & { id: string };

const signedDuration = (nanos: number): string => `${nanos > 0 ? '+' : ''}${formatDuration(nanos)}`;

/** Both sides share one scale. */
function Bar({ span, scaleNs }: { span?: ComparedSpan; scaleNs: number }): ReactNode {
  if (!span) return <div className="compare-side" />;
  const percent = (nanos: number): string => `${(nanos / scaleNs) * 100}%`;
  const isError = span.status === 'error';
  const background = isError ? 'var(--error)' : serviceColor(span.service);
  return (
    <div className="compare-side">
      <span className={isError ? 'error-text' : 'muted'}>
        {isError && <CircleAlert role="img" aria-label="Error" />}
        {formatDuration(span.durationNs)}
      </span>
      <div>
        <i style={{ left: percent(span.offsetNs), width: percent(span.durationNs), background }} />
      </div>
    </div>
  );
}

function Cells({ row: { before, after, depth, change }, scaleNs }: { row: Row; scaleNs: number }): ReactNode {
  const { name = '', service = '' } = after ?? before ?? {};
  const difference = before && after && signedDuration(after.durationNs - before.durationNs);
  return (
    <>
      <div
        className={`inline compare-span ${change ?? ''}`}
        style={{ '--depth': depth } as CSSProperties}
        title={`${service}: ${name}`}
      >
        <ServiceDot service={service} />
        <span className="truncate">{name}</span>
        <span className="truncate compare-was spacer">
          {before && before.name !== name ? `was ${before.name}` : service}
        </span>
      </div>
      <Bar span={before} scaleNs={scaleNs} />
      <Bar span={after} scaleNs={scaleNs} />
      <div className="numeric">
        {change ? (
          <ChangeBadge change={change}>{difference ?? change}</ChangeBadge>
        ) : (
          <span className="compare-was">{difference}</span>
        )}
      </div>
    </>
  );
}

function AlignedSpans({ answer, sides }: { answer: TraceComparison; sides: Sides }): ReactNode {
  const rows = useMemo(() => answer.rows.map((row, index): Row => ({ ...row, id: String(index) })), [answer]);
  const selectedId = useParam('row');
  const selected = rows.find(({ id }) => id === selectedId);
  const scaleNs = Math.max(1, answer.before.durationNs, answer.after.durationNs);
  const open = (side: Side): void =>
    showIn(sides[side], 'traces', { trace: answer[side].traceId, span: selected?.[side]?.spanId });
  const header = (
    <>
      <span>Span</span>
      {SIDES.map((side) => (
        <span key={side} className="inline">
          <Button
            variant="ghost"
            className="compare-open"
            title="Open this trace, at the selected span"
            onClick={() => open(side)}
          >
            {SIDE_NAMES[side]} <ArrowUpRight />
          </Button>
          <span className="truncate">
            {plural(answer[side].spanCount, 'span')}
            {answer[side].errorCount > 0 && (
              <span className="error-text"> · {plural(answer[side].errorCount, 'error')}</span>
            )}
          </span>
        </span>
      ))}
      <span className="numeric">Change</span>
    </>
  );
  return (
    <VirtualList
      label="Aligned spans"
      role="tree"
      className="compare-spans"
      header={header}
      rows={rows}
      rowHeight={26}
      rowId={({ id }) => id}
      rowAria={({ depth }) => ({ 'aria-level': depth + 1 })}
      renderRow={(row) => <Cells row={row} scaleNs={scaleNs} />}
      selectedId={selectedId}
      onSelect={({ id }) => setParams({ row: id }, { replace: true })}
      onRowKey={({ key }, { after }) => key === 'Enter' && open(after ? 'after' : 'before')}
    />
  );
}

export function TraceDiff({ sides, traceIds }: { sides: Sides; traceIds: Record<Side, string> }): ReactNode {
  const query = useApi('GET /api/compare/traces', {
    params: {
      ...traceIds,
      session: '',
      beforeSession: sides.before.id,
      afterSession: sides.after.id,
      only: useOnly(),
      limit: MOST_ROWS,
    },
    follows: sides.before.isLive || sides.after.isLive ? 'spans' : undefined,
  });
  return (
    <Loaded query={query}>
      {(answer) => (
        <>
          <Summary>
            <h2>
              {formatDuration(answer.before.durationNs)} → {formatDuration(answer.after.durationNs)}
            </h2>
            {SPAN_CHANGES.filter((change) => answer.counts[change] > 0).map((change) => (
              <ChangeBadge key={change} change={change}>
                {formatCount(answer.counts[change])} {change}
              </ChangeBadge>
            ))}
            {answer.total > answer.rows.length && (
              <span className="faint">
                The first {formatCount(answer.rows.length)} rows of {formatCount(answer.total)}
              </span>
            )}
          </Summary>
          {answer.total > 0 ? (
            <AlignedSpans answer={answer} sides={sides} />
          ) : (
            <EmptyState icon={Equal} title="No differences">
              The two traces have the same spans, and none is much slower or faster.
            </EmptyState>
          )}
        </>
      )}
    </Loaded>
  );
}
