import { distinctAttributes } from '../../../otlp/attributes';
import { deepCopy } from '../../../otlp/clone';
import { newExemplar } from '../../../otlp/create';
import type { Attribute, Exemplar, Span } from '../../../otlp/model';
import { nanosOn, type Clock } from '../../component/clock';
import type { Aggregation } from '../../component/histograms/aggregations';
import { collectorText } from '../../../otlp/collector-text';
import type { SpanMetricsConfig } from './config';

const OVERFLOW: Attribute[] = [{ key: 'otel.metric.overflow', value: true }];

/** As in the Collector, values count by their text, so `200` and `"200"` are one series, and the scope doesn't count. */
function seriesKey(attributes: Attribute[]): string {
  let text = '';
  for (const { key, value } of attributes) {
    if (!key.startsWith('span.instrumentation.scope.')) text += `${key}\0${collectorText(value)}\0`;
  }
  return text;
}

export interface Observation {
  span: Span;
  duration: number;
  /** How many spans this one stands for, given how it was sampled. */
  count: bigint;
}

/** How many more series the whole connector may hold. */
export interface SeriesBudget {
  series: number;
}

export interface Flush {
  time: bigint;
  /** The previous flush, when the points are deltas. */
  since: bigint | undefined;
  isLast: boolean;
}

interface Series<P> {
  attributes: Attribute[];
  startTime: bigint;
  lastSeenMs: number;
  exemplars: Exemplar[];
  aggregation: Aggregation<P>;
}

/** The series of one metric of one resource. Past a limit, all new ones are counted as one. */
export class SeriesSet<P> {
  private readonly series = new Map<string, Series<P>>();

  constructor(
    private readonly newAggregation: () => Aggregation<P>,
    private readonly config: SpanMetricsConfig,
    private readonly room: SeriesBudget,
    private readonly clock: Clock,
  ) {}

  get size(): number {
    return this.series.size;
  }

  record(attributes: Attribute[], { span, duration, count }: Observation): void {
    const series = this.series.get(seriesKey(attributes)) ?? this.open(this.isFull() ? OVERFLOW : attributes);
    series.aggregation.record(duration, count);
    series.lastSeenMs = this.clock.now();
    const { enabled, max_per_data_point } = this.config.exemplars;
    if (enabled && series.exemplars.length < max_per_data_point) {
      series.exemplars.push({ ...newExemplar(), traceId: span.traceId, spanId: span.spanId, value: duration });
    }
  }

  /** Exemplars are given once, and a series that has expired is given one last time. */
  collect({ time, since, isLast }: Flush): P[] {
    return [...this.series].map(([key, { attributes, startTime, lastSeenMs, exemplars, aggregation }]) => {
      const hasExpired = isExpired(this.clock, lastSeenMs, this.config.series_expiration);
      if (hasExpired) this.series.delete(key);
      return {
        ...aggregation.point(isLast || hasExpired),
        attributes,
        startTime: since ?? startTime,
        time,
        exemplars: exemplars.splice(0).map((exemplar) => ({ ...exemplar, time })),
      };
    });
  }

  private isFull(): boolean {
    return this.room.series <= 0 || this.series.size >= (this.config.aggregation_cardinality_limit || Infinity);
  }

  private open(attributes: Attribute[]): Series<P> {
    const key = seriesKey(attributes);
    const known = this.series.get(key);
    if (known) return known;
    const series = {
      attributes: deepCopy(distinctAttributes(attributes)),
      startTime: nanosOn(this.clock),
      lastSeenMs: 0,
      exemplars: [],
      aggregation: this.newAggregation(),
    };
    this.series.set(key, series);
    this.room.series--;
    return series;
  }
}

export function isExpired(clock: Clock, lastSeenMs: number, expirationMs: number): boolean {
  return expirationMs > 0 && clock.now() - lastSeenMs >= expirationMs;
}
