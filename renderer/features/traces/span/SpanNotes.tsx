import type { ReactNode } from 'react';
import type { TraceFinding } from '../../../../electron/features/findings/contract';
import type { Repeats } from '../../../../electron/features/traces/analysis/folding';
import { goTo } from '../../../state/location';
import { Badge } from '../../../ui/controls/controls';
import { formatCount } from '../../../ui/format';
import { LevelIcon, Prose } from '../../common/finding-parts';
import { spreadText } from '../waterfall/folded-rows';

interface SpanNotesProps {
  spanKey: number;
  repeats?: Repeats;
  findings: TraceFinding[];
}

/** What the rest of the trace says about a span: how often it repeats, and its findings. */
export function SpanNotes({ spanKey, repeats, findings }: SpanNotesProps): ReactNode {
  return (
    <>
      {repeats && (
        <p className="span-summary">
          <Badge tone="accent">×{formatCount(repeats.count)}</Badge> {spreadText(repeats)}.{' '}
          <span className="muted">This is the first of them.</span>
        </p>
      )}
      {findings
        .filter(({ keys }) => keys.includes(spanKey))
        .map(({ id, level, title, fix }) => (
          <div key={id} className="span-summary span-advice" role="note">
            <LevelIcon level={level} />
            <button
              type="button"
              className="link"
              title="Open it in Findings"
              onClick={() => goTo('findings', { finding: id })}
            >
              {title}
            </button>
            <Prose text={fix} />
          </div>
        ))}
    </>
  );
}
