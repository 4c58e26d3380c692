import { ChartBuilder } from '../../../electron/features/metrics/analysis/chart';
import { Timeline, toMillis } from '../../../electron/features/metrics/analysis/timeline';
import type { Point } from '../../../electron/otlp/model';
import type { Aggregate, Measure } from '../../../electron/store/settings/schemas/names';

interface Options {
  isDelta?: boolean;
  aggregate?: Aggregate;
  maxSteps?: number;
  maxGroups?: number;
  from?: bigint;
}

/** Charts groups of series of points. A group's label is its index. */
export function drawGroups(measure: Measure, groups: Point[][][], options: Options = {}) {
  const { isDelta = false, aggregate = 'sum', maxSteps = 400, maxGroups = 10, from = 0n } = options;
  const times = groups.flat(2).flatMap(({ time }) => (time >= from ? [toMillis(time)] : []));
  const timeline = Timeline.ofReports(
    times.sort((a, b) => a - b),
    maxSteps,
  );
  const builder = new ChartBuilder<number>({ timeline, from, measure, aggregate, maxGroups });
  groups.forEach((group, index) => {
    builder.group(index);
    for (const series of group) {
      builder.series(isDelta);
      for (const point of series) builder.point(point);
    }
  });
  return builder.finish();
}

export const rounded = (value: number | null) => (value === null ? null : Number(value.toPrecision(9)));

/** The values of each line of one group. */
export function draw(measure: Measure, series: Point[][], options: Options = {}) {
  return drawGroups(measure, [series], options).groups[0]!.lines.map(({ values }) => values.map(rounded));
}
