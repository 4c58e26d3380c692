/** Observations by time and by size. */
import { lowerBound, mergeScaled, type ScaledBuckets } from '../../../otlp/exponential-buckets';
import { listBuckets, type Bucket, type Distribution } from './distribution';

export interface HeatmapCell {
  step: number;
  /** Indexes into `bounds`. A cell is taller than one row where its histogram had fewer bounds. */
  lower: number;
  upper: number;
  /** Fractional where a report's interval covers several steps. */
  count: number;
}

export interface Heatmap {
  /** The edges of the rows, ascending. null is an open end; the bucket of exact zeros lies between two zeros. */
  bounds: (number | null)[];
  cells: HeatmapCell[];
}

const MAX_ROWS = 48;

interface Layout {
  bounds: number[];
  columns: [step: number, buckets: Bucket[]][];
}

export function heatmapOf(steps: Map<number, Distribution>): Heatmap {
  const sorted = [...steps].sort(([a], [b]) => a - b);
  const scaled = sorted.flatMap(([step, { buckets }]): [number, ScaledBuckets][] =>
    buckets.kind === 'exponential' ? [[step, buckets]] : [],
  );
  const { bounds, columns } = scaled.length > 0 ? scaledLayout(scaled) : explicitLayout(sorted);
  return {
    bounds: bounds.map((bound) => (Number.isFinite(bound) ? bound : null)),
    cells: columns.flatMap(([step, buckets]) => cellsOf(step, buckets, bounds)),
  };
}

/** Rows for every bound in use, from the lowest bucket that holds something to the highest. */
function explicitLayout(steps: [number, Distribution][]): Layout {
  const columns = steps.map(([step, { buckets }]): Layout['columns'][number] => [step, listBuckets(buckets)]);
  const used = new Set(columns.flatMap(([, buckets]) => buckets.flatMap(({ lower, upper }) => [lower, upper])));
  const [lowest, highest] = extent(used);
  for (const [, { buckets }] of steps) {
    if (buckets.kind !== 'explicit') continue;
    for (const bound of buckets.bounds) if (bound > lowest && bound < highest) used.add(bound);
  }
  const stride = Math.ceil((used.size - 1) / MAX_ROWS);
  const bounds = [...used].sort((a, b) => a - b).filter((bound, index) => index % stride === 0 || bound === highest);
  return { bounds, columns };
}

/** One scale for all steps: the finest that every step has and that fits the rows. */
function scaledLayout(steps: [number, ScaledBuckets][]): Layout {
  let all = mergeScaled(steps.map(([, buckets]) => [buckets, 1]));
  while (rowsOf(all.positive) + rowsOf(all.negative) > MAX_ROWS) all = mergeScaled([[all, 1]], all.scale - 1);
  const edges = (side: Map<number, number>): number[] => {
    const [first] = extent(side.keys());
    return side.size === 0
      ? []
      : Array.from({ length: rowsOf(side) + 1 }, (_, row) => lowerBound(first + row, all.scale));
  };
  const zero = all.zeroCount > 0 ? [0 - all.zeroThreshold, all.zeroThreshold] : [];
  const outside = (side: Map<number, number>): number[] =>
    edges(side).filter((edge) => zero.length === 0 || edge > all.zeroThreshold);
  return {
    bounds: [
      ...outside(all.negative)
        .map((edge) => -edge)
        .reverse(),
      ...zero,
      ...outside(all.positive),
    ],
    columns: steps.map(([step, buckets]) => [
      step,
      listBuckets(
        mergeScaled([
          [buckets, 1],
          [all, 0],
        ]),
      ),
    ]),
  };
}

function rowsOf(side: Map<number, number>): number {
  const [first, last] = extent(side.keys());
  return side.size === 0 ? 0 : last - first + 1;
}

function extent(values: Iterable<number>): [number, number] {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const value of values) [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
  return [lowest, highest];
}

/** Buckets that come to share a row become one cell. */
function cellsOf(step: number, buckets: Bucket[], bounds: number[]): HeatmapCell[] {
  const cells: HeatmapCell[] = [];
  for (const bucket of buckets) {
    const firstRow = bounds.findLastIndex((bound) => bound <= bucket.lower);
    const isZeros = bucket.lower === bucket.upper;
    const lower = Math.max(0, isZeros ? firstRow - 1 : firstRow);
    const upper = Math.max(
      lower + 1,
      bounds.findIndex((bound) => bound >= bucket.upper),
    );
    const below = cells.at(-1);
    if (below !== undefined && below.upper > lower) Object.assign(below, { upper, count: below.count + bucket.count });
    else cells.push({ step, lower, upper, count: bucket.count });
  }
  return cells;
}
