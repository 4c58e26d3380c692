import type { StatsdLine, StatsdType } from '../../../formats/metric-lines';
import { pointsOf } from '../../../otlp/batch';
import { newMetric, newNumberPoint } from '../../../otlp/create';
import { DecodeError } from '../../../otlp/errors';
import { TEMPORALITY_DELTA, type Metric, type MetricData } from '../../../otlp/model';
import { nowInNanos, seriesKey } from '../../component/batches/derived';
import type { Mapping, StatsdConfig } from './config';
import { distributionOf, type Sample } from './distributions';

/** In bytes, roughly. */
const MAX_SIZE = 16 * 1024 * 1024;
const SERIES_SIZE = 400;
const SAMPLE_SIZE = 160;
const ATTRIBUTE_SIZE = 40;

interface Series {
  address: string;
  line: StatsdLine;
  /** Of a counter or a gauge. */
  total: number;
  time: bigint;
  samples: (Sample & { time: bigint })[];
}

const isTimer = (type: string): boolean => type === 'timing' || type === 'timer';

/** Gathers the lines of one aggregation interval. */
export class Interval {
  private readonly start = nowInNanos();
  private readonly series = new Map<string, Series>();
  private size = 0;

  constructor(private readonly config: StatsdConfig) {}

  get isFull(): boolean {
    return this.size >= MAX_SIZE;
  }

  /** Throws DecodeError. */
  add(line: StatsdLine, address: string, port: number): void {
    const { type, values, weight } = line;
    if (type !== 'counter' && type !== 'gauge' && this.mappingFor(type).observer_type === 'disabled') return;
    const series = this.config.ignore_host ? this.seriesOf(line, '', 0) : this.seriesOf(line, address, port);
    series.time = nowInNanos();
    for (const value of values) {
      if (type === 'counter') series.total += value * weight;
      else if (type === 'gauge') series.total = value + (line.isRelative ? series.total : 0);
      else {
        series.samples.push({ value, weight, time: series.time });
        this.size += SAMPLE_SIZE + line.attributes.length * ATTRIBUTE_SIZE;
      }
    }
  }

  /** The metrics of each sender's address. */
  close(): Map<string, Metric[]> {
    const end = nowInNanos();
    const byAddress = new Map<string, Metric[]>();
    for (const series of this.series.values()) {
      const { name, type, attributes, time = end } = series.line;
      const metric = { ...newMetric(), name, data: this.dataOf(series) };
      for (const point of pointsOf(metric)) {
        point.attributes = attributes.map((attribute) => ({ ...attribute }));
        if (this.config.enable_metric_type) point.attributes.push({ key: 'metric_type', value: type });
        if (metric.data.type !== 'gauge')
          Object.assign(point, { startTime: time < this.start ? time : this.start, time });
      }
      const metrics = byAddress.get(series.address) ?? [];
      byAddress.set(series.address, metrics);
      metrics.push(metric);
    }
    return byAddress;
  }

  private seriesOf(line: StatsdLine, address: string, port: number): Series {
    const sender = this.config.enable_ip_only_aggregation ? address : `${address}:${port}`;
    const key = [sender, line.name, line.type, line.time, seriesKey(line.attributes)].join('|');
    const series = this.series.get(key) ?? { address, line, total: 0, time: 0n, samples: [] };
    if (!this.series.has(key)) this.size += SERIES_SIZE + key.length * 2;
    this.series.set(key, series);
    return series;
  }

  /** As in the Collector, histograms and distributions share a mapping. */
  private mappingFor(type: StatsdType): Mapping {
    const mapping = this.config.timer_histogram_mapping.findLast((each) => isTimer(each.statsd_type) === isTimer(type));
    if (mapping) return mapping;
    throw new DecodeError(`timer_histogram_mapping has no entry for the type ${type}`);
  }

  private dataOf({ line, total, time, samples }: Series): MetricData {
    if (line.type === 'gauge') {
      return { type: 'gauge', points: [{ ...newNumberPoint(), time: line.time ?? time, value: total }] };
    }
    if (line.type === 'counter') {
      const points = [{ ...newNumberPoint(), value: this.counterValue(total) }];
      return { type: 'sum', temporality: TEMPORALITY_DELTA, isMonotonic: this.config.is_monotonic_counter, points };
    }
    const mapping = this.mappingFor(line.type);
    if (mapping.observer_type !== 'gauge') return distributionOf(line.name, samples, mapping);
    return { type: 'gauge', points: samples.map(({ value, time }) => ({ ...newNumberPoint(), time, value })) };
  }

  private counterValue(total: number): bigint | number {
    const { counter_type } = this.config;
    if (counter_type === 'float' || !(Math.abs(total) < 2 ** 63)) return total;
    return BigInt(counter_type === 'int' ? Math.round(total) : Math.floor(total + Math.random()));
  }
}
