import { toAttributes } from '../../../otlp/attributes';
import { pointsOf, withPoints } from '../../../otlp/batch';
import { newExemplar, newMetric, newNumberPoint } from '../../../otlp/create';
import { TEMPORALITY_CUMULATIVE, TEMPORALITY_DELTA } from '../../../otlp/model';
import type { Exemplar, Metric, MetricData, Point } from '../../../otlp/model';
import { valueJson } from '../../../otlp/values';
import { INSTRUMENTS } from './instruments';
import type { Instrument, Measurement } from './instruments';
import { exponentialPoint, histogramPoint, summaryPoint } from './points';
import type { Reported } from './services';

const SUMMARY_WINDOW = 50;

interface Series {
  first: Measurement;
  /** Measurements since the last collection. */
  fresh: Measurement[];
  recent: number[];
  earlier?: MetricData;
}

/** The largest fresh measurement that was taken in a span: the one a reader wants to open. */
function exemplarsOf(fresh: Measurement[]): Exemplar[] {
  const [largest] = fresh.toSorted((a, b) => Number(b.value) - Number(a.value));
  if (!largest?.span) return [];
  const { time, value, span } = largest;
  return [{ ...newExemplar(), time, value, traceId: span.traceId, spanId: span.spanId }];
}

function aggregate({ first, fresh, recent, earlier }: Series): MetricData | undefined {
  const { type, isUpDown }: Instrument = INSTRUMENTS[first.name];
  const values = fresh.map(({ value }) => Number(value));
  const exemplars = exemplarsOf(fresh);
  switch (type) {
    case 'gauge':
      return fresh.length === 0
        ? undefined
        : { type, points: [{ ...newNumberPoint(), value: values.at(-1) ?? null, exemplars }] };
    case 'sum': {
      const before = earlier?.type === type ? Number(earlier.points[0]?.value) : 0;
      const value = BigInt(isUpDown ? (values.at(-1) ?? before) : values.reduce((sum, next) => sum + next, before));
      const points = [{ ...newNumberPoint(), value, exemplars }];
      return { type, temporality: TEMPORALITY_CUMULATIVE, isMonotonic: !isUpDown, points };
    }
    case 'histogram': {
      const point = histogramPoint(values, earlier?.type === type ? earlier.points[0] : undefined);
      return { type, temporality: TEMPORALITY_CUMULATIVE, points: [{ ...point, exemplars }] };
    }
    case 'exponentialHistogram':
      return fresh.length === 0
        ? undefined
        : { type, temporality: TEMPORALITY_DELTA, points: [{ ...exponentialPoint(values), exemplars }] };
    case 'summary':
      return { type, points: [summaryPoint(values, recent, earlier?.type === type ? earlier.points[0] : undefined)] };
  }
}

/** Aggregates measurements as an SDK's metric reader does. */
export class Meter {
  private readonly series = new Map<string, Series>();
  private collectedAt: bigint;

  constructor(private readonly startTime: bigint) {
    this.collectedAt = startTime;
  }

  record(measurement: Measurement): void {
    const { service, name, attributes, value } = measurement;
    const key = valueJson([service, name, { entries: toAttributes(attributes) }]);
    const series = this.series.get(key) ?? { first: measurement, fresh: [], recent: [] };
    this.series.set(key, series);
    series.fresh.push(measurement);
    series.recent = [...series.recent, Number(value)].slice(-SUMMARY_WINDOW);
  }

  collect(time: bigint): Reported<Metric>[] {
    const metrics = new Map<string, Reported<Metric>>();
    for (const series of this.series.values()) {
      const data = aggregate(series);
      if (!data) continue;
      Object.assign(series, { fresh: [], earlier: data });
      const { service, name, attributes } = series.first;
      const { unit, description } = INSTRUMENTS[name];
      const metric = { ...newMetric(), name, unit, description, data };
      const startTime = data.type === 'exponentialHistogram' ? this.collectedAt : this.startTime;
      const stamp = (point: Point): Point => ({ ...point, startTime, time, attributes: toAttributes(attributes) });
      const key = `${service} ${name}`;
      const siblings = metrics.get(key)?.item.data.points ?? [];
      metrics.set(key, { service, item: withPoints(metric, [...siblings, ...pointsOf(metric).map(stamp)]) });
    }
    this.collectedAt = time;
    return [...metrics.values()];
  }
}
