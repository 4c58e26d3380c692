import { ArrowDownWideNarrow, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TraceSort } from '../../../../electron/features/traces/contract';
import { setParams, useParam } from '../../../state/location';
import { Button } from '../../../ui/controls/controls';
import { formatDuration } from '../../../ui/format';
import { Menu, MenuItem } from '../../../ui/overlays/Menu';
import { SortButton } from '../../../ui/lists/SortButton';

const ORDERS = [
  { sort: 'start', order: 'desc', label: 'Newest' },
  { sort: 'start', order: 'asc', label: 'Oldest' },
  { sort: 'duration', order: 'desc', label: 'Slowest' },
  { sort: 'duration', order: 'asc', label: 'Fastest' },
  { sort: 'spans', order: 'desc', label: 'Most spans' },
  { sort: 'spans', order: 'asc', label: 'Fewest spans' },
  { sort: 'errors', order: 'desc', label: 'Most errors' },
  { sort: 'errors', order: 'asc', label: 'Fewest errors' },
] as const;

export function useTraceOrder(): (typeof ORDERS)[number] {
  const [sort, order] = [useParam('sort') || 'start', useParam('order') || 'desc'];
  return ORDERS.find((known) => known.sort === sort && known.order === order) ?? ORDERS[0];
}

export const useDurationBounds = (): { minDuration: string; maxDuration: string } => ({
  minDuration: useParam('minDuration'),
  maxDuration: useParam('maxDuration'),
});

export const ANY_DURATION = { minDuration: undefined, maxDuration: undefined };

export function SortMenu(): ReactNode {
  const chosen = useTraceOrder();
  const trigger = (
    <Button variant="ghost" className="sort-menu" icon={ArrowDownWideNarrow} aria-label={`Sort: ${chosen.label}`}>
      <span className="sort-name">{chosen.label}</span>
    </Button>
  );
  return (
    <Menu align="end" trigger={trigger}>
      {ORDERS.map(({ sort, order, label }) => (
        <MenuItem key={label} isChosen={label === chosen.label} onSelect={() => setParams({ sort, order })}>
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}

export function SortColumn({ sort, label }: { sort: TraceSort; label: string }): ReactNode {
  const chosen = useTraceOrder();
  const order = chosen.sort === sort ? chosen.order : undefined;
  const flip = (): void => setParams({ sort, order: order === 'desc' ? 'asc' : undefined });
  return <SortButton label={label} className={`by-${sort}`} order={order} onClick={flip} />;
}

export function DurationChip(): ReactNode {
  const { minDuration, maxDuration } = useDurationBounds();
  if (!minDuration && !maxDuration) return null;
  const range = `${formatDuration(Number(minDuration))} – ${maxDuration ? formatDuration(Number(maxDuration)) : 'any'}`;
  return (
    <button type="button" className="badge accent" title="Show every duration" onClick={() => setParams(ANY_DURATION)}>
      {range} <X />
    </button>
  );
}
