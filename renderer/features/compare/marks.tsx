import type { ReactNode } from 'react';
import type { Change, SpanChange } from '../../../electron/features/compare/contract';
import { Badge } from '../../ui/controls/controls';

type Tone = 'error' | 'warning' | 'accent' | 'better' | undefined;

/** Red is kept for errors. */
export const TONES: Record<Change | SpanChange, Tone> = {
  'more-errors': 'error',
  slower: 'warning',
  'slower-tail': 'warning',
  'more-calls': 'warning',
  'fewer-errors': 'better',
  faster: 'better',
  'faster-tail': 'better',
  'fewer-calls': 'better',
  new: 'accent',
  added: 'accent',
  gone: undefined,
  removed: undefined,
};

export function ChangeBadge({ change, children }: { change: Change | SpanChange; children: ReactNode }): ReactNode {
  const tone = TONES[change];
  return tone === 'better' ? <span className="badge better">{children}</span> : <Badge tone={tone}>{children}</Badge>;
}
