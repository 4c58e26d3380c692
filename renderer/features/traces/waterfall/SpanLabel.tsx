import { ChevronRight, CircleAlert, Link2 } from 'lucide-react';
import type { CSSProperties, MouseEvent, ReactNode } from 'react';
import { Badge } from '../../../ui/controls/controls';
import { formatCount } from '../../../ui/format';
import { ServiceDot } from '../../common/values/ValueMenu';
import { warningsOf, type SpanTreeRow } from '../span-warnings';
import { spanName } from '../trace-model';

interface SpanLabelProps {
  row: SpanTreeRow;
  isOpen: boolean;
  isFound: boolean;
  onToggle: () => void;
}

export function SpanLabel({ row, isOpen, isFound, onToggle }: SpanLabelProps): ReactNode {
  const { span, descendants } = row;
  function toggle(event: MouseEvent): void {
    event.stopPropagation();
    onToggle();
  }
  return (
    <div className="span-label" style={{ '--depth': row.depth } as CSSProperties}>
      <span className="span-indent" />
      <span className="span-toggle" onClick={descendants > 0 ? toggle : undefined}>
        {descendants > 0 && <ChevronRight className={isOpen ? 'chevron open' : 'chevron'} />}
      </span>
      {span ? (
        <>
          <ServiceDot service={span.service} />
          <span className="truncate" title={`${spanName(span)} (${span.service})`}>
            {isFound ? <mark>{spanName(span)}</mark> : spanName(span)}{' '}
            <span className="span-service">{span.service}</span>
          </span>
          {span.status === 'error' && <CircleAlert className="error-text" role="img" aria-label="Error" />}
          {span.linkCount && <Link2 className="faint" role="img" aria-label="Has links" />}
        </>
      ) : (
        <span className="truncate faint">
          Missing parent <code>{row.id}</code>
        </span>
      )}
      {warningsOf(row).map(({ label }) => (
        <Badge key={label} tone="warning">
          {label}
        </Badge>
      ))}
      {descendants > 0 && !isOpen && <Badge>+{formatCount(descendants)}</Badge>}
    </div>
  );
}
