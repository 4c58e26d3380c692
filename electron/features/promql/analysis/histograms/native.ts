/** Prometheus's native histograms, which exponential histograms become, and their arithmetic. */
import { atScale } from '../../../../formats/prometheus/exponential';
import type { ExponentialBuckets, ExponentialHistogramPoint } from '../../../../otlp/model';
import { Sum, sum } from '../statistics';

const MAX_SCHEMA = 8;
/** Prometheus gives every OTLP histogram this zero bucket, whatever its own. */
const ZERO_THRESHOLD = 1e-128;

/** The buckets that are not empty, by rising index. Bucket `i` ends at `2 ** (i / 2 ** schema)`. */
interface Side {
  indexes: number[];
  counts: number[];
}

/** Never changed once it is made. */
export interface Histogram {
  schema: number;
  count: number;
  sum: number;
  zeroCount: number;
  positive: Side;
  negative: Side;
}

export interface Bucket {
  lower: number;
  upper: number;
  count: number;
}

/** In samples, for the limit on memory. */
export const sizeOf = ({ positive, negative }: Histogram): number =>
  20 + positive.counts.length + negative.counts.length;

/** Indexes must not fall. */
function append(side: Side, index: number, count: number): void {
  if (side.indexes.at(-1) === index) {
    side.indexes.pop();
    append(side, index, (side.counts.pop() ?? 0) + count);
  } else if (count !== 0) {
    side.indexes.push(index);
    side.counts.push(count);
  }
}

export function fromExponential(original: ExponentialHistogramPoint): Histogram {
  const point = atScale(original, MAX_SCHEMA);
  const sideOf = ({ offset, bucketCounts }: ExponentialBuckets): Side => {
    const side: Side = { indexes: [], counts: [] };
    // OpenTelemetry numbers a bucket by its lower bound.
    bucketCounts.forEach((count, at) => append(side, offset + at + 1, Number(count)));
    return side;
  };
  return {
    schema: point.scale,
    count: Number(point.count),
    sum: point.sum ?? 0,
    zeroCount: Number(point.zeroCount),
    positive: sideOf(point.positive),
    negative: sideOf(point.negative),
  };
}

export function mapCounts(histogram: Histogram, convert: (count: number) => number): Histogram {
  const { schema, count, zeroCount, positive, negative } = histogram;
  const sideOf = ({ indexes, counts }: Side): Side => ({ indexes, counts: counts.map(convert) });
  return {
    schema,
    count: convert(count),
    sum: convert(histogram.sum),
    zeroCount: convert(zeroCount),
    positive: sideOf(positive),
    negative: sideOf(negative),
  };
}

export const multiply = (histogram: Histogram, factor: number): Histogram => mapCounts(histogram, (n) => n * factor);
export const divide = (histogram: Histogram, divisor: number): Histogram => mapCounts(histogram, (n) => n / divisor);

/** `a + sign * b`, at the coarser of their resolutions. */
function combine(a: Histogram, b: Histogram, sign: 1 | -1): Histogram {
  const schema = Math.min(a.schema, b.schema);
  const [mergesA, mergesB] = [2 ** Math.min(a.schema - schema, 64), 2 ** Math.min(b.schema - schema, 64)];
  const sideOf = (left: Side, right: Side): Side => {
    const side: Side = { indexes: [], counts: [] };
    for (let i = 0, j = 0; i < left.indexes.length || j < right.indexes.length;) {
      const indexA = Math.ceil((left.indexes[i] ?? Infinity) / mergesA);
      const indexB = Math.ceil((right.indexes[j] ?? Infinity) / mergesB);
      if (indexA <= indexB) append(side, indexA, left.counts[i++] ?? 0);
      else append(side, indexB, sign * (right.counts[j++] ?? 0));
    }
    return side;
  };
  return {
    schema,
    count: a.count + sign * b.count,
    sum: a.sum + sign * b.sum,
    zeroCount: a.zeroCount + sign * b.zeroCount,
    positive: sideOf(a.positive, b.positive),
    negative: sideOf(a.negative, b.negative),
  };
}

