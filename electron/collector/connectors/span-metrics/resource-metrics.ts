import { randomUUID } from 'node:crypto';
import { getAttribute } from '../../../otlp/attributes';
import { newMetric } from '../../../otlp/create';
import { SPAN_KINDS, STATUS_CODES, TEMPORALITY_CUMULATIVE, TEMPORALITY_DELTA } from '../../../otlp/model';
import type { Attribute, ExponentialHistogramPoint, HistogramPoint, NumberPoint } from '../../../otlp/model';
import type { Metric, MetricData, Resource, Scope, Span } from '../../../otlp/model';
import type { Clock } from '../../component/clock';
import { counter, explicitHistogram, exponentialHistogram } from '../../component/histograms/aggregations';
import { carrierOf } from '../../component/sampling/marks';
import { probabilityOf } from '../../component/sampling/threshold';
import type { SpanMetricsConfig } from './config';
import { dimensionValues, STANDARD_DIMENSIONS, type Dimension } from './dimensions';
import { SeriesSet, type Flush, type SeriesBudget } from './series';

const INSTANCE_ID = randomUUID();

/** The calls, durations and events of one resource's spans. */
export class ResourceMetrics {
  lastSeenMs = 0;
  private readonly calls: SeriesSet<NumberPoint>;
  private readonly events: SeriesSet<NumberPoint>;
  private readonly explicit: SeriesSet<HistogramPoint>;
  private readonly exponential: SeriesSet<ExponentialHistogramPoint>;

  constructor(
    readonly attributes: Attribute[],
    private readonly config: SpanMetricsConfig,
    room: SeriesBudget,
    clock: Clock,
  ) {
    const isCumulative = config.aggregation_temporality === 'AGGREGATION_TEMPORALITY_CUMULATIVE';
    const { bounds, maxSize = 0 } = config.histogram;
    this.calls = new SeriesSet(() => counter(isCumulative), config, room, clock);
    this.events = new SeriesSet(() => counter(isCumulative), config, room, clock);
    this.explicit = new SeriesSet(() => explicitHistogram(bounds), config, room, clock);
    this.exponential = new SeriesSet(() => exponentialHistogram(maxSize), config, room, clock);
  }

  get size(): number {
    return this.calls.size + this.events.size + this.explicit.size + this.exponential.size;
  }

  record(span: Span, resource: Resource, scope: Scope): void {
    const { dimensions, calls_dimensions, histogram, events } = this.config;
    const adjusted = adjustedCount(span);
    const duration = Math.max(Number(span.endTime - span.startTime), 0) / histogram.unitNanos;
    const observation = { span, duration, count: adjusted ?? 1n };
    const standard = this.standardAttributes(span, resource, scope, adjusted !== undefined);
    const attributesFor = (own: Dimension[], ofEvent: Attribute[] = []): Attribute[] => [
      ...standard,
      ...dimensionValues([...dimensions, ...own], [...resource.attributes, ...ofEvent, ...span.attributes]),
    ];

    this.calls.record(attributesFor(calls_dimensions), observation);
    const durations = histogram.maxSize ? this.exponential : this.explicit;
    if (!histogram.disable) durations.record(attributesFor(histogram.dimensions), observation);
    if (!events.enabled) return;
    for (const event of span.events)
      this.events.record(attributesFor(events.dimensions, event.attributes), observation);
  }

  collect(flush: Flush): Metric[] {
    const { namespace, histogram, events } = this.config;
    const temporality = flush.since === undefined ? TEMPORALITY_CUMULATIVE : TEMPORALITY_DELTA;
    const metric = (name: string, data: MetricData, unit = ''): Metric => ({
      ...newMetric(),
      name: namespace ? `${namespace}.${name}` : name,
      unit,
      data,
    });
    const sum = { type: 'sum', temporality, isMonotonic: true } as const;
    const durations: MetricData = histogram.maxSize
      ? { type: 'exponentialHistogram', temporality, points: this.exponential.collect(flush) }
      : { type: 'histogram', temporality, points: this.explicit.collect(flush) };
    const calls = this.calls.collect(flush);
    if (calls.length === 0) return [];
    return [
      metric('calls', { ...sum, points: calls }),
      ...(histogram.disable ? [] : [metric('duration', durations, histogram.unit)]),
      ...(events.enabled ? [metric('events', { ...sum, points: this.events.collect(flush) })] : []),
    ];
  }

  private standardAttributes(span: Span, resource: Resource, scope: Scope, isAdjusted: boolean): Attribute[] {
    const { exclude_dimensions, include_instrumentation_scope, enable_metrics_sampling_method } = this.config;
    const kind = `SPAN_KIND_${SPAN_KINDS[span.kind] ?? SPAN_KINDS[0]}`.toUpperCase();
    const status = `STATUS_CODE_${STATUS_CODES[span.statusCode] ?? STATUS_CODES[0]}`.toUpperCase();
    const service = getAttribute(resource.attributes, 'service.name');
    const values = [typeof service === 'string' ? service : '', span.name, kind, status, INSTANCE_ID];
    const attributes = STANDARD_DIMENSIONS.map((key, index) => ({ key, value: values[index] ?? '' })).filter(
      ({ key }) => !exclude_dimensions.includes(key),
    );
    if (include_instrumentation_scope.includes(scope.name)) {
      attributes.push({ key: 'span.instrumentation.scope.name', value: scope.name });
      if (scope.version) attributes.push({ key: 'span.instrumentation.scope.version', value: scope.version });
    }
    if (enable_metrics_sampling_method) {
      attributes.push({ key: 'sampling.method', value: isAdjusted ? 'extrapolated' : 'counted' });
    }
    return attributes;
  }
}

/** The inverse of the probability that a sampler left in the trace state, rounded at random so that totals are fair. */
function adjustedCount(span: Span): bigint | undefined {
  const threshold = span.traceState === '' ? undefined : carrierOf(span)?.threshold;
  return threshold === undefined ? undefined : BigInt(Math.floor(1 / probabilityOf(threshold) + Math.random()));
}
