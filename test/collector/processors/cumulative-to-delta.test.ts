import { expect, onTestFinished, test, vi } from 'vitest';
import { newExponentialHistogramPoint, newHistogramPoint } from '../../../electron/otlp/create';
import { startProcessor } from '../../support/components';
import { metric, point } from '../../support/metric-points';
import { batch, itemsOf } from '../../support/telemetry';

const SUM = { type: 'sum', temporality: 2, isMonotonic: true };

async function start(config = {}) {
  const run = await startProcessor('cumulativetodelta', 'metrics', config);
  const convert = (points, data: object = SUM, resource = {}) =>
    itemsOf(run.processor.process(batch('metrics', [metric('m', { ...data, points })], resource)))[0]?.data;
  return { ...run, convert, deltaOf: (value, fields = {}) => convert([point({ value, ...fields })])?.points[0].value };
}

test('a sum becomes exact deltas between its points, less the first and any reset', async () => {
  const { convert, explained } = await start();
  const big = 2n ** 60n;
  const data = convert(
    [big, big + 1n, 5n, 9n].map((value, index) => point({ value, startTime: 1n, time: BigInt(10 * index + 10) })),
  );
  expect(data).toMatchObject({
    temporality: 1,
    points: [
      { value: 1n, startTime: 10n, time: 20n },
      { value: 4n, startTime: 30n, time: 40n },
    ],
  });
  expect(explained.map(([, reason]) => reason)).toEqual([
    expect.stringContaining('first point'),
    expect.stringContaining('reset'),
  ]);
});

test('series are told apart by resource and attributes, in any order', async () => {
  const { convert, deltaOf } = await start({ initial_value: 'keep' });
  expect(deltaOf(1.5, { attrs: { a: '1', b: '2' } })).toBe(1.5);
  expect(deltaOf(7, { attrs: { a: '2', b: '2' } })).toBe(7);
  expect(convert([point({ value: 3, attrs: { a: '1', b: '2' } })], SUM, { host: 'other' }).points[0].value).toBe(3);
  expect(deltaOf(2, { attrs: { b: '2', a: '1' } })).toBe(0.5);
});

test.each([
  ['auto', 3n],
  ['drop', undefined],
])('initial_value %s, for a series that began after the start', async (mode, expected) => {
  const { deltaOf } = await start({ initial_value: mode });
  const startTime = BigInt(Date.now()) * 1_000_000n;
  expect(deltaOf(3n, { startTime, time: startTime + 1n })).toBe(expected);
});

test('histograms lose their min and max', async () => {
  const { convert } = await start();
  const histogram = (count, sum, bucketCounts) =>
    point({ count, sum, min: 1, max: 9, explicitBounds: [5], bucketCounts }, newHistogramPoint());
  const { points } = convert([histogram(3n, 10, [2n, 1n]), histogram(7n, 35, [3n, 4n])], {
    type: 'histogram',
    temporality: 2,
  });
  expect(points).toMatchObject([{ count: 4n, sum: 25, min: null, max: null, bucketCounts: [1n, 3n] }]);
});

test('exponential histograms are subtracted at the coarser scale', async () => {
  const { convert } = await start();
  const at = (scale, count, offset, bucketCounts) =>
    point({ scale, count, positive: { offset, bucketCounts } }, newExponentialHistogramPoint());
  // Buckets -1, 0, 1 and 2 of scale 1 fall in buckets -1, 0, 0 and 1 of scale 0.
  const { points } = convert([at(1, 10n, -1, [1n, 2n, 3n, 4n]), at(0, 13n, -1, [1n, 7n, 4n, 1n])], {
    type: 'exponentialHistogram',
    temporality: 2,
  });
  expect(points).toMatchObject([{ count: 3n, positive: { offset: 0, bucketCounts: [2n, 0n, 1n] } }]);
});

test.each([
  [{}, { ...SUM, isMonotonic: false }],
  [{ exclude: { metric_types: ['Sum'] } }, SUM],
  [{ include: { match_type: 'regexp', metrics: ['^x'] } }, SUM],
])('with %j leaves %j alone', async (config, data) => {
  expect((await start(config)).convert([point({ value: 1n })], data)).toMatchObject({
    temporality: 2,
    points: [{ value: 1n }],
  });
});

test('a series is forgotten when stale, and when the processor is switched off', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const { processor, deltaOf } = await start({ max_staleness: '1m' });
  expect([deltaOf(1n), deltaOf(3n)]).toEqual([undefined, 2n]);
  vi.advanceTimersByTime(61_000);
  expect([deltaOf(4n), deltaOf(5n)]).toEqual([undefined, 1n]);
  await processor.flush();
  expect(deltaOf(9n)).toBeUndefined();
});