export const add = (a: Histogram, b: Histogram): Histogram => combine(a, b, 1);
export const subtract = (a: Histogram, b: Histogram): Histogram => combine(a, b, -1);

/** Without rounding errors, as in Prometheus: one can move a quantile across a gap between buckets. */
export function addAll(histograms: Histogram[]): Histogram {
  const schema = histograms.reduce((least, each) => Math.min(least, each.schema), MAX_SCHEMA);
  const totalOf = (field: 'count' | 'sum' | 'zeroCount'): number =>
    sum(Float64Array.from(histograms, (each) => each[field]));
  const sideOf = (name: 'positive' | 'negative'): Side => {
    const totals = new Map<number, Sum>();
    for (const histogram of histograms) {
      const { indexes, counts } = histogram[name];
      const merges = 2 ** Math.min(histogram.schema - schema, 64);
      indexes.forEach((own, at) => {
        const index = Math.ceil(own / merges);
        const total = totals.get(index) ?? new Sum();
        totals.set(index, total);
        total.add(counts[at] ?? 0);
      });
    }
    const side: Side = { indexes: [], counts: [] };
    for (const [index, { value }] of [...totals].sort(([a], [b]) => a - b)) append(side, index, value);
    return side;
  };
  return {
    schema,
    count: totalOf('count'),
    sum: totalOf('sum'),
    zeroCount: totalOf('zeroCount'),
    positive: sideOf('positive'),
    negative: sideOf('negative'),
  };
}

/** As many as the Collector's `deltatocumulative` processor keeps, on each side. */
const MAX_TOTAL_BUCKETS = 160;
const NO_BUCKETS: Side = { indexes: [], counts: [] };

/** Adds a delta to a running total, whose resolution falls as its values spread. */
export function accumulate(total: Histogram, delta: Histogram): Histogram {
  const isWide = ({ indexes }: Side): boolean => (indexes.at(-1) ?? 0) - (indexes[0] ?? 0) >= MAX_TOTAL_BUCKETS;
  let result = add(total, delta);
  while (isWide(result.positive) || isWide(result.negative)) {
    result = add(result, {
      schema: result.schema - 1,
      count: 0,
      sum: 0,
      zeroCount: 0,
      positive: NO_BUCKETS,
      negative: NO_BUCKETS,
    });
  }
  return result;
}

/** A range query asks about the same pair at many steps. */
const knownResets = new WeakMap<Histogram, { before: Histogram; isReset: boolean }>();

/** Whether counting began again between the two: something fell, or the resolution rose. */
export function isReset(before: Histogram, after: Histogram): boolean {
  if (after.count < before.count || after.zeroCount < before.zeroCount || after.schema > before.schema) return true;
  const known = knownResets.get(after);
  if (known?.before === before) return known.isReset;
  const { positive, negative } = subtract(after, before);
  const fell = [positive, negative].some(({ counts }) => counts.some((count) => count < 0));
  knownResets.set(after, { before, isReset: fell });
  return fell;
}

export function areEqual(a: Histogram, b: Histogram): boolean {
  if (a.schema !== b.schema || a.count !== b.count || a.zeroCount !== b.zeroCount) return false;
  const { positive, negative } = subtract(a, b);
  return Object.is(a.sum, b.sum) && positive.counts.length + negative.counts.length === 0;
}

/** Those that are not empty, from the lowest up. */
export function bucketsOf({ schema, zeroCount, positive, negative }: Histogram): Bucket[] {
  const bound = (index: number): number => 2 ** (index * 2 ** -schema);
  const above = ({ indexes, counts }: Side): Bucket[] =>
    indexes.map((index, at) => ({ lower: bound(index - 1), upper: bound(index), count: counts[at] ?? 0 }));
  return [
    ...above(negative)
      .map(({ lower, upper, count }) => ({ lower: -upper, upper: -lower, count }))
      .reverse(),
    { lower: -ZERO_THRESHOLD, upper: ZERO_THRESHOLD, count: zeroCount },
    ...above(positive),
  ].filter(({ count }) => count !== 0);
}
