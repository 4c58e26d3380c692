import type { Nanos } from '../../../electron/features/common/contract';
import { setTimeRange } from '../../state/search';

export const millisToNanos = (millis: number): Nanos => `${Math.max(0, Math.floor(millis))}000000`;

/** For `onBrush`: makes the dragged range the top bar's time range. */
export function brushTimeRange(from: number, to: number): void {
  setTimeRange({ from: millisToNanos(from), to: millisToNanos(to + 1) });
}
