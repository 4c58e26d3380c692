/** The metrics that read what the collector counts anyway, at the moment that they are collected. */
import { ValueType, type Attributes, type Meter, type ObservableResult } from '@opentelemetry/api';
import { SIGNALS } from '../../../../otlp/model';
import type { CollectorView, Reading } from '../../../component/contract';
import { ITEMS } from '../../../component/telemetry/naming';

type Instrument = 'createObservableCounter' | 'createObservableGauge' | 'createObservableUpDownCounter';
type Series = [value: number | undefined, attributes?: Attributes];
type Define = (name: string, unit: string, description: string, read: () => Series[]) => void;
/** The places of one component in the pipelines of one signal. */
type Places = [Reading, ...Reading[]];
type Count = (what: string, description: string, read: (places: Places) => number | undefined) => void;
type Field = 'incoming' | 'passed' | 'refused' | 'pending';

const sum = (places: Places, field: Field): number => places.reduce((total, each) => total + (each[field] ?? 0), 0);
const hasQueue = ([{ delivery }]: Places): boolean => (delivery?.queueCapacity ?? 0) > 0;

export function observeCounters(
  meter: Meter,
  collector: CollectorView,
  withBatches: boolean,
  allocated: () => number,
): void {
  const definer =
    (instrument: Instrument): Define =>
    (name, unit, description, read) => {
      const valueType = unit === 's' ? ValueType.DOUBLE : ValueType.INT;
      const readAll = instrument === 'createObservableCounter' ? read : zeroingTheGone(read);
      meter[instrument](`otelcol_${name}`, { unit, description, valueType }).addCallback((result: ObservableResult) => {
        for (const [value, attributes] of readAll()) if (value !== undefined) result.observe(value, attributes);
      });
    };
  const counter = definer('createObservableCounter');
  const gauge = definer('createObservableGauge');
  observeReceivers(counter, collector);
  observeExporters(counter, gauge, collector);
  observeProcessors(counter, collector);
  observeProcessorsAsBefore(counter, collector);
  observeScrapers(counter, collector);
  observeMemoryLimiters(counter, collector);
  observeProcess(counter, gauge, allocated);
  if (!withBatches) return;
  definer('createObservableUpDownCounter')(
    'processor_batch_metadata_cardinality',
    '{combination}',
    'Combinations of metadata that are batched apart.',
    () =>
      grouped(
        collector.readings().filter(({ groupCount }) => groupCount !== undefined),
        ({ id }) => id,
      ).map((places) => [
        places.reduce((total, { groupCount = 0 }) => total + groupCount, 0),
        { processor: places[0].id },
      ]),
  );
}

/** The SDK repeats the last value of a series for ever, which would leave the queue of a removed exporter full. */
function zeroingTheGone(read: () => Series[]): () => Series[] {
  const known = new Map<string, Series>();
  return () => {
    for (const [key, [, attributes]] of known) known.set(key, [0, attributes]);
    for (const series of read()) known.set(JSON.stringify(series[1]), series);
    return [...known.values()];
  };
}

function grouped(readings: Reading[], keyOf: (reading: Reading) => string): Places[] {
  const groups = new Map<string, Places>();
  for (const reading of readings) groups.set(keyOf(reading), [reading, ...(groups.get(keyOf(reading)) ?? [])]);
  return [...groups.values()];
}

function componentsOf(collector: CollectorView, kind: Reading['kind']): Places[] {
  return grouped(
    collector.readings().filter((each) => each.kind === kind),
    ({ id, signal }) => `${id} ${signal}`,
  );
}

function observeReceivers(counter: Define, collector: CollectorView): void {
  for (const signal of SIGNALS) {
    const { name, unit } = ITEMS[signal];
    const items = (field: 'succeeded' | 'failed') => (): Series[] =>
      collector
        .receipts()
        .filter((receipt) => receipt.signal === signal)
        .map(({ receiver, transport, counts }) => [counts[field], { receiver, ...(transport && { transport }) }]);
    counter(`receiver_accepted_${name}`, unit, 'Items that the pipelines took.', items('succeeded'));
    counter(`receiver_refused_${name}`, unit, 'Items that a pipeline rejected.', items('failed'));
  }
}

/** Defines a counter for each signal, such as `otelcol_exporter_sent_spans`. */
function countsOf(counter: Define, collector: CollectorView, kind: Reading['kind']): Count {
  return (what, description, read) => {
    for (const signal of SIGNALS) {
      counter(`${kind}_${what}_${ITEMS[signal].name}`, ITEMS[signal].unit, description, () =>
        componentsOf(collector, kind)
          .filter(([first]) => first.signal === signal)
          .map((places) => [read(places), { [kind]: places[0].id }]),
      );
    }
  };
}

