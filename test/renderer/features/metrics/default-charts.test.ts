import { expect, test } from 'vitest';
import type { MetricId } from '../../../../electron/features/metrics/contract';
import { defaultCharts } from '../../../../renderer/features/metrics/default-charts';

const KINDS = { h: 'histogram', c: 'counter', g: 'gauge', u: 'upDownCounter' } as const;

function charts(sent: string) {
  const metrics = sent.split(' ').map((text): MetricId => {
    const [name, kind] = text.split(':');
    return { service: 'shop', name, kind: KINDS[kind as keyof typeof KINDS], unit: '' };
  });
  return defaultCharts(metrics).map(({ chart }) => [chart.title, chart.name].filter(Boolean).join(': '));
}

test('a JVM opens with its requests and its runtime, and class loading comes last', () => {
  expect(
    charts(
      'http.server.request.duration:h jvm.class.loaded:c jvm.cpu.recent_utilization:g jvm.gc.duration:h jvm.memory.used:u orders.open:g',
    ),
  ).toEqual([
    'Requests: http.server.request.duration',
    'Errors: http.server.request.duration',
    'Latency: http.server.request.duration',
    'Heap: jvm.memory.used',
    'CPU: jvm.cpu.recent_utilization',
    'Garbage collection: jvm.gc.duration',
    'orders.open',
    'jvm.class.loaded',
  ]);
});

test('other runtimes get what they report', () => {
  expect(
    charts('nodejs.eventloop.delay.max:g nodejs.eventloop.delay.p99:g v8js.memory.heap.used:g').slice(0, 2),
  ).toEqual(['Heap: v8js.memory.heap.used', 'Event loop: nodejs.eventloop.delay.p99']);
  expect(charts('cpython.gc.collections:c process.cpu.time:c process.memory.usage:u')).toEqual([
    'Memory: process.memory.usage',
    'CPU: process.cpu.time',
    'Garbage collection: cpython.gc.collections',
  ]);
  // A gauge has no rate to count requests by.
  expect(charts('http.server.duration:g')).toEqual(['Latency: http.server.duration']);
});
