import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ItemDiff, LineExample } from '../../../../electron/features/pipeline/contract';
import { Badge } from '../../../ui/controls/controls';
import { ServiceName } from '../../common/values/ValueMenu';
import { showPane } from '../selection';

const TONES = {
  dropped: 'warning',
  changed: 'accent',
  restored: 'accent',
  lost: 'warning',
  gained: 'accent',
  unchanged: undefined,
  kept: undefined,
  matched: 'accent',
  unmatched: undefined,
  failed: 'error',
} as const;
const LABELS: Partial<Record<keyof typeof TONES, string>> = { restored: 'brought back', unmatched: 'no match' };
const LINES = { before: ['del', '−'], after: ['ins', '+'], same: ['div', ''] } as const;
const CHANGES_AT_FIRST = 4;

function Line({ side, path, text }: { side: keyof typeof LINES; path: string; text: string | undefined }): ReactNode {
  const [Tag, sign] = LINES[side];
  return (
    text !== undefined && (
      <Tag className="diff-line">
        <span>{sign}</span>
        <span>
          <span className="diff-path">{path}</span> {text}
        </span>
      </Tag>
    )
  );
}

/** The changes, and on a click all the rest of the item. */
function Item({ item, canFollow }: { item: ItemDiff | LineExample; canFollow: boolean }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const { outcome, title, service, reason, changes, fields, traceId } = item;
  const shown = isWhole ? changes : changes.slice(0, CHANGES_AT_FIRST);
  const unchanged = isWhole ? fields.filter(([path]) => !changes.some((change) => change.path === path)) : [];
  return (
    <li>
      <button type="button" className="inline diff-title" aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
        <ChevronRight className="chevron" />
        <Badge tone={TONES[outcome]}>{LABELS[outcome] ?? outcome}</Badge>
        <span className="truncate spacer">{title || '(empty)'}</span>
        {service && <ServiceName service={service} />}
      </button>
      {reason && <code className="diff-reason">{reason}</code>}
      {shown.length + unchanged.length > 0 && (
        <div className="diff mono">
          {shown.map(({ path, before, after }) => (
            <div key={path}>
              <Line side="before" path={path} text={before} />
              <Line side="after" path={path} text={after} />
            </div>
          ))}
          {unchanged.map(([path, text]) => (
            <Line key={path} side="same" path={path} text={text} />
          ))}
          {shown.length < changes.length && (
            <Line side="same" path={`and ${changes.length - shown.length} more`} text="" />
          )}
        </div>
      )}
      {isWhole && canFollow && traceId && (
        <button type="button" className="link" onClick={() => showPane({ trace: traceId })}>
          Where did its trace go?
        </button>
      )}
    </li>
  );
}

export function ItemDiffs({
  items,
  canFollow = false,
}: {
  items: (ItemDiff | LineExample)[];
  canFollow?: boolean;
}): ReactNode {
  return (
    <ul className="diffs">
      {items.map((item, index) => (
        <Item key={`${item.atMs} ${item.traceId} ${index}`} item={item} canFollow={canFollow} />
      ))}
    </ul>
  );
}
