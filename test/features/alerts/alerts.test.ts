import { once } from 'node:events';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { newHistogramPoint, newNumberPoint } from '../../../electron/otlp/create';
import { httpBackend } from '../../support/backends';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import { gauge, histogram, point } from '../../support/metric-points';
import { log, logs, metrics, MS, span, traceId, traces } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const ago = (seconds: number) => BigInt(Date.now() - seconds * 1000) * MS;
const add = (rule: object) => engine.call('POST', '/api/alerts', { name: 'rule', ...rule });
const alwaysFiring = (webhook: string) => ({ signal: 'logs', q: 'absent', operator: '<', threshold: 1, webhook });
const sendGauge = (name: string, value: number, time = ago(0)) =>
  engine.send(metrics([gauge(name, [{ ...newNumberPoint(), time, value }])]));
const soon = (read: () => unknown) => expect.poll(read, { timeout: 40_000 });
const viewOf = async (id: string) => (await engine.get('/api/alerts')).alerts.find((alert: any) => alert.id === id);

test('a search counts what is in its window', async () => {
  const failed = (n: number, seconds: number) => span({ traceId: traceId(n), statusCode: 2, startTime: ago(seconds) });
  await engine.send(
    traces([failed(1, 1), failed(1, 2), failed(2, 3), failed(3, 900), span({ startTime: ago(1) })]),
    logs([log({ time: ago(1), body: 'timeout' }), log({ time: ago(1) })]),
  );
  const failures = { signal: 'traces', q: 'status=error', windowSeconds: 600 };
  expect(await add({ ...failures, threshold: 2 })).toMatchObject({ state: 'ok', value: 2 });
  expect(await add({ ...failures, forSeconds: 600 })).toMatchObject({ state: 'pending' });
  const { id } = await add({ name: 'Timeouts', signal: 'logs', q: 'timeout' });
  expect((await engine.status()).firingAlerts).toMatchObject([
    { id, title: 'Firing: Timeouts', body: 'logs {timeout} in 1m > 0 (now 1)' },
  ]);
  const { rule } = await viewOf(id);
  expect((await engine.call('PUT', `/api/alerts/${id}`, { ...rule, enabled: false })).state).toBeUndefined();
  expect((await engine.status()).firingAlerts).toEqual([]);
});

test('a metric fires and resolves by its last value, and the webhook hears each once', async () => {
  const hook = await httpBackend();
  const added = await add({ signal: 'metrics', metric: 'queue', threshold: 10, webhook: `${hook.origin}/hook` });
  expect([added.state, added.value]).toEqual(['ok', undefined]);
  await sendGauge('queue', 12, ago(5));
  await soon(() => hook.requests.length).toBe(1);
  await sendGauge('queue', 3);
  await soon(() => hook.requests.length).toBe(2);
  expect(hook.requests.map(({ body }) => JSON.parse(body))).toMatchObject([
    { id: added.id, state: 'firing', value: 12, condition: 'queue > 10' },
    { id: added.id, state: 'resolved', value: 3 },
  ]);
});

test('a histogram is read by a percentile', async () => {
  const buckets = { count: 100n, explicitBounds: [1, 2, 3], bucketCounts: [0n, 90n, 10n, 0n] };
  const observed = { ...newHistogramPoint(), ...buckets, startTime: ago(10), time: ago(1) };
  await engine.send(metrics([histogram('latency', [observed], 1)]));
  const rule = { signal: 'metrics', metric: 'latency', threshold: 2, windowSeconds: 600 };
  expect((await add(rule)).state).toBe('ok');
  expect(await add({ ...rule, measure: 'p99' })).toMatchObject({ state: 'firing', value: expect.closeTo(2.9) });
});

