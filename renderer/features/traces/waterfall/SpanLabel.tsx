import { ChevronRight, CircleAlert, FoldVertical, Link2, UnfoldVertical } from 'lucide-react';
import type { CSSProperties, MouseEvent, ReactNode } from 'react';
import type { TraceFinding } from '../../../../electron/features/findings/contract';
import type { FoldedRow } from '../../../../electron/features/traces/analysis/folding';
import { beyondName, type RowSummary } from '../../../../electron/features/traces/analysis/span-summary';
import type { SpanRow } from '../../../../electron/features/traces/contract';
import { Badge } from '../../../ui/controls/controls';
import { formatCount } from '../../../ui/format';
import { LevelIcon } from '../../common/finding-parts';
import { ServiceDot } from '../../common/values/ValueMenu';
import { warningsOf } from '../span-warnings';
import { spanName } from '../trace-model';

interface SpanLabelProps {
  row: FoldedRow;
  isOpen: boolean;
  isFound: boolean;
  findings: TraceFinding[];
  onToggle: () => void;
}

const firstWord = (text: string): string | undefined => /\w+/.exec(text)?.[0].toLowerCase();

/** A name such as "SELECT shop" gives way to its statement, and a URL does without its scheme. */
function wordsOf(span: SpanRow, summary?: RowSummary): { name: string; detail?: string } {
  const name = spanName(span);
  if (!summary) return { name };
  const detail = beyondName(span.name, summary);
  if (summary.kind === 'Database' && firstWord(detail) === firstWord(name)) return { name: detail || name };
  // The model that answered is often the one in the name, with a date.
  if (summary.kind === 'GenAI' && detail.startsWith(`${name.split(' ')[1]}-`)) return { name };
  return { name, detail: detail.replace(/^(\w+ )?https?:\/\//, '$1') };
}

/** The service is named where it changes. Its dot is on every row. */
function What({ row, span, isFound }: { row: FoldedRow; span: SpanRow; isFound: boolean }): ReactNode {
  const { summary, parent } = row;
  const { name, detail } = wordsOf(span, summary);
  const isNewService = parent?.members[0].span?.service !== span.service;
  return (
    <>
      <ServiceDot service={span.service} />
      <span className="truncate" title={`${spanName(span)} (${span.service})\n${summary?.action ?? ''}`.trim()}>
        {isFound ? <mark>{name}</mark> : name} {detail && <span className="muted">{detail}</span>}
      </span>{' '}
      {summary?.outcome && <span className="span-outcome truncate">{summary.outcome}</span>}{' '}
      <span className={isNewService ? 'span-service truncate' : 'span-service unsaid'}>{span.service}</span>
    </>
  );
}

function ToggleIcon({ row: { repeats, descendants, id }, isOpen }: Pick<SpanLabelProps, 'row' | 'isOpen'>): ReactNode {
  if (!repeats) return descendants > 0 && <ChevronRight className={isOpen ? 'chevron open' : 'chevron'} />;
  if (repeats.foldId !== id) return null;
  return isOpen ? <FoldVertical className="chevron" /> : <UnfoldVertical className="chevron" />;
}

export function SpanLabel({ row, isOpen, isFound, findings, onToggle }: SpanLabelProps): ReactNode {
  const { repeats, members, descendants } = row;
  const [first] = members;
  const { span } = first;
  const [finding] = findings;
  function toggle(event: MouseEvent): void {
    event.stopPropagation();
    onToggle();
  }
  const canToggle = repeats ? repeats.foldId === row.id : descendants > 0;
  return (
    <div className="span-label" style={{ '--depth': row.depth } as CSSProperties}>
      <span className="span-indent" />
      <span className="span-toggle" onClick={canToggle ? toggle : undefined}>
        <ToggleIcon row={row} isOpen={isOpen} />
      </span>
      {span ? (
        <What row={row} span={span} isFound={isFound} />
      ) : (
        <span className="truncate faint">
          Missing parent <code>{row.id}</code>
        </span>
      )}
      {repeats && (
        <span className="span-repeats" title={isOpen ? 'Fold the repeats' : 'Unfold the repeats'} onClick={toggle}>
          <Badge tone="accent">×{formatCount(repeats.count)}</Badge>
        </span>
      )}
      {span?.status === 'error' && <CircleAlert className="error-text" role="img" aria-label="Error" />}
      {members.some((each) => each.span?.linkCount) && <Link2 className="faint" role="img" aria-label="Has links" />}
      {finding && (
        <span
          className="span-finding"
          role="img"
          aria-label={`Finding: ${finding.title}`}
          title={findings.map(({ title }) => title).join('\n')}
        >
          <LevelIcon level={finding.level} />
        </span>
      )}
      {warningsOf(first).map(({ label }) => (
        <Badge key={label} tone="warning">
          {label}
        </Badge>
      ))}
      {!repeats && descendants > 0 && !isOpen && <Badge>+{formatCount(first.descendants)}</Badge>}
    </div>
  );
}
