/** The ways into the Compare view from the others. */
import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SessionView } from '../../../electron/features/sessions/contract';
import { goTo } from '../../state/location';
import { nameOf } from '../../state/sessions';
import { IconButton } from '../../ui/controls/controls';

export function CompareTraceButton({ traceId }: { traceId: string }): ReactNode {
  const compare = (): void => goTo('compare', { mode: 'traces', afterTrace: traceId });
  return <IconButton icon={GitCompareArrows} label="Compare with another trace" onClick={compare} />;
}

export function CompareSessionButton({ session }: { session: SessionView }): ReactNode {
  const compare = (): void => goTo('compare', { session: '', before: session.isLive ? undefined : session.id });
  return <IconButton icon={GitCompareArrows} label={`Compare ${nameOf(session)}`} onClick={compare} />;
}
