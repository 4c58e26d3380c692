import { lowerBound } from '../../../otlp/exponential-buckets';
import type {
  DistributionPoint,
  ExponentialBuckets,
  ExponentialHistogramPoint,
  HistogramPoint,
  NumberPoint,
} from '../../../otlp/model';
import { addBuckets, bucketIndex, rangeOf, toDense } from '../../component/histograms/exponential-buckets';

export type Addable = NumberPoint | HistogramPoint | ExponentialHistogramPoint;

const MAX_BUCKETS = 160;
const SIDES = ['positive', 'negative'] as const;

/** The fields of a stream's total after one more delta. Undefined if the total has to begin anew. */
export function add(total: Addable, delta: Addable): Partial<Addable> | undefined {
  if ('value' in total && 'value' in delta) return addNumbers(total, delta);
  if ('explicitBounds' in total && 'explicitBounds' in delta) return addHistograms(total, delta);
  return 'scale' in total && 'scale' in delta ? addExponential(total, delta) : undefined;
}

/** As in the Collector, a change between integers and doubles loses the total. */
function addNumbers({ value: total }: NumberPoint, { value }: NumberPoint): Partial<NumberPoint> {
  if (value === null) return {};
  if (typeof value === 'number') return { value: value + (typeof total === 'number' ? total : 0) };
  return { value: BigInt.asIntN(64, value + (typeof total === 'bigint' ? total : 0n)) };
}

function addTotals(total: DistributionPoint, delta: DistributionPoint): Partial<DistributionPoint> {
  const ofBoth = (key: 'sum' | 'min' | 'max', join: (a: number, b: number) => number): number | null =>
    total[key] === null || delta[key] === null ? null : join(total[key], delta[key]);
  return {
    count: total.count + delta.count,
    sum: ofBoth('sum', (a, b) => a + b),
    min: ofBoth('min', Math.min),
    max: ofBoth('max', Math.max),
  };
}

function addHistograms(total: HistogramPoint, delta: HistogramPoint): Partial<HistogramPoint> | undefined {
  if (total.explicitBounds.join() !== delta.explicitBounds.join()) return undefined;
  const bucketCounts = total.bucketCounts.map((count, index) => count + (delta.bucketCounts[index] ?? 0n));
  return { ...addTotals(total, delta), bucketCounts };
}

/** The finest scale at which both points fit into MAX_BUCKETS on each side. */
function commonScale(points: ExponentialHistogramPoint[]): number {
  const coarsest = Math.min(...points.map(({ scale }) => scale));
  const scales = SIDES.map((side) => {
    const buckets = new Map<number, bigint>();
    for (const point of points) addBuckets(buckets, point[side], point.scale - coarsest);
    const { offset, length } = rangeOf(buckets);
    let [low, high, scale] = [offset, offset + length, coarsest];
    while (high - low > MAX_BUCKETS) [low, high, scale] = [Math.floor(low / 2), Math.floor(high / 2), scale - 1];
    return scale;
  });
  return Math.min(...scales);
}

function addExponential(
  total: ExponentialHistogramPoint,
  delta: ExponentialHistogramPoint,
): Partial<ExponentialHistogramPoint> {
  const points = [total, delta];
  const scale = commonScale(points);
  const widest = Math.max(total.zeroThreshold, delta.zeroThreshold);
  const lastZeroIndex = bucketIndex(widest, scale);
  let zeroCount = total.zeroCount + delta.zeroCount;

  function merged(side: (typeof SIDES)[number]): ExponentialBuckets {
    const [only, other] = points.filter((point) => point[side].bucketCounts.length > 0);
    if (only?.scale === scale && only.zeroThreshold === widest && !other) return only[side];
    const buckets = new Map<number, bigint>();
    for (const point of points) {
      for (const [index, count] of addBuckets(new Map(), point[side], point.scale - scale)) {
        if (point.zeroThreshold < widest && index <= lastZeroIndex) zeroCount += count;
        else buckets.set(index, (buckets.get(index) ?? 0n) + count);
      }
    }
    const dense = toDense(buckets);
    // The Collector lowers a scale in place, and trims the empty buckets only when it adds two lists.
    if (only?.zeroThreshold === widest && !other) {
      while (dense.bucketCounts.length < only[side].bucketCounts.length) dense.bucketCounts.push(0n);
    }
    return dense;
  }

  const [positive, negative] = [merged('positive'), merged('negative')];
  const zeroThreshold = total.zeroThreshold < widest ? lowerBound(lastZeroIndex + 1, scale) : total.zeroThreshold;
  return { ...addTotals(total, delta), scale, zeroCount, zeroThreshold, positive, negative };
}
