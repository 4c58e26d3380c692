/** Numbers laid out on a timeline. */
import type { Aggregate } from '../../../store/settings/schemas/names';
import type { Timeline } from './timeline';

/** The mean of what fell in a step, and the extremes that the mean hides. */
export interface Cell {
  value: number;
  low: number;
  high: number;
  /** For a rate: the milliseconds before the step's end that it was taken over. */
  covers?: number;
}

/** Cells by step. A step that is missing is a gap. */
export type Cells = Map<number, Cell>;

/** One series: each step is the weighted mean of its readings. */
export class Track {
  readonly cells = new Map<number, Cell & { weight: number }>();

  add(step: number, value: number, weight = 1): void {
    if (!Number.isFinite(value) || weight <= 0) return;
    const cell = this.cells.get(step);
    if (cell === undefined) {
      this.cells.set(step, { value, low: value, high: value, weight });
      return;
    }
    cell.weight += weight;
    cell.value += ((value - cell.value) * weight) / cell.weight;
    cell.low = Math.min(cell.low, value);
    cell.high = Math.max(cell.high, value);
  }

  /** Keeps a value over the steps strictly between two others. */
  hold(after: number, before: number, value: number): void {
    for (let step = after + 1; step < before; step++) this.add(step, value);
  }
}

const add = (a: number, b: number): number => a + b;
const COMBINE: Record<Aggregate, (a: number, b: number) => number> = {
  sum: add,
  avg: add,
  min: Math.min,
  max: Math.max,
};

/** From when to when a series was there, in milliseconds. */
export type Lifetime = [begin: number, end: number];

const ALWAYS: Lifetime = [-Infinity, Infinity];

interface Combined extends Cell {
  series: number;
  /** The sum of each value times how long its series was there, and the part of the step in which any was. */
  area: number;
  begin: number;
  end: number;
  /** Of the rates that say what they cover: their sum, and the sum of each times that. */
  rates: number;
  amounts: number;
}

/** Several series as one. Each step combines the series that have a value in it. */
export class TrackGroup {
  private readonly combined = new Map<number, Combined>();
  readonly lifetime: Lifetime = [Infinity, -Infinity];

  constructor(
    private readonly aggregate: Aggregate,
    private readonly timeline: Timeline,
  ) {}

  add(cells: Cells, [born, gone] = ALWAYS): void {
    const combine = COMBINE[this.aggregate];
    const { edges } = this.timeline;
    this.lifetime[0] = Math.min(this.lifetime[0], born);
    this.lifetime[1] = Math.max(this.lifetime[1], gone);
    for (const [step, { value, low, high, covers }] of cells) {
      const [begin, end] = [Math.max(born, edges[step - 1] ?? NaN), Math.min(gone, edges[step] ?? NaN)];
      const area = value * Math.max(0, end - begin);
      const [rates, amounts] = covers === undefined ? [0, 0] : [value, value * covers];
      const cell = this.combined.get(step);
      if (cell === undefined) {
        this.combined.set(step, { value, low, high, covers, series: 1, area, begin, end, rates, amounts });
        continue;
      }
      cell.value = combine(cell.value, value);
      cell.low = combine(cell.low, low);
      cell.high = combine(cell.high, high);
      cell.series++;
      cell.area += area;
      cell.rates += rates;
      cell.amounts += amounts;
      if (covers !== undefined) cell.covers = Math.max(cell.covers ?? 0, covers);
      cell.begin = Math.min(cell.begin, begin);
      cell.end = Math.max(cell.end, end);
    }
  }

  cells(): Cells {
    return new Map([...this.combined].map(([step, cell]) => [step, this.finished(cell)]));
  }

  private finished(cell: Combined): Cell {
    const { value, low, high, series, area, begin, end, covers } = cell;
    if (this.aggregate === 'sum' && covers) return overWholeStep(cell, covers);
    if (this.aggregate === 'avg') return { value: value / series, low: low / series, high: high / series };
    // A long step may hold a process and then its successor, which never ran together.
    const mean = this.aggregate === 'sum' && this.timeline.isDownsampled ? area / (end - begin) : NaN;
    if (series === 1 || !(end > begin && Math.abs(mean - value) > Math.abs(value) * 1e-9)) return { value, low, high };
    return { value: mean, low: Math.min(low, mean), high: Math.max(high, mean) };
  }
}

/** A series that began within a step adds what it counted, not its rate as if it had kept that up all along. */
function overWholeStep({ value, low, high, rates, amounts }: Combined, covers: number): Cell {
  const excess = rates - amounts / covers;
  // Instruments start a moment apart, which should not blur a steady rate.
  const less = excess > value / 100 ? excess : 0;
  return { value: value - less, low: low - less, high: high - less, covers };
}