function observeExporters(counter: Define, gauge: Define, collector: CollectorView): void {
  const count = countsOf(counter, collector, 'exporter');
  count('sent', 'Items that were delivered.', (places) => places[0].delivery?.sent ?? sum(places, 'passed'));
  count(
    'send_failed',
    'Items that could not be delivered.',
    (places) => (places[0].delivery?.failed ?? 0) + (hasQueue(places) ? 0 : sum(places, 'refused')),
  );
  count('enqueue_failed', 'Items that the sending queue rejected.', (places) =>
    hasQueue(places) ? sum(places, 'refused') : undefined,
  );

  const queues = (field: 'queueSize' | 'queueCapacity'): Series[] =>
    componentsOf(collector, 'exporter')
      .filter(hasQueue)
      .map(([{ id, signal, delivery }]) => [delivery?.[field], { exporter: id, data_type: signal }]);
  gauge('exporter_queue_size', '{batch}', 'What the sending queue holds.', () => queues('queueSize'));
  gauge('exporter_queue_capacity', '{batch}', 'What the sending queue can hold.', () => queues('queueCapacity'));
}

function observeProcessors(counter: Define, collector: CollectorView): void {
  const items = (field: Field): Series[] =>
    componentsOf(collector, 'processor').map((places) => [
      sum(places, field),
      { processor: places[0].id, 'otel.signal': places[0].signal },
    ]);
  counter('processor_incoming_items', '{item}', 'Items handed to the processor.', () => items('incoming'));
  counter('processor_outgoing_items', '{item}', 'Items that the processor passed on.', () => items('passed'));
}

/** The counters of older Collectors, which many dashboards and alerts still read. */
function observeProcessorsAsBefore(counter: Define, collector: CollectorView): void {
  const count = countsOf(counter, collector, 'processor');
  count('accepted', 'Items that the processor passed on.', (places) => sum(places, 'passed'));
  count('refused', 'Items that the processor rejected.', (places) => sum(places, 'refused'));
  // The balance dips while a batch moves on, and when a processor adds items, but a counter may not fall.
  const highest = new Map<string, number>();
  count('dropped', 'Items that the processor took and will not pass on.', (places) => {
    const key = `${places[0].id} ${places[0].signal}`;
    const balance = sum(places, 'incoming') - sum(places, 'passed') - sum(places, 'refused') - sum(places, 'pending');
    return highest.set(key, Math.max(highest.get(key) ?? 0, balance)).get(key);
  });
}

function observeMemoryLimiters(counter: Define, collector: CollectorView): void {
  const count = countsOf(counter, collector, 'processor');
  const items = (field: Field) => (places: Places) =>
    places[0].id.split('/')[0] === 'memory_limiter' ? sum(places, field) : undefined;
  count('memory_limiter_accepted', 'Items that there was room for.', items('passed'));
  count('memory_limiter_refused', 'Items that there was no room for.', items('refused'));
}

function observeScrapers(counter: Define, { scrapes }: CollectorView): void {
  const points = (field: 'scraped' | 'errored'): Series[] =>
    scrapes.list().map((count) => [count[field], { receiver: count.receiver, scraper: count.scraper }]);
  counter('scraper_scraped_metric_points', '{datapoint}', 'Points that were read.', () => points('scraped'));
  counter('scraper_errored_metric_points', '{datapoint}', 'Points that could not be read.', () => points('errored'));
}

function observeProcess(counter: Define, gauge: Define, allocated: () => number): void {
  counter('process_uptime', 's', 'Time since the process started.', () => [[process.uptime()]]);
  counter('process_cpu_seconds', 's', 'User and system CPU time of the process.', () => {
    const { user, system } = process.cpuUsage();
    return [[(user + system) / 1e6]];
  });
  counter('process_runtime_total_alloc_bytes', 'By', "All that was allocated on the engine's heap.", () => [
    [allocated()],
  ]);
  gauge('process_memory_rss', 'By', 'Physical memory of the process.', () => [[process.memoryUsage.rss()]]);
  gauge('process_runtime_heap_alloc_bytes', 'By', "What is in use of the engine's heap.", () => [
    [process.memoryUsage().heapUsed],
  ]);
  gauge('process_runtime_total_sys_memory_bytes', 'By', "The engine's heap and buffers.", () => {
    const { heapTotal, external } = process.memoryUsage();
    return [[heapTotal + external]];
  });
}
