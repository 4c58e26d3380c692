/** What becomes of an interval's timings, histogram values and distribution values. */
import { newExponentialHistogramPoint, newSummaryPoint } from '../../../otlp/create';
import { TEMPORALITY_DELTA } from '../../../otlp/model';
import type { ExponentialBuckets, ExponentialHistogramPoint, MetricData, SummaryPoint } from '../../../otlp/model';
import { explicitHistogram } from '../../component/histograms/aggregations';
import { addBuckets, bucketIndex, toDense, type SparseBuckets } from '../../component/histograms/exponential-buckets';
import type { Mapping } from './config';

export interface Sample {
  value: number;
  weight: number;
}

const MAX_SCALE = 20;
const MIN_SCALE = -10;

const countOf = ({ weight }: Sample): bigint => BigInt(Math.round(weight));

/** One point, without its attributes and times. */
export function distributionOf(
  name: string,
  unsorted: Sample[],
  { observer_type, histogram, summary }: Mapping,
): MetricData {
  const samples = unsorted.toSorted((a, b) => a.value - b.value);
  if (observer_type === 'summary') return { type: 'summary', points: [summaryOf(samples, summary.percentiles)] };

  const extremes = { min: samples[0]?.value ?? null, max: samples.at(-1)?.value ?? null };
  const bounds = histogram.explicit_buckets.find(({ matcher_pattern }) => matcher_pattern.test(name))?.buckets;
  if (!bounds) {
    const points = [{ ...exponentialOf(samples, histogram.max_size), ...extremes }];
    return { type: 'exponentialHistogram', temporality: TEMPORALITY_DELTA, points };
  }
  const buckets = explicitHistogram(bounds);
  for (const sample of samples) buckets.record(sample.value, countOf(sample));
  return { type: 'histogram', temporality: TEMPORALITY_DELTA, points: [{ ...buckets.point(true), ...extremes }] };
}

/** A quantile is the lowest value at which that share of the weight is reached. */
function summaryOf(sorted: Sample[], percentiles: number[]): SummaryPoint {
  const total = sorted.reduce((all, { weight }) => all + weight, 0);
  const quantiles = percentiles.map((percentile) => {
    let reached = 0;
    const sample = sorted.find(({ weight }) => (reached += weight) * 100 >= percentile * total);
    return { quantile: percentile / 100, value: sample?.value ?? 0 };
  });
  const sum = sorted.reduce((all, { value, weight }) => all + value * weight, 0);
  return { ...newSummaryPoint(), count: BigInt(Math.round(total)), sum, quantiles };
}

function exponentialOf(sorted: Sample[], maxSize: number): ExponentialHistogramPoint {
  const positive = sorted.filter(({ value }) => value > 0);
  const negative = sorted.filter(({ value }) => value < 0);
  const point = { ...newExponentialHistogramPoint(), scale: MAX_SCALE, sum: 0 };
  const indexOf = (sample?: Sample): number => bucketIndex(Math.abs(sample?.value ?? 1), point.scale);
  const fits = (side: Sample[]): boolean => Math.abs(indexOf(side.at(-1)) - indexOf(side[0])) < maxSize;
  while (point.scale > MIN_SCALE && !(fits(positive) && fits(negative))) point.scale--;

  const bucketsOf = (side: Sample[]): ExponentialBuckets => {
    const buckets: SparseBuckets = new Map();
    for (const sample of side) addBuckets(buckets, { offset: indexOf(sample), bucketCounts: [countOf(sample)] });
    return toDense(buckets);
  };
  for (const sample of sorted) {
    point.count += countOf(sample);
    point.sum += sample.value * Number(countOf(sample));
    if (sample.value === 0) point.zeroCount += countOf(sample);
  }
  return { ...point, positive: bucketsOf(positive), negative: bucketsOf(negative) };
}
