import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { startConnector } from '../../support/components';
import { attributesOf, batch, itemsOf, span } from '../../support/telemetry';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

const lasting = (ms: number, fields = {}) =>
  span({ traceId: 'a'.repeat(32), name: 'op', startTime: 0n, endTime: BigInt(ms * 1e6), ...fields });

async function start(config = {}) {
  const { connector, emitted } = await startConnector('span_metrics', config);
  const take = () =>
    Object.fromEntries(itemsOf(...emitted.splice(0)).map((each) => [each.name.split('.').at(-1), each]));
  return {
    connector,
    emitted,
    take,
    send: (spans, resource = {}) => connector.consume(batch('traces', spans, { 'service.name': 'cart', ...resource })),
    flush: () => vi.advanceTimersByTimeAsync(60_000).then(take),
  };
}

const values = ({ data }) => data.points.map(({ value }) => value);

test('counts start from zero and add up, and a bound belongs to the bucket below it', async () => {
  const { send, flush } = await start();
  send([lasting(2, { kind: 2, statusCode: 2 }), lasting(3, { kind: 2, statusCode: 2 })]);
  const { calls, duration } = await flush();
  expect(calls).toMatchObject({ name: 'traces.span.metrics.calls', data: { temporality: 2, points: [{ value: 0n }] } });
  expect(attributesOf(calls.data.points[0])).toEqual({
    'service.name': 'cart',
    'span.name': 'op',
    'span.kind': 'SPAN_KIND_SERVER',
    'status.code': 'STATUS_CODE_ERROR',
    'collector.instance.id': expect.any(String),
  });
  expect(duration).toMatchObject({ unit: 'ms', data: { points: [{ count: 2n, sum: 5 }] } });
  expect(duration.data.points[0].bucketCounts.slice(0, 3)).toEqual([1n, 1n, 0n]);
  send([lasting(1, { kind: 2, statusCode: 2 })]);
  expect(values((await flush()).calls)).toEqual([3n]);
});

test('deltas follow on from each other, and a sampled span stands for those that were dropped', async () => {
  const { send, flush } = await start({ aggregation_temporality: 'AGGREGATION_TEMPORALITY_DELTA' });
  send([lasting(1)]);
  await flush();
  send([lasting(1, { traceState: 'ot=th:c' })]);
  expect((await flush()).calls.data.points).toMatchObject([
    { value: 4n, startTime: 60n * 10n ** 9n, time: 120n * 10n ** 9n },
  ]);
  expect(await flush()).toEqual({});
});

test('dimensions, events and exemplars', async () => {
  const { send, flush } = await start(`
    dimensions: [{name: env}, {name: tier, default: free}, {glob: 'http.*'}]
    exclude_dimensions: [span.kind, status.code, collector.instance.id, service.name, span.name]
    events: {enabled: true, dimensions: [{name: exception.type}]}
    exemplars: {enabled: true, max_per_data_point: 1}
    histogram: {unit: s, explicit: {buckets: [100ms, 1s]}}`);
  const events = [{ attributes: [{ key: 'exception.type', value: 'Oops' }] }];
  const attributes = { 'http.route': '/', 'http.request.method': 'GET' };
  send([lasting(500, { attrs: attributes, events }), lasting(5000, { attrs: attributes })], { env: 'dev' });
  const metrics = await flush();
  const shared = { env: 'dev', tier: 'free', 'http.route': '/' };
  expect(metrics.calls.data.points.map(attributesOf)).toEqual([shared]);
  expect(metrics.events.data.points.map(attributesOf)).toEqual([{ ...shared, 'exception.type': 'Oops' }]);
  expect(metrics.duration.data.points).toMatchObject([
    { explicitBounds: [0.1, 1], bucketCounts: [0n, 1n, 1n], exemplars: [{ value: 0.5, traceId: 'a'.repeat(32) }] },
  ]);
  expect((await flush()).duration.data.points[0].exemplars).toEqual([]);
});

test('an exponential histogram takes the finest scale that fits', async () => {
  const { send, flush } = await start({ histogram: { exponential: { max_size: 4 } } });
  send([0, 1.5, 3, 3.5, 12].map((ms) => lasting(ms)));
  expect((await flush()).duration.data.points).toMatchObject([
    { scale: 0, zeroCount: 1n, count: 5n, max: 12, positive: { offset: 0, bucketCounts: [1n, 2n, 0n, 1n] } },
  ]);
});

test('series past the limit are counted as one, and shutdown reports true counts', async () => {
  const { send, connector, take } = await start({ aggregation_cardinality_limit: 2 });
  send([...'abcde'].map((name) => lasting(1, { name })));
  await connector.shutdown();
  const { calls } = take();
  expect(values(calls)).toEqual([1n, 1n, 3n]);
  expect(attributesOf(calls.data.points[2])).toEqual({ 'otel.metric.overflow': true });
});

test('resources past the cache size are reported before they are forgotten', async () => {
  const { send, connector, emitted } = await start({ resource_metrics_cache_size: 2, histogram: { disable: true } });
  for (let pid = 0; pid < 20; pid++) send([lasting(1)], { pid });
  await connector.shutdown();
  expect(Math.max(...emitted.map(({ resources }) => resources.length))).toBe(4);
  expect(
    itemsOf(...emitted)
      .flatMap(values)
      .filter(Boolean),
  ).toHaveLength(20);
});

test.each(['metrics_expiration', 'series_expiration'])('%s ends what is idle', async (key) => {
  const { send, flush } = await start({ [key]: '90s' });
  send([lasting(1)]);
  await flush();
  expect(values((await flush()).calls)).toEqual([1n]);
  expect(await flush()).toEqual({});
});

test('a dimension may not be given twice', async () => {
  await expect(start({ dimensions: [{ glob: 'span.*' }] })).rejects.toThrow('"span.name" is a dimension already');
});
