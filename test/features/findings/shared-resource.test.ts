import { expect, test } from 'vitest';
import { TEMPORALITY_DELTA, type Metric } from '../../../electron/otlp/model';
import { counter, gauge, histogram, histogramPoint, numberPoint as point } from '../../support/metric-points';
import { metrics } from '../../support/telemetry';
import { sharedEngine, times } from './support';

const { find } = sharedEngine();
const from = (metric: Metric, resource = {}) => metrics([metric], { 'service.name': 'kiln', ...resource });

/** A process that reports every ten seconds. */
const life = (start: number, reports = 4) => times(reports, (n) => point(start, start + 10 * (n + 1), 7 * (n + 1)));
const deltas = (start: number, value = 7) => times(4, (n) => point(start + 10 * n, start + 10 * (n + 1), value));
const delta = (...points: ReturnType<typeof deltas>) => counter('c', points, TEMPORALITY_DELTA);

test.each([
  ['counters', 2, counter('c', [...life(0), ...life(1)])],
  ['gauges', 3, gauge('g', [...life(0), ...life(1), ...life(2)])],
  ['workers that report once, as they exit', 2, counter('c', [...life(0, 1), ...life(1, 1)])],
  [
    'histograms',
    2,
    histogram(
      'h',
      times(4, (n) => histogramPoint(n % 2, 10 + 5 * n, [1], [n + 1, 0])),
    ),
  ],
  ['deltas', 2, delta(...deltas(0), ...deltas(3))],
  ['deltas in step', 2, delta(...deltas(0), ...deltas(0, 9))],
  ['a second worker that was there for a while, long ago', 2, counter('c', [...life(0, 600), ...life(25)])],
])('finds the writers of %s', async (_name, count, metric) => {
  expect(await find(from(metric))).toMatchObject([
    {
      rule: 'shared-resource',
      services: ['kiln'],
      count,
      fix: expect.stringContaining('Give each process its own `service.instance.id`'),
      examples: [{ signal: 'metrics' }],
    },
  ]);
});

test('says so when the processes have one instance id', async () => {
  const found = await find(from(counter('c', [...life(0), ...life(1)]), { 'service.instance.id': 'a' }));
  expect(found).toMatchObject([{ fix: expect.stringContaining('They have the same') }]);
});

test.each([
  ['a restart', counter('c', [...life(0), ...life(45)])],
  ['a successor that starts just before the last report', counter('c', [...life(0), ...life(38)])],
  ['a restart of deltas', delta(...deltas(0), ...deltas(45))],
  ['retries', delta(...deltas(0), ...deltas(0))],
  ['a stale delta start', delta(point(0, 10, 1), point(10, 20, 1), point(0, 30, 1), point(30, 40, 1))],
  ['deltas that all have the first start', delta(...life(0))],
  [
    'a start time that drifts',
    counter(
      'c',
      times(4, (n) => point(n / 1000, 10 * (n + 1), n)),
    ),
  ],
  [
    'no start times',
    gauge(
      'g',
      times(4, (n) => point(undefined, n, n)),
    ),
  ],
])('stays quiet on %s', async (_name, metric) => {
  expect(await find(from(metric))).toEqual([]);
});

test('stays quiet on workers with an id each', async () => {
  const worker = (n: number) => from(counter('c', life(n)), { 'service.instance.id': `w${n}` });
  expect(await find(worker(0), worker(1))).toEqual([]);
});
