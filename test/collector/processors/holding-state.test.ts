/** What the parity cases can't show: time passing, limits and reasons. */
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { toAttributes } from '../../../electron/otlp/attributes';
import { newMetric, newNumberPoint } from '../../../electron/otlp/create';
import { startConnector, startProcessor } from '../../support/components';
import { attributesOf, itemsOf, metrics, span, traceId, traces } from '../../support/telemetry';
import { load } from '../config/support';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] }));
afterEach(() => void vi.useRealTimers());

const point = (value: bigint, time = 1n, attrs = {}) => ({
  ...newNumberPoint(),
  value,
  time,
  attributes: toAttributes(attrs),
});
const delta = (name: string, ...points): any => ({
  ...newMetric(),
  name,
  data: { type: 'sum', temporality: 1, isMonotonic: true, points },
});

test('groupbytrace sends each trace whole, wait_duration after its first span, and says what it evicts', async () => {
  const { processor, emitted, explained } = await startProcessor('groupbytrace', 'traces', { num_traces: 2 });
  const send = (...ids: number[]) =>
    processor.process(traces(ids.map((id) => span({ traceId: traceId(id), name: String(id) }))));
  const names = () => emitted.map((batch) => itemsOf(batch).map(({ name }) => name));
  await send(1, 2);
  await vi.advanceTimersByTimeAsync(600);
  await send(2, 3);
  expect(explained).toEqual([[expect.objectContaining({ name: '1' }), expect.stringMatching('num_traces: 2')]]);
  await vi.advanceTimersByTimeAsync(500);
  expect([names(), processor.heldItems()]).toEqual([[['2', '2']], 1]);
  await processor.flush();
  expect([names(), processor.heldItems()]).toEqual([[['2', '2'], ['3']], 0]);
});

test('deltatocumulative says why it drops a point, and forgets a stale stream', async () => {
  const { processor, explained } = await startProcessor('deltatocumulative', 'metrics', {
    max_stale: '90s',
    max_streams: 1,
  });
  const totalAfter = (time: bigint, name = 'a') =>
    itemsOf(processor.process(metrics([delta(name, point(5n, time))])))[0]?.data.points[0].value;
  expect([totalAfter(1n), totalAfter(2n), totalAfter(2n), totalAfter(1n, 'b')]).toEqual([
    5n,
    10n,
    undefined,
    undefined,
  ]);
  expect(explained.map(([, reason]) => reason)).toEqual([
    expect.stringMatching('no later than'),
    expect.stringMatching('max_streams'),
  ]);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(totalAfter(3n)).toBe(15n);
  await vi.advanceTimersByTimeAsync(120_000);
  expect(totalAfter(4n)).toBe(5n);
});

test('servicegraph dates its points back by the offset, and forgets a series after 15 quiet minutes', async () => {
  const { connector, emitted } = await startConnector('servicegraph', { metrics_timestamp_offset: '10s' });
  connector.consume(traces([span({ kind: 3, attrs: { 'db.name': 'users' } })]));
  await vi.advanceTimersByTimeAsync(60_000);
  expect(itemsOf(emitted[0])[0].data.points[0].time).toBe(BigInt(Date.now() - 10_000) * 1_000_000n);
  await vi.advanceTimersByTimeAsync(30 * 60_000);
  expect(emitted).toHaveLength(15);
});

test('with its gate, metricsgeneration pairs the points whose attributes agree', async () => {
  const { pipelines } = await load(
    `processors::metricsgeneration::rules: [{name: share, type: calculate, metric1: used, metric2: size, operation: percent}]
service::pipelines::metrics: {receivers: [otlp], processors: [metricsgeneration], exporters: [nop]}`,
    { featureGates: ['metricsgeneration.MatchAttributes'] },
  );
  const [{ definition, config }] = pipelines.find(({ id }) => id === 'metrics').processors;
  const used = delta('used', point(1n, 1n, { disk: 'a' }), point(3n, 1n, { disk: 'b' }));
  const size = delta('size', point(4n, 1n, { disk: 'b', type: 'ssd' }), point(2n, 1n, { disk: 'a' }));
  const share = itemsOf(definition.create(config, {}).process(metrics([used, size])))[2];
  expect(share.data.points.map((each) => [attributesOf(each), each.value])).toEqual([
    [{ disk: 'a' }, 50],
    [{ disk: 'b', type: 'ssd' }, 75],
  ]);
});
