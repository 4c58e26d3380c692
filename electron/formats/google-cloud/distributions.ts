/** Histogram points as Cloud Monitoring's distributions. */
import type { Exemplar, ExponentialHistogramPoint, HistogramPoint } from '../../otlp/model';
import type { MappingNotes } from '../mapping-notes';
import { idOrEmpty, noteLost } from '../vendor-records/mapping';
import { rfc3339Time } from '../vendor-records/text';
import { metricLabels } from './resources';

const ATTACHMENT = 'type.googleapis.com/google.monitoring.v3';

/** Google's JSON has NaN and the infinities as text. */
export const double = (value: number): number | string => (Number.isFinite(value) ? value : String(value));

function writeExemplar({ value, time, traceId, spanId, filteredAttributes }: Exemplar, project: string): object {
  const attachments: object[] = [];
  if (idOrEmpty(traceId) && idOrEmpty(spanId)) {
    const spanName = `projects/${project}/traces/${traceId}/spans/${spanId}`;
    attachments.push({ '@type': `${ATTACHMENT}.SpanContext`, spanName });
  }
  if (filteredAttributes.length > 0) {
    attachments.push({ '@type': `${ATTACHMENT}.DroppedLabels`, label: metricLabels(filteredAttributes) });
  }
  return { value: double(Number(value)), timestamp: rfc3339Time(time), attachments };
}

/** An estimate, with each value in the middle of its bucket. */
function squaredDeviation({ bucketCounts, explicitBounds }: HistogramPoint, mean: number): number {
  return bucketCounts.reduce((total, count, index) => {
    const lower = explicitBounds[index - 1] ?? 0;
    const distance = (lower + (explicitBounds[index] ?? lower)) / 2 - mean;
    return total + Number(count) * distance * distance;
  }, 0);
}

function exponentialBuckets(point: ExponentialHistogramPoint, notes?: MappingNotes): object {
  const { offset, bucketCounts } = point.positive;
  const underflow = point.negative.bucketCounts.reduce((total, count) => total + count, point.zeroCount);
  if (underflow > point.zeroCount) notes?.changed('negative', 'joins zeroCount in the underflow bucket');
  const growthFactor = 2 ** (2 ** -point.scale);
  const options = {
    numFiniteBuckets: bucketCounts.length,
    growthFactor: double(growthFactor),
    scale: double(growthFactor ** offset),
  };
  return {
    bucketOptions: bucketCounts.length > 0 ? { exponentialBuckets: options } : { explicitBuckets: { bounds: [0] } },
    bucketCounts: [underflow, ...bucketCounts, 0n].map(String),
  };
}

export function toDistribution(
  point: HistogramPoint | ExponentialHistogramPoint,
  project: string,
  withDeviation: boolean,
  notes?: MappingNotes,
): object {
  noteLost(notes, '', point, ['min', 'max'], 'Cloud Monitoring takes no range');
  notes?.changed('sum', 'becomes the mean');
  const mean = point.count > 0n ? (point.sum ?? 0) / Number(point.count) || 0 : 0;
  const exemplars = point.exemplars
    .toSorted((a, b) => Number(a.value) - Number(b.value))
    .map((exemplar) => writeExemplar(exemplar, project));
  const common = { count: String(point.count), mean: double(mean), exemplars };
  if ('scale' in point) return { ...common, ...exponentialBuckets(point, notes) };
  return {
    ...common,
    ...(withDeviation && { sumOfSquaredDeviation: double(squaredDeviation(point, mean)) }),
    bucketOptions: { explicitBuckets: { bounds: point.explicitBounds.map(double) } },
    bucketCounts: point.bucketCounts.map(String),
  };
}
