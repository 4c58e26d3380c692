import { ValueType, type Counter, type Histogram, type Meter } from '@opentelemetry/api';
import { countItems } from '../../../../otlp/batch';
import { encodeProtobuf } from '../../../../otlp/protobuf/codec';
import type { Setting } from '../../../config/telemetry/setting';
import { durationHistogram } from './durations';

const PREFIX = 'otelcol_processor_batch';
const ITEM_BOUNDS = [
  10,
  25,
  50,
  75,
  100,
  250,
  500,
  750,
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20, 30, 50, 100].map((n) => n * 1000),
];
const BYTE_BOUNDS = Array.from({ length: 18 }, (_, index) => 128 * 2 ** index);

export function measureBatches(meter: Meter, { collector: { probes }, parts }: Setting, withBytes: boolean): void {
  const valueType = ValueType.INT;
  const counter = (name: string, description: string): Counter =>
    meter.createCounter(`${PREFIX}_${name}`, { unit: '{time}', description, valueType });
  const histogram = (name: string, unit: string, description: string, explicitBucketBoundaries: number[]): Histogram =>
    meter.createHistogram(`${PREFIX}_${name}`, { unit, description, valueType, advice: { explicitBucketBoundaries } });
  const triggers = {
    size: counter('batch_size_trigger_send', 'Batches sent because they were full.'),
    timeout: counter('timeout_trigger_send', 'Batches sent because their time was up.'),
  };
  const items = histogram('batch_send_size', '{unit}', 'Items in a batch.', ITEM_BOUNDS);
  const bytes = histogram('batch_send_size_bytes', 'By', 'The size of a batch as protobuf.', BYTE_BOUNDS);
  probes.onBatchMade = (processor, batch, trigger) => {
    triggers[trigger].add(1, { processor });
    items.record(countItems(batch), { processor });
    if (withBytes) bytes.record(encodeProtobuf(batch).length, { processor });
  };
  parts.defer(() => (probes.onBatchMade = undefined));
}

export function measureProcessors(meter: Meter, { collector, parts }: Setting): void {
  const record = durationHistogram(
    meter,
    'otelcol_processor_internal_duration',
    'Time that a processor took over a batch.',
  );
  parts.defer(
    collector.probes.intercept(async ({ kind, id, batch }, work) => {
      const startedAt = performance.now();
      try {
        return await work();
      } finally {
        if (kind === 'processor') record(startedAt, { processor: id, 'otel.signal': batch.signal });
      }
    }),
  );
}
