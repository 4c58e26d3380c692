/** Builds a chart from the points of one metric. */
import type { Point } from '../../../otlp/model';
import type { Aggregate, Measure } from '../../../store/settings/schemas/names';
import { withBeginnings, type SeriesContext } from './start-times';
import { foldMean, foldPercentiles, StepDistributions } from './distribution-folds';
import { ExemplarPicker, type ChartExemplar } from './exemplars';
import type { Frame, GroupFold } from './fold';
import { heatmapOf, type Heatmap } from './heatmap';
import { foldQuantiles, foldRate, foldValue } from './number-folds';
import { foldSum, foldTotal } from './total-folds';
import type { Cells } from './track';
import { countConcurrent, lastOf, writersOf } from './writers';

export interface Line {
  /** Such as `p99`; empty for a measure with one line. */
  statistic: string;
  /** One for each of the chart's times; null is a gap. */
  values: (number | null)[];
  /** Where a step stands for several reports: the extremes among them. */
  band?: { lows: (number | null)[]; highs: (number | null)[] };
}

export interface ChartGroup<Label> {
  label: Label;
  seriesCount: number;
  /** From 1, where the writers of one series can't be merged and are a group each. */
  writer?: number;
  lines: Line[];
}

export interface Chart<Label> {
  /** The end of each step, in milliseconds since the epoch. */
  times: number[];
  isDownsampled: boolean;
  /** Those with the highest peaks, highest first. */
  groups: ChartGroup<Label>[];
  /** What the limit left out. */
  rest: { groups: number; series: number };
  /** The most processes that wrote one series at the same time. */
  writerCount: number;
  exemplars: ChartExemplar[];
  heatmap?: Heatmap;
}

export interface ChartOptions extends Frame {
  measure: Measure;
  aggregate: Aggregate;
  maxGroups: number;
}

const FOLDS: Record<Exclude<Measure, 'heatmap'>, (frame: Frame, aggregate: Aggregate) => GroupFold> = {
  value: foldValue,
  rate: foldRate,
  total: foldTotal,
  sum: foldSum,
  percentiles: (frame) => foldPercentiles(frame, [0.5, 0.9, 0.99]),
  p50: (frame) => foldPercentiles(frame, [0.5]),
  p90: (frame) => foldPercentiles(frame, [0.9]),
  p99: (frame) => foldPercentiles(frame, [0.99]),
  quantiles: foldQuantiles,
  mean: foldMean,
};

interface Ranked<Label> extends Omit<ChartGroup<Label>, 'lines'> {
  lines: Map<string, Cells>;
  peak: number;
}

/** What the other series of a resource tell about one of them. */
interface OtherReports extends Pick<SeriesContext, 'earlierReports'> {
  /** Whether the process that sent the point has reported since. */
  hasLaterReport: (point: Point) => boolean;
}

const NO_OTHERS: OtherReports = { earlierReports: () => undefined, hasLaterReport: () => false };

interface OpenSeries extends SeriesContext, OtherReports {
  points: Point[];
  copies: Set<Point>;
}

/** Call `group`, then `series` for each of its series, then `point` for each of that one's points, oldest first. */
export class ChartBuilder<Label> {
  private readonly exemplars: ExemplarPicker;
  private readonly observations: StepDistributions;
  private readonly top: Ranked<Label>[] = [];
  private readonly rest = { groups: 0, series: 0 };
  private writerCount = 0;
  private open?: { label: Label; seriesCount: number; fold: GroupFold };
  private openSeries?: OpenSeries;

  constructor(private readonly options: ChartOptions) {
    this.exemplars = new ExemplarPicker(options);
    this.observations = new StepDistributions(options);
  }

  group(label: Label): void {
    this.endGroup();
    const { measure, aggregate } = this.options;
    const fold: GroupFold =
      measure === 'heatmap'
        ? { series: (isDelta) => this.observations.series(isDelta), lines: () => new Map() }
        : FOLDS[measure](this.options, aggregate);
    this.open = { label, seriesCount: 0, fold };
  }

