import { ProtobufMetricsSerializer } from '@opentelemetry/otlp-transformer';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { AggregationTemporality, InstrumentType, MeterProvider } from '@opentelemetry/sdk-metrics';
import { PeriodicExportingMetricReader, type MetricReader } from '@opentelemetry/sdk-metrics';
import { OWN_SCOPE } from '../../../component/telemetry/identity';
import type { MetricsConfig } from '../../../config/telemetry/config';
import type { Setting } from '../../../config/telemetry/setting';
import { startSender } from '../sender';
import { countAllocations } from './allocations';
import { observeCounters } from './counters';
import { measureBatches, measureProcessors } from './processors';
import { PullReader } from './pull';
import { measureRequests } from './requests';

const DELTA_INSTRUMENTS: Record<string, InstrumentType[]> = {
  delta: [InstrumentType.COUNTER, InstrumentType.OBSERVABLE_COUNTER, InstrumentType.HISTOGRAM],
  lowmemory: [InstrumentType.COUNTER, InstrumentType.HISTOGRAM],
};

export async function startMetrics({ level, pulls, periodics }: MetricsConfig, setting: Setting): Promise<void> {
  // Started first and so stopped last: the provider reads it once more as it shuts down.
  const allocated = countAllocations(setting.parts);
  const pullReaders = pulls.map((config) => new PullReader(config));
  const readers: MetricReader[] = [...pullReaders];
  for (const config of periodics) readers.push(await periodicReader(config, setting));
  const provider = new MeterProvider({ resource: resourceFromAttributes(setting.resource), readers });
  setting.parts.defer(() => provider.shutdown());

  const meter = provider.getMeter(OWN_SCOPE);
  observeCounters(meter, setting.collector, level !== 'basic', allocated);
  if (level !== 'basic') measureBatches(meter, setting, level === 'detailed');
  if (level === 'detailed') for (const measure of [measureProcessors, measureRequests]) measure(meter, setting);
  for (const reader of pullReaders) await setting.parts.start(reader.server(setting.context));
}

async function periodicReader(
  { interval, timeout, otlp }: MetricsConfig['periodics'][number],
  setting: Setting,
): Promise<MetricReader> {
  const selectAggregationTemporality = (type: InstrumentType): AggregationTemporality =>
    DELTA_INSTRUMENTS[otlp.temporality_preference]?.includes(type)
      ? AggregationTemporality.DELTA
      : AggregationTemporality.CUMULATIVE;
  return new PeriodicExportingMetricReader({
    exporter: {
      ...(await startSender('metrics', ProtobufMetricsSerializer, otlp, setting)),
      selectAggregationTemporality,
    },
    exportIntervalMillis: interval,
    exportTimeoutMillis: Math.min(timeout, interval),
  });
}
