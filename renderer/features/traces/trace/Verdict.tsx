import { CircleAlert, Timer } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { backgroundNs, timeOnPath } from '../../../../electron/features/traces/analysis/critical-path';
import { formatCount, formatDuration } from '../../../ui/format';
import { ServiceName } from '../../common/values/ValueMenu';
import type { SpanTreeRow } from '../span-warnings';
import { formatShare, spanName, type TraceModel } from '../trace-model';
import { selectSpan } from '../trace-params';

function Line({ row, lead, children }: { row?: SpanTreeRow; lead: ReactNode; children: ReactNode }): ReactNode {
  if (!row?.span) return null;
  return (
    <button type="button" className="inline" onClick={() => selectSpan(row, { replace: false })}>
      {lead}
      <strong className="truncate">{spanName(row.span)}</strong>
      <ServiceName service={row.span.service} />
      <span className="truncate spacer muted">{children}</span>
    </button>
  );
}

/** `calls` are those of its spans that have time on the critical path, the most first. */
function costliestOperation({ operations, path }: TraceModel): { calls: SpanTreeRow[]; topNs: number; pathNs: number } {
  const top = operations.reduce((most, next) => (next.criticalNs > most.criticalNs ? next : most));
  const calls = timeOnPath(path)
    .map(({ row }) => row)
    .filter(({ span }) => span?.name === top.name && span.service === top.service);
  return { calls, topNs: top.criticalNs, pathNs: operations.reduce((sum, { criticalNs }) => sum + criticalNs, 0) };
}

/** Says why the trace failed and where its time went, and leads to those spans. */
export function Verdict({ trace }: { trace: TraceModel }): ReactNode {
  const { origin, rows } = trace;
  const { calls, topNs, pathNs } = useMemo(() => costliestOperation(trace), [trace]);
  const laterNs = useMemo(() => backgroundNs(trace.path, trace.durationNs), [trace]);
  if (rows.length === 1 && !origin) return null;
  const failed = (
    <span className="verdict-lead error-text">
      <CircleAlert /> Failed in
    </span>
  );
  const slow = (
    <span className="verdict-lead faint">
      <Timer /> Most time
    </span>
  );
  return (
    <div className="verdict" role="group" aria-label="Summary">
      <Line row={origin} lead={failed}>
        {origin?.span?.failure}
      </Line>
      <Line row={rows.length > 1 ? calls[0] : undefined} lead={slow}>
        {formatDuration(topNs)} ({formatShare(topNs, pathNs)})
        {calls.length > 1 && ` in ${formatCount(calls.length)} calls`} on the critical path
        {laterNs > 0 && `; background work ran ${formatDuration(laterNs)} longer`}
      </Line>
    </div>
  );
}
