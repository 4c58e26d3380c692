import { Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasFailed, resultOf, type Outcome } from '../../../electron/features/conversation/analysis/transcript';
import { BROKEN_JSON, looksLikeJson, parsed } from '../../../electron/formats/model-calls/json';
import { Badge } from '../../ui/controls/controls';
import { formatDuration } from '../../ui/format';
import { JsonValue, Note, SpanButton } from './pieces';

interface ToolCardProps {
  /** Absent for a result whose call is not known. */
  name?: string;
  id?: string;
  /** The arguments. */
  given?: unknown;
  outcome?: Outcome;
}

/** A tool call with what came of it. */
export function ToolCard({ name = 'Result', id, given, outcome = {} }: ToolCardProps): ReactNode {
  const { run } = outcome;
  const result = resultOf(outcome);
  const title = <code className="tool-name">{name}</code>;
  return (
    <div className="turn-card tool-card" role="group" aria-label={`Tool ${name}`}>
      <p className="inline">
        <Wrench />
        {run ? <SpanButton spanId={run.spanId}>{title}</SpanButton> : title}
        {hasFailed(outcome) && <Badge tone="error">failed</Badge>}
        <code className="faint truncate spacer">{id}</code>
        {run && <span className="faint">{formatDuration(run.durationNs)}</span>}
      </p>
      <dl>
        <Row label="Arguments" value={given ?? run?.arguments} />
        <Row label="Result" value={result} />
        <Row label="Error" value={run?.error} className="error-text" />
      </dl>
    </div>
  );
}

function Row({ label, value, className }: { label: string; value: unknown; className?: string }): ReactNode {
  return (
    value !== undefined && (
      <>
        <dt>{label}</dt>
        <dd className={className}>
          <JsonValue value={value} />
          {looksLikeJson(parsed(value)) && <Note text={BROKEN_JSON} />}
        </dd>
      </>
    )
  );
}
