import { CircleAlert, Timer } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { findingsByRow } from '../../../../electron/features/findings/analysis/placement';
import { backgroundNs, timeOnPath } from '../../../../electron/features/traces/analysis/critical-path';
import { formatCount, formatDuration } from '../../../ui/format';
import { LevelIcon } from '../../common/finding-parts';
import { ServiceName } from '../../common/values/ValueMenu';
import type { SpanTreeRow } from '../span-warnings';
import { formatShare, spanName, type TraceModel, type TraceTabProps } from '../trace-model';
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

const FINDINGS_LISTED = 3;

/** Each leads to the first row that it marks, and then to the next. */
function FindingLines({ findings, folding: { rows, chosen } }: Pick<TraceTabProps, 'findings' | 'folding'>): ReactNode {
  const marked = useMemo(() => {
    const findingsOf = findingsByRow(findings);
    const marks = rows.flatMap((row) => findingsOf(row).map((finding) => ({ finding, row })));
    const all = findings.map((finding) => ({
      finding,
      rows: marks.filter((mark) => mark.finding === finding).map(({ row }) => row),
    }));
    return all.filter((each) => each.rows.length > 0);
  }, [findings, rows]);
  const more = marked.length - FINDINGS_LISTED;
  return marked.slice(0, FINDINGS_LISTED).map(({ finding: { id, level, title, detail }, rows: own }, place) => (
    <button
      key={id}
      type="button"
      className="inline"
      onClick={() => selectSpan(own.find(({ index }) => index > (chosen?.index ?? -1)) ?? own[0], { replace: false })}
    >
      <span className="verdict-lead faint">
        <LevelIcon level={level} /> Finding
      </span>
      <strong className="truncate verdict-title">{title}</strong>
      <span className="truncate spacer muted">{detail}</span>
      {more > 0 && place === FINDINGS_LISTED - 1 && <span className="faint">{formatCount(more)} more in the rows</span>}
    </button>
  ));
}

/** Says why the trace failed, where its time went and what is wrong in it, and leads to those spans. */
export function Verdict({ trace, ...marks }: Pick<TraceTabProps, 'trace' | 'findings' | 'folding'>): ReactNode {
  const { origin, rows } = trace;
  const { calls, topNs, pathNs } = useMemo(() => costliestOperation(trace), [trace]);
  const laterNs = useMemo(() => backgroundNs(trace.path, trace.durationNs), [trace]);
  if (rows.length === 1 && !origin && marks.findings.length === 0) return null;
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
      <FindingLines {...marks} />
    </div>
  );
}
