import { describe, expect, test } from 'vitest';
import { tempFolder, testEngine } from '../../support/engine';
import { itemsIn, log, logs, span, traceId, traces } from '../../support/telemetry';

const RECEIVER = 'receivers: {otlp: {protocols: {grpc: , http: }}}';
const BATCHING = `
${RECEIVER}
processors: {batch/first: {timeout: 1h, send_batch_size: 50}, batch/second: {timeout: 1h}}
exporters: {viewer: }
service: {pipelines: {logs/all: {receivers: [otlp], processors: [batch/first, batch/second], exporters: [viewer]}}}`;

describe('the default config', () => {
  const paths = ['/health', '/healthz', '/ready', '/metrics'];
  const checks = () =>
    paths.flatMap((path) => [span({ attrs: { 'http.route': path } }), span({ attrs: { 'url.path': path } })]);
  const traffic = () => traces([...checks(), span({ attrs: { 'url.path': '/health/history' } }), span()]);

  test('leaves telemetry untouched until a processor is switched on, and remembers that', async () => {
    const first = await testEngine({ dataDir: await tempFolder() });
    await first.send(traffic());
    expect((await first.status()).counts.spans).toBe(10);
    await first.setProcessor('traces', 'filter/health-checks', true);
    await first.send(traffic());
    expect((await first.status()).counts.spans).toBe(12);
    const [{ processors, exporters }] = (await first.get('/api/pipelines')).pipelines;
    expect(processors[0]).toMatchObject({ id: 'filter/health-checks', enabled: true, itemsIn: 20, itemsOut: 12 });
    expect(exporters).toMatchObject([{ id: 'viewer', sent: 12, failed: 0 }]);
    await first.stop();

    const second = await testEngine({ dataDir: first.dataDir });
    await second.send(traffic());
    expect((await second.status()).counts.spans).toBe(2);
  });

  test('refuses to switch a processor that is not there, or to a value that is no boolean', async () => {
    const engine = await testEngine();
    expect((await engine.request('PUT', '/api/pipelines/traces/processors/nope', { enabled: true })).status).toBe(404);
    expect(
      (await engine.request('PUT', '/api/pipelines/traces/processors/filter%2Fhealth-checks', { enabled: 1 })).status,
    ).toBe(400);
  });
});

test('pipelines that share a receiver do not see the changes of each other', async () => {
  const mark = (value: string) => `{actions: [{action: insert, key: branch, value: ${value}}]}`;
  const engine = await testEngine({
    yaml: `
${RECEIVER}
processors: {attributes/a: ${mark('a')}, attributes/c: ${mark('c')}}
exporters: {viewer: }
service:
  pipelines:
    traces/a: {receivers: [otlp], processors: [attributes/a], exporters: [viewer]}
    traces/b: {receivers: [otlp], exporters: [viewer]}
    traces/c: {receivers: [otlp], processors: [attributes/c], exporters: [viewer]}
    traces/d: {receivers: [otlp], exporters: [viewer]}`,
  });
  await engine.send(traces([span({ traceId: traceId(1) })]));
  expect((await engine.get('/api/traces', { q: 'pipeline=traces/c branch=c' })).total).toBe(1);
  const marks = itemsIn(await engine.exported()).map(({ attributes }) => attributes[0]?.value);
  expect(marks.sort()).toEqual(['a', 'c', undefined, undefined]);
  // The two copies that stayed alike are shown as one.
  expect((await engine.get(`/api/traces/${traceId(1)}`)).spans).toHaveLength(3);
});

test('switching a processor off passes on what it holds, and leaves its twin in another pipeline on', async () => {
  const engine = await testEngine({
    yaml: `
${RECEIVER}
processors: {batch: {timeout: 1h}}
exporters: {viewer: }
service:
  pipelines:
    traces: {receivers: [otlp], processors: [batch], exporters: [viewer]}
    logs: {receivers: [otlp], processors: [batch], exporters: [viewer]}`,
  });
  await engine.send(traces([span()]), logs([log()]));
  expect((await engine.status()).counts).toMatchObject({ spans: 0, logs: 0 });
  await engine.setProcessor('logs', 'batch', false);
  expect((await engine.status()).counts).toMatchObject({ spans: 0, logs: 1 });
});

test('stopping drains every processor', async () => {
  const first = await testEngine({ yaml: BATCHING, dataDir: await tempFolder() });
  await first.send(logs([log(), log()]));
  const { sessionId, counts } = await first.status();
  expect(counts.logs).toBe(0);
  await first.stop();
  const second = await testEngine({ dataDir: first.dataDir });
  expect((await second.get('/api/status', { session: sessionId })).counts.logs).toBe(2);
});

test('viewer joins each pipeline of a config that does not name it', async () => {
  const engine = await testEngine({
    yaml: `${RECEIVER}\nexporters: {nop: }\nservice: {pipelines: {logs: {receivers: [otlp], exporters: [nop]}}}`,
  });
  await engine.send(logs([log()]));
  expect((await engine.status()).counts.logs).toBe(1);
});
