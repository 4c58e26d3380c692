import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PinnedChart } from '../../../electron/features/metrics/contract';
import { Button } from '../../ui/controls/controls';
import { togglePin, useIsPinned } from './pins';

export function PinButton({ chart, disabled }: { chart: PinnedChart; disabled?: boolean }): ReactNode {
  const isPinned = useIsPinned(chart);
  return (
    <Button variant="ghost" icon={Pin} aria-pressed={isPinned} disabled={disabled} onClick={() => togglePin(chart)}>
      {isPinned ? 'Pinned' : 'Pin'}
    </Button>
  );
}
