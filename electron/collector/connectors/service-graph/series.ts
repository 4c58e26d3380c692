/** The counts and latencies of the requests between each pair of services. */
import { toAttributes } from '../../../otlp/attributes';
import { newMetric, newNumberPoint } from '../../../otlp/create';
import { TEMPORALITY_CUMULATIVE } from '../../../otlp/model';
import type {
  Attribute,
  ExponentialHistogramPoint,
  HistogramPoint,
  Metric,
  MetricData,
  PointBase,
} from '../../../otlp/model';
import { nanosOn } from '../../component/clock';
import type { Clock } from '../../component/clock';
import { explicitHistogram, exponentialHistogram } from '../../component/histograms/aggregations';
import type { Aggregation } from '../../component/histograms/aggregations';
import { attributesIdentity } from '../../component/identity';
import { DEFAULT_BOUNDS } from './config';
import type { ServiceGraphConfig } from './config';
import type { Edge, Side } from './edges';

export const MAX_SERIES = 20_000;
const STALE_AFTER_MS = 15 * 60_000;

type Latency = Aggregation<HistogramPoint | ExponentialHistogramPoint>;

interface Series extends Record<Side, Latency> {
  attributes: Attribute[];
  isFailed: boolean;
  requests: bigint;
  seenAt: number;
}

export class GraphSeries {
  private readonly series = new Map<string, Series>();
  private readonly startTime: bigint;
  /** Requests that would have needed one series too many. Whoever reports them sets it back. */
  refused = 0;
  hasNews = false;

  constructor(
    private readonly config: ServiceGraphConfig,
    private readonly clock: Clock,
  ) {
    this.startTime = this.now();
  }

  record({ services, seconds, connectionType, isFailed, dimensions, virtualSide }: Edge): void {
    const attributes = toAttributes({
      ...services,
      connection_type: connectionType,
      failed: isFailed,
      ...Object.fromEntries(dimensions),
    });
    if (this.config.virtual_node_extra_label) attributes.push({ key: 'virtual_node', value: virtualSide ?? '' });
    const key = attributesIdentity(attributes);
    const known = this.series.get(key);
    if (!known && this.series.size >= MAX_SERIES) return void this.refused++;
    const series = known ?? {
      attributes,
      isFailed,
      requests: 0n,
      seenAt: 0,
      client: this.newLatency(),
      server: this.newLatency(),
    };
    this.series.set(key, series);
    series.requests++;
    series.seenAt = this.clock.elapsed();
    series.client.record(seconds.client, 1n);
    series.server.record(seconds.server, 1n);
    this.hasNews = true;
  }

  forgetStale(): void {
    const staleBefore = this.clock.elapsed() - STALE_AFTER_MS;
    for (const [key, { seenAt }] of this.series) if (seenAt < staleBefore) this.series.delete(key);
  }

  /** The points share their parts with the series, so they must be copied before they are sent. */
  collect(): Metric[] {
    this.hasNews = false;
    const [all, time, temporality] = [[...this.series.values()], this.now(), TEMPORALITY_CUMULATIVE];
    const base = ({ attributes }: Series): Omit<PointBase, 'flags'> => ({
      attributes,
      startTime: this.startTime,
      time,
    });
    const count = (counted: Series[]): MetricData => {
      const points = counted.map((each) => ({ ...newNumberPoint(), ...base(each), value: each.requests }));
      return { type: 'sum', temporality, isMonotonic: true, points };
    };
    const latency = (side: Side): MetricData => {
      const points = all.map((each) => ({ ...each[side].point(false), ...base(each) }));
      const exponential = points.filter((point) => 'scale' in point);
      if (exponential.length === 0)
        return { type: 'histogram', temporality, points: points.filter((point) => 'explicitBounds' in point) };
      const scaled = exponential.map((point) => (point.count === point.zeroCount ? { ...point, scale: 0 } : point));
      return { type: 'exponentialHistogram', temporality, points: scaled };
    };
    const metric = (name: string, unit: string, data: MetricData): Metric => ({
      ...newMetric(),
      name: `traces_service_graph_request_${name}`,
      unit,
      data,
    });
    return [
      metric('total', '', count(all)),
      metric('failed_total', '', count(all.filter(({ isFailed }) => isFailed))),
      metric('server', 's', latency('server')),
      metric('client', 's', latency('client')),
    ].filter(({ data }) => data.points.length > 0);
  }

  private newLatency(): Latency {
    const { exponential_histogram_max_size: maxSize, latency_histogram_buckets: bounds = DEFAULT_BOUNDS } = this.config;
    return maxSize > 0 ? exponentialHistogram(Math.max(maxSize, 2)) : explicitHistogram(bounds.map((ms) => ms / 1000));
  }

  private now(): bigint {
    return nanosOn(this.clock) - BigInt(Math.round(this.config.metrics_timestamp_offset * 1e6));
  }
}
