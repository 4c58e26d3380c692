import type { Interval } from '../../../../electron/features/traces/analysis/span-timing';
import { formatDuration } from '../../../ui/format';

/** Round offsets into a length (1, 2 or 5 times a power of ten apart), about `wanted` at most. */
function roundSteps(length: number, wanted: number): number[] {
  const leastStep = Math.max(1, length / wanted);
  const power = 10 ** Math.floor(Math.log10(leastStep));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= leastStep) ?? 10);
  return Array.from({ length: Math.ceil(length / step) }, (_, index) => index * step);
}

/** Where a time is in the view: 0 at its start, 1 at its end. */
export const placeIn = ({ start, end }: Interval, time: number): number => (time - start) / (end - start);

/** When zoomed, ticks count from the view's start: deep in a long trace, rounded offsets would all read the same. */
export function axisTicks({ start, end }: Interval, wanted: number): { place: number; label: string }[] {
  const labelOf = (offset: number): string => {
    if (offset === 0) return start === 0 ? '0' : formatDuration(start);
    return (start === 0 ? '' : '+') + formatDuration(offset);
  };
  return roundSteps(end - start, wanted).map((offset) => ({ place: offset / (end - start), label: labelOf(offset) }));
}
