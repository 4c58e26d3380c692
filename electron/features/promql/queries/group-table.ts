/** Gathers a group's points in columns as they come, and then makes its series of them. */
import type { Labels } from '../../../formats/prometheus/samples';
import { groupBy } from '../../../shared/group-by';
import { SERIES_COST, type Budget } from '../analysis/budget';
import { decimalText } from '../analysis/format';
import { accumulate, multiply, sizeOf, type Histogram } from '../analysis/histograms/native';
import { indexesWhere, pick, type Samples } from '../analysis/series';
import type { Matcher } from '../analysis/syntax/ast';
import type { Distribution } from './distribution';
import type { Suffix } from './families';
import { seriesLabels, type PointGroup } from './point-groups';

/** One series' values, by row. A point may lack a sum, or have other bounds. */
interface Column {
  labels: Labels;
  values: Float64Array;
  present: Uint8Array;
  histograms?: (Histogram | undefined)[];
}

export class GroupTable {
  private rows = 0;
  private readonly times: Float64Array;
  private stale: Uint8Array | undefined;
  /** For deltas: which stream a row is from, and a hash that it shares with its copies. */
  private readonly origins: { streams: Uint32Array; hashes: Float64Array } | undefined;
  /** By suffix and step. Undefined for a series that the selector leaves out. */
  private readonly columns = new Map<string, Column | undefined>();
  private readonly plain: Column | undefined;
  /** The last point's steps, which the next nearly always has too. */
  private layout: { steps: number[]; columns: (Column | undefined)[] } = { steps: [], columns: [] };

  constructor(
    private readonly group: PointGroup,
    private readonly matchers: Matcher[],
    private readonly budget: Budget,
  ) {
    const { streams, family } = group;
    const capacity = streams.reduce((sum, { count }) => sum + count, 0);
    budget.take(capacity);
    this.times = new Float64Array(capacity);
    if (family.isDelta) this.origins = { streams: new Uint32Array(capacity), hashes: new Float64Array(capacity) };
    if (family.pointType !== 'histogram' && family.pointType !== 'summary') this.plain = this.column('');
  }

  /** Begins a row, which the next call fills. */
  addRow(time: number, stream: number, hash: number): void {
    const row = this.rows++;
    this.times[row] = time;
    if (this.origins) {
      this.origins.streams[row] = stream;
      this.origins.hashes[row] = hash;
    }
  }

  setStale(): void {
    (this.stale ??= new Uint8Array(this.times.length))[this.rows - 1] = 1;
  }

  setNumber(value: number): void {
    this.set(this.plain, value);
  }

  setHistogram(histogram: Histogram): void {
    if (!this.plain) return;
    this.budget.take(sizeOf(histogram));
    this.set(this.plain, NaN);
    (this.plain.histograms ??= [])[this.rows - 1] = histogram;
  }

  setDistribution({ count, sum, steps, values }: Distribution): void {
    const known = this.layout.steps;
    if (known.length !== steps.length || steps.some((step, at) => step !== known[at])) {
      const suffix = this.group.family.pointType === 'histogram' ? '_bucket' : '';
      this.layout = { steps, columns: steps.map((step) => this.column(suffix, decimalText(step))) };
    }
    this.layout.columns.forEach((column, at) => this.set(column, values[at] ?? NaN));
    this.set(this.column('_count'), count);
    if (sum !== null) this.set(this.column('_sum'), sum);
  }

  /** By rising time, with one sample a millisecond, and with deltas added up. */
  async toSeries(): Promise<Samples[]> {
    const { times, stale, budget } = this;
    const order = this.rowsByTime();
    const weights = this.origins && this.weighDeltas(order);
    const isAsStored = this.rows === times.length && isRising(times);
    const columns = [...this.columns.values()].filter((column) => column !== undefined);
    return budget.map(columns, (column) => {
      const { labels, values, present, histograms } = column;
      if (weights) addUp(column, order, weights, budget);
      const samples = { labels, times, values, histograms, stale };
      return isAsStored && !present.includes(0) ? samples : pick(samples, this.rowsOf(column, order));
    });
  }

  /** A marker ends all of its group's series. Of points with one time Prometheus keeps the first; of totals, the last counts. */
  private rowsOf({ present }: Column, order: Uint32Array): Uint32Array {
    const { times, stale, origins } = this;
    const rows = new Uint32Array(order.length);
    let count = 0;
    let latest = NaN;
    for (const row of order) {
      if (!present[row] && !stale?.[row]) continue;
      if (times[row] !== latest) rows[count++] = row;
      else if (origins) rows[count - 1] = row;
      latest = times[row] ?? NaN;
    }
    return rows.subarray(0, count);
  }

  private set(column: Column | undefined, value: number): void {
    if (!column) return;
    column.values[this.rows - 1] = value;
    column.present[this.rows - 1] = 1;
  }

  private column(suffix: Suffix, step = ''): Column | undefined {
    const key = suffix + step;
    if (this.columns.has(key)) return this.columns.get(key);
    const { length } = this.times;
    const labels = this.group.suffixes.includes(suffix)
      ? seriesLabels(this.group, suffix, step, this.matchers)
      : undefined;
    if (labels) this.budget.take(length + SERIES_COST);
    const column = labels && { labels, values: new Float64Array(length), present: new Uint8Array(length) };
    this.columns.set(key, column);
    return column;
  }

  private rowsByTime(): Uint32Array {
    const { times } = this;
    const order = indexesWhere(this.rows, () => true);
    if (isRising(times)) return order;
    // Rows come as a few sorted runs, which the sort of a plain array makes use of, and that of a typed one does not.
    const rows: number[] = [];
    for (let row = 0; row < this.rows; row++) rows.push(row);
    order.set(rows.sort((a, b) => (times[a] ?? 0) - (times[b] ?? 0)));
    return order;
  }

  /**
   * How often each row counts. Equal points in one stream are a retry, and in two pipelines are copies. But in two
   * streams of one pipeline they are the work of two writers that report in step.
   */
  private weighDeltas(order: Uint32Array): Uint32Array {
    const { times, origins, group } = this;
    const weights = new Uint32Array(this.rows);
    for (let start = 0, end = 1; start < order.length; start = end++) {
      const first = order[start] ?? 0;
      while (times[order[end] ?? -1] === times[first]) end++;
      weights[first] = 1;
      if (end === start + 1) continue;
      for (const equal of groupBy(order.subarray(start, end), (row) => origins?.hashes[row]).values()) {
        const streams = new Set(equal.map((row) => group.streams[origins?.streams[row] ?? 0]));
        const writers = [...groupBy(streams, (stream) => stream?.pipeline).values()];
        weights[equal[0]] = Math.max(...writers.map(({ length }) => length));
      }
    }
    return weights;
  }
}

function isRising(times: Float64Array): boolean {
  for (let row = 1; row < times.length; row++) if ((times[row - 1] ?? 0) >= (times[row] ?? 0)) return false;
  return true;
}

/** Turns a column of deltas into running totals. */
function addUp(
  { values, present, histograms }: Column,
  order: Uint32Array,
  weights: Uint32Array,
  budget: Budget,
): void {
  let total = 0;
  let merged: Histogram | undefined;
  for (const row of order) {
    if (!present[row]) continue;
    const weight = weights[row] ?? 0;
    const histogram = histograms?.[row];
    if (histogram) {
      const delta = weight === 1 ? histogram : multiply(histogram, weight);
      histograms[row] = merged = merged ? accumulate(merged, delta) : delta;
      budget.take(sizeOf(merged) - sizeOf(histogram));
    } else values[row] = total += weight && weight * (values[row] ?? NaN);
  }
}
