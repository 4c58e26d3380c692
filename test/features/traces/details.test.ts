import { expect, test } from 'vitest';
import { testEngine } from '../../support/engine';
import { log, logs, MS, span, spanId, START, traceId, traces } from '../../support/telemetry';

test('values keep their type, and the last of a repeated key is shown', async () => {
  const engine = await testEngine();
  const values = [9007199254740993n, '007', 1, Uint8Array.of(1, 2), null, [true]];
  const attributes = [{ key: '0', value: 'hidden' }, ...values.map((value, index) => ({ key: String(index), value }))];
  await engine.send(traces([span({ traceId: traceId(1), attributes })]));
  const [{ key }] = (await engine.get(`/api/traces/${traceId(1)}`)).spans;
  expect((await engine.get(`/api/spans/${key}`)).attributes.map(({ value }: any) => value)).toEqual([
    { type: 'int', text: '9007199254740993' },
    { type: 'string', text: '007' },
    { type: 'double', text: '1.0' },
    { type: 'bytes', text: 'AQI=' },
    { type: 'empty' },
    { type: 'array', items: [{ type: 'bool', text: 'true' }] },
  ]);
});

test('spans with unusable times leave the axis of their trace as it is', async () => {
  const engine = await testEngine();
  const child = { traceId: traceId(1), parentSpanId: spanId(1) };
  await engine.send(
    traces([
      span({
        traceId: traceId(1),
        spanId: spanId(1),
        parentSpanId: spanId(0),
        name: 'root',
        endTime: START + 10n * MS,
      }),
      span({ ...child, name: 'backwards', startTime: START + 5n * MS, endTime: START }),
      span({ ...child, name: 'timeless', startTime: 0n, endTime: 0n }),
    ]),
  );
  expect(await engine.get(`/api/traces/${traceId(1)}`)).toMatchObject({
    startTime: String(START),
    durationNs: 10e6,
    spans: [
      { name: 'root', parentSpanId: '', offsetNs: 0, durationNs: 10e6 },
      { name: 'backwards', offsetNs: 5e6, durationNs: 0, timeProblem: 'ends-before-start' },
      { name: 'timeless', offsetNs: 10e6, durationNs: 0, timeProblem: 'no-start-time' },
    ],
  });
  expect((await engine.get('/api/traces')).traces).toMatchObject([
    { rootName: 'root', hasRoot: true, spanCount: 3, durationNs: 10e6 },
  ]);
});

test('a root that comes late joins its trace', async () => {
  const engine = await testEngine();
  await engine.send(traces([span({ traceId: traceId(1), parentSpanId: spanId(1), name: 'child', statusCode: 2 })], {}));
  expect((await engine.get('/api/traces')).traces).toMatchObject([
    { rootName: 'child', hasRoot: false, rootService: 'unknown_service' },
  ]);
  await engine.send(traces([span({ traceId: traceId(1), spanId: spanId(1), name: 'root' })]));
  expect((await engine.get('/api/traces')).traces).toMatchObject([
    { rootName: 'root', hasRoot: true, services: ['test', 'unknown_service'], spanCount: 2, errorCount: 1 },
  ]);
});

test('a log falls back on its observed time, then on its arrival, and keeps any body', async () => {
  const engine = await testEngine();
  const before = BigInt(Date.now()) * MS;
  await engine.send(
    logs([
      log({ time: START, body: 'x'.repeat(2 ** 20) }),
      log({ time: 0n, observedTime: START + 1n, body: { entries: [{ key: 'a', value: 1n }] } }),
      log({ time: 0n, body: null }),
    ]),
  );
  const [arrived, observed, long] = (await engine.get('/api/logs')).logs;
  expect(BigInt(arrived.time)).toBeGreaterThanOrEqual(before);
  expect(observed).toMatchObject({ time: String(START + 1n), body: '{"a":1}' });
  expect([long.body.length, long.isBodyCut]).toEqual([1000, true]);
  expect((await engine.get(`/api/logs/${long.key}`)).body.text).toHaveLength(2 ** 20);
  expect((await engine.get(`/api/logs/${arrived.key}`)).body).toEqual({ type: 'empty' });
});

test('the live feed tells of what was stored', async () => {
  const engine = await testEngine();
  const feed = (await engine.request('GET', '/api/live')).body!.pipeThrough(new TextDecoderStream()).getReader();
  let received = (await feed.read()).value!;
  expect(received).toContain('"spans":0');
  await engine.send(traces([span(), span()]));
  while (!received.includes('"spans":2')) received += (await feed.read()).value;
  await feed.cancel();
});