  series(isDelta: boolean, others = NO_OTHERS): void {
    if (this.open === undefined) throw new Error('A series needs a group');
    this.endSeries();
    this.openSeries = { isDelta, ...others, timeline: this.options.timeline, points: [], copies: new Set() };
  }

  /** `isCopy` marks a delta that is the same as another of its series. */
  point(point: Point, isCopy = false): void {
    this.openSeries?.points.push(point);
    if (isCopy) this.openSeries?.copies.add(point);
    this.exemplars.add(point);
  }

  finish(): Chart<Label> {
    this.endGroup();
    const { timeline, measure } = this.options;
    return {
      times: timeline.edges,
      isDownsampled: timeline.isDownsampled,
      groups: this.top.map(({ label, seriesCount, writer, lines }) => ({
        label,
        seriesCount,
        ...(writer !== undefined && { writer }),
        lines: [...lines].map(([statistic, cells]) => lineOf(statistic, cells, timeline.length)),
      })),
      rest: this.rest,
      writerCount: this.writerCount,
      exemplars: this.exemplars.picked(),
      ...(measure === 'heatmap' && { heatmap: heatmapOf(this.observations.steps) }),
    };
  }

  private endSeries(): void {
    const { open, openSeries: series, options } = this;
    if (open === undefined || series === undefined) return;
    this.openSeries = undefined;
    const writers = writersOf(series.points, series.isDelta, series.copies);
    const inRange = writers.filter((writer) => lastOf(writer).time >= options.from);
    this.writerCount = Math.max(this.writerCount, countConcurrent(inRange));
    if (options.measure === 'quantiles' && inRange.length > 1) {
      inRange.forEach((points, index) => {
        const fold = foldQuantiles(options);
        foldSeries(fold, series, [points]);
        this.rank({ label: open.label, seriesCount: 1, writer: index + 1 }, fold.lines());
      });
      this.open = undefined;
      return;
    }
    if (inRange.length > 0) open.seriesCount++;
    const isAsSent = options.measure === 'value' || options.measure === 'quantiles';
    const drawn = options.measure === 'quantiles' ? inRange : writers;
    foldSeries(open.fold, series, isAsSent ? drawn : withBeginnings(drawn, series));
  }

  private endGroup(): void {
    this.endSeries();
    if (this.open === undefined) return;
    const { label, seriesCount, fold } = this.open;
    this.open = undefined;
    this.rank({ label, seriesCount }, fold.lines());
  }

  private rank(group: Omit<ChartGroup<Label>, 'lines'>, lines: Map<string, Cells>): void {
    const peak = peakOf(lines);
    this.top.splice(this.top.findLastIndex((other) => other.peak >= peak) + 1, 0, { ...group, lines, peak });
    for (const dropped of this.top.splice(this.options.maxGroups)) {
      this.rest.groups++;
      this.rest.series += dropped.seriesCount;
    }
  }
}

function foldSeries(group: GroupFold, { isDelta, hasLaterReport }: OpenSeries, writers: Point[][]): void {
  const series = group.series(isDelta);
  for (const points of writers) {
    const writer = series.writer();
    for (const point of points) writer.add(point);
    const last = points.at(-1);
    writer.end(last && hasLaterReport(last));
  }
  series.end();
}

export function hasValues(chart: Chart<unknown>): boolean {
  return chart.groups.some(({ lines }) => lines.some(({ values }) => values.some((value) => value !== null)));
}

function peakOf(lines: Map<string, Cells>): number {
  let peak = -1;
  for (const cells of lines.values()) {
    for (const { low, high } of cells.values()) peak = Math.max(peak, Math.abs(low), Math.abs(high));
  }
  return peak;
}

function lineOf(statistic: string, cells: Cells, length: number): Line {
  const column = (part: 'value' | 'low' | 'high'): (number | null)[] =>
    Array.from({ length }, (_, step) => cells.get(step)?.[part] ?? null);
  const hasBand = [...cells.values()].some(({ low, high }) => low < high);
  return {
    statistic,
    values: column('value'),
    ...(hasBand && { band: { lows: column('low'), highs: column('high') } }),
  };
}