test('a PromQL rule fires on any result, as in Prometheus, or on a value', async () => {
  const idle = (value: number, pool: string) => point({ time: ago(1), value, attrs: { pool } });
  await engine.send(metrics([gauge('idle.workers', [idle(0, 'a'), idle(4, 'b'), idle(NaN, 'c')])]));
  const promql = (rule: object) => add({ signal: 'metrics', promql: 'idle_workers', ...rule });
  const { id } = await promql({ promql: 'idle_workers == 0' });
  expect((await engine.status()).firingAlerts).toContainEqual(
    expect.objectContaining({ id, body: 'idle_workers == 0 (now 1)' }),
  );
  expect(await promql({ promql: 'idle_workers > 9' })).toMatchObject({ state: 'ok', value: 0 });
  expect(await promql({ threshold: 3 })).toMatchObject({ state: 'firing', value: 4 });
  expect(await promql({ operator: '<', threshold: 0 })).toMatchObject({ state: 'ok', value: 0 });
  expect(await promql({ countsSeries: true, threshold: 3 })).toMatchObject({ state: 'ok', value: 3 });
});

test('a webhook that redirects is not followed, and the rule says so', async () => {
  const hook = await httpBackend(() => ({ status: 307, headers: { location: '/elsewhere' } }));
  const { id } = await add(alwaysFiring(hook.origin));
  await soon(async () => (await viewOf(id)).webhookFailure).toMatch(/307; redirects are not followed/);
  expect(hook.requests).toHaveLength(1);
});

test('a webhook that does not answer is hung up on after five seconds, and the rule says so', async () => {
  // Only the clock is stood in for: the test says when the five seconds are over.
  const deadline = new AbortController();
  const realTimeout = AbortSignal.timeout;
  const clock = vi.spyOn(AbortSignal, 'timeout');
  clock.mockImplementation((ms) => (ms === 5000 ? deadline.signal : realTimeout(ms)));
  onTestFinished(() => clock.mockRestore());
  const hook = await httpBackend(() => new Promise(() => {}));
  const called = once(hook.server, 'request');
  const { id } = await add(alwaysFiring(hook.origin));
  const hungUp = once((await called)[1], 'close');
  expect((await viewOf(id)).webhookFailure).toBeUndefined();

  deadline.abort();
  await hungUp;
  await soon(() => viewOf(id)).toMatchObject({
    state: 'firing',
    webhookFailure: 'The webhook did not answer in 5 seconds.',
  });
});

test.each(['at the start', 'by an edit'])('no webhook is called in a rehearsal begun %s', async (how) => {
  const [own, hook] = [await testEngine({ rehearse: how === 'at the start' }), await httpBackend()];
  const { text } = await own.get('/api/config');
  if (how === 'by an edit') await own.call('PUT', '/api/config', { text, rehearse: true });
  await own.call('POST', '/api/alerts', { name: 'rule', ...alwaysFiring(hook.origin) });
  await soon(async () => (await own.get('/api/alerts')).alerts).toMatchObject([
    { state: 'firing', webhookFailure: 'No webhook is called in a rehearsal.' },
  ]);
  expect(hook.requests).toEqual([]);
});

test.each([
  [{ signal: 'traces', q: 'duration>soon' }, /compared with a time/],
  [{ signal: 'logs', q: 'body~"("' }, /\(|regular/],
  [{ signal: 'logs', name: ' ' }, /needs a name/],
  [{ signal: 'logs', windowSeconds: 0 }, /windowSeconds/],
  [{ signal: 'logs', treshold: 1 }, /treshold/],
  [{ signal: 'logs', webhook: 'no url' }, /webhook/],
  [{ signal: 'metrics' }, /name the metric/],
  [{ signal: 'metrics', promql: 'sum(heat', enabled: false }, /1:\d+: parse error/],
  [{ signal: 'metrics', promql: 'heat[1m]', enabled: false }, /instant vector or a scalar/],
  [{ signal: 'metrics', promql: 'heat', q: 'service=cart' }, /no metric, measure or search/],
  [{ signal: 'metrics', metric: 'heat', measure: 'p99' }, /one of: value/],
])('%j is refused', async (rule, message) => {
  await sendGauge('heat', 1);
  const response = await engine.request('POST', '/api/alerts', { name: 'faulty', ...rule });
  expect([400, 422]).toContain(response.status);
  expect(((await response.json()) as any).error.message).toMatch(message);
  expect(JSON.stringify(await engine.get('/api/alerts'))).not.toContain('faulty');
});
