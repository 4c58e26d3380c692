import type { ChartResponse, Label } from '../../../electron/features/metrics/contract';
import type { TimeSeries } from '../../ui/chart/TimeChart';
import { seriesColor } from '../../ui/theme/colors';
import { labelText } from './wording';

export interface DrawnLine extends TimeSeries {
  id: string;
  /** The labels and the statistic in a few words. */
  name: string;
  statistic: string;
  labels: Label[];
  last?: number;
  min?: number;
  max?: number;
}

/** The highest statistic of a group is solid. */
const DASHES = [undefined, [6, 3], [2, 3]];

/** Groups are coloured in the order of their names, so that colours stay put when their ranks change. */
export function linesOf({ groups }: ChartResponse): DrawnLine[] {
  const ids = groups.map(
    ({ label }, index) =>
      `${JSON.stringify(label)}${groups.slice(0, index).filter((other) => labelText(other.label) === labelText(label)).length}`,
  );
  const order = ids.toSorted();
  const isSingle = groups.length === 1;
  return groups.flatMap(({ label, lines }, groupIndex) =>
    lines.map(({ statistic, values, band }, index): DrawnLine => {
      const numbers = (of: (number | null)[]): number[] => of.filter((value) => value !== null);
      const last = numbers(values).at(-1);
      const id = ids[groupIndex] ?? '';
      return {
        id: id + statistic,
        name: [labelText(label), statistic].filter(Boolean).join(' · '),
        statistic,
        labels: label,
        values,
        band,
        color: seriesColor(isSingle ? index : order.indexOf(id)),
        dash: isSingle ? undefined : DASHES[Math.min(lines.length - 1 - index, DASHES.length - 1)],
        shape: isSingle && lines.length === 1 ? 'area' : 'line',
        ...(last !== undefined && {
          last,
          min: Math.min(...numbers(band?.lows ?? values)),
          max: Math.max(...numbers(band?.highs ?? values)),
        }),
      };
    }),
  );
}
