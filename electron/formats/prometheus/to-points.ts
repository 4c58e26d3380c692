/** Scraped samples as OpenTelemetry points. */
import { newExemplar, newHistogramPoint, newNumberPoint, newSummaryPoint } from '../../otlp/create';
import { DecodeError } from '../../otlp/errors';
import { padId } from '../../otlp/ids';
import { FLAG_NO_RECORDED_VALUE } from '../../otlp/model';
import type { Attribute, Exemplar, HistogramPoint, NumberPoint, SummaryPoint } from '../../otlp/model';
import { gather, type Gathered } from './gather';
import { timeFromMs, type Exposition } from './parse';
import { quoted, sortedLabels, type Labels, type Rejections, type Sample } from './samples';

type Measured = NumberPoint | HistogramPoint | SummaryPoint;

/** The point's attributes are still in `labels`. */
export interface ScrapedPoint extends Pick<Gathered, 'key' | 'name' | 'family' | 'labels'> {
  point: Measured;
  hasOwnTime: boolean;
}

export function toPoints(exposition: Exposition, scrapedAt: bigint, rejections: Rejections): ScrapedPoint[] {
  return gather(exposition, rejections).flatMap((group) => {
    const { parts, steps, ...series } = group;
    const ownTime = (parts.get('') ?? parts.get('_count') ?? steps.get(Infinity))?.time;
    // A start time whose series was relabelled away is no fault.
    if (steps.size === 0 && parts.size === 1 && parts.has('_created')) return [];
    try {
      const point = measure(group, scrapedAt);
      point.time = ownTime ?? scrapedAt;
      point.startTime = timeFromMs((parts.get('_created')?.value ?? 0) * 1000) ?? 0n;
      return { ...series, point, hasOwnTime: ownTime !== undefined };
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      rejections.add(`the ${group.family.type} ${quoted(group.name)} ${error.message}`);
      return [];
    }
  });
}

function measure(group: Gathered, scrapedAt: bigint): Measured {
  const { family, parts } = group;
  if (family.type === 'gaugehistogram') throw new DecodeError('has no form in OpenTelemetry');
  if (family.type === 'histogram') return histogram(group, scrapedAt);
  if (family.type === 'summary') return summary(group);
  const sample = parts.get('');
  return { ...newNumberPoint(), value: sample?.value ?? NaN, exemplars: exemplarsOf([sample], scrapedAt) };
}

function histogram({ parts, steps }: Gathered, scrapedAt: bigint): HistogramPoint {
  const count = countIn(parts.get('_count') ?? steps.get(Infinity));
  const explicitBounds = [...steps.keys()].filter((bound) => bound !== Infinity).sort((a, b) => a - b);
  const totals = [...explicitBounds.map((bound) => countIn(steps.get(bound))), count];
  const bucketCounts = totals.map((total, index) => total - (totals[index - 1] ?? 0n));
  if (bucketCounts.some((each) => each < 0n)) throw new DecodeError('has bucket counts that fall');
  const exemplars = exemplarsOf([...steps.values(), parts.get('_count')], scrapedAt);
  const sum = parts.get('_sum')?.value ?? null;
  return { ...newHistogramPoint(), count, sum, explicitBounds, bucketCounts, exemplars };
}

function summary({ parts, steps }: Gathered): SummaryPoint {
  const quantiles = [...steps].map(([quantile, { value }]) => ({ quantile, value }));
  quantiles.sort((a, b) => a.quantile - b.quantile);
  return { ...newSummaryPoint(), count: countIn(parts.get('_count')), sum: parts.get('_sum')?.value ?? 0, quantiles };
}

function countIn(sample: Sample | undefined): bigint {
  if (!sample) throw new DecodeError('has no count');
  if (!(sample.value >= 0 && sample.value < 2 ** 64)) throw new DecodeError(`has a count of ${sample.value}`);
  return BigInt(Math.trunc(sample.value));
}

function exemplarsOf(samples: (Sample | undefined)[], scrapedAt: bigint): Exemplar[] {
  return samples.flatMap((sample) => {
    if (!sample?.exemplar) return [];
    const { value, time = sample.time ?? scrapedAt } = sample.exemplar;
    const labels = new Map(sample.exemplar.labels);
    const ids = { traceId: takeId(labels, 'trace_id', 32), spanId: takeId(labels, 'span_id', 16) };
    return { ...newExemplar(), value, time, ...ids, filteredAttributes: labelAttributes(labels) };
  });
}

/** What is no id stays a label. */
function takeId(labels: Labels, name: string, digits: number): string {
  const text = labels.get(name) ?? '';
  if (text.length > digits || !/^[\da-f]+$/i.test(text)) return '';
  labels.delete(name);
  return padId(text, digits / 2);
}

export function labelAttributes(labels: Labels): Attribute[] {
  return sortedLabels(labels).map(([key, value]) => ({ key, value }));
}

/** What marks the end of a series. Bounds and quantiles stay, since each is a series of its own to Prometheus. */
export function staleMarker(series: ScrapedPoint, time: bigint): ScrapedPoint {
  const { point } = series;
  const marks = { startTime: point.startTime, time, flags: FLAG_NO_RECORDED_VALUE };
  if ('value' in point) return { ...series, point: { ...newNumberPoint(), ...marks } };
  if ('quantiles' in point) {
    const quantiles = point.quantiles.map(({ quantile }) => ({ quantile, value: 0 }));
    return { ...series, point: { ...newSummaryPoint(), ...marks, quantiles } };
  }
  const buckets = { explicitBounds: point.explicitBounds, bucketCounts: point.bucketCounts.map(() => 0n) };
  return { ...series, point: { ...newHistogramPoint(), ...marks, ...buckets, sum: point.sum === null ? null : 0 } };
}
