import { createServer } from 'node:http';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sendDemoTraffic } from '../../../electron/features/demo/send';
import { otlpHttpOrigin } from '../../../electron/features/demo/target';
import { certificates } from '../../support/certificates';
import { tempFolder, testEngine } from '../../support/engine';
import { runCli } from '../../support/product';

const PATIENTLY = { timeout: 45_000 };

const config = (id: string, tls?: object) =>
  JSON.stringify({
    receivers: { [id]: { protocols: { http: { endpoint: '127.0.0.1:0', tls } } } },
    exporters: { viewer: null },
    service: { pipelines: { traces: { receivers: [id], exporters: ['viewer'] } } },
  });

/** A receiver that answers each request with the status that `answer` gives for its path. */
async function receiver(answer) {
  const server = createServer((request, response) =>
    request.resume().on('end', () => response.writeHead(answer(request.url)).end()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address() as any;
  return { server, port, origin: `http://127.0.0.1:${port}` };
}

test('PUT /api/demo starts and stops traffic of all three signals', async () => {
  const engine = await testEngine();
  await engine.call('PUT', '/api/demo', { running: true });
  expect((await engine.status()).demoRunning).toBe(true);
  await expect
    .poll(async () => Math.min(...Object.values((await engine.status()).counts)), PATIENTLY)
    .toBeGreaterThan(0);
  await engine.call('PUT', '/api/demo', { running: false });
  expect(await engine.status()).toMatchObject({ demoRunning: false, refusals: [], notices: [] });
});

test('the demo follows a receiver that a new config moves, and says that it cannot do TLS', async () => {
  const engine = await testEngine({ grpcPort: undefined, httpPort: undefined, yaml: config('otlp/first') });
  const spans = async () => (await engine.status()).counts.spans;
  await engine.call('PUT', '/api/demo', { running: true });
  await expect.poll(spans, PATIENTLY).toBeGreaterThan(0);
  await engine.call('PUT', '/api/config', { text: config('otlp/second'), rehearse: false });
  const before = await spans();
  await expect.poll(spans, PATIENTLY).toBeGreaterThan(before);
  expect(await engine.status()).toMatchObject({
    demoRunning: true,
    endpoints: [{ id: 'otlp/second/http', tls: false }],
  });

  await engine.call('PUT', '/api/demo', { running: false });
  await engine.call('PUT', '/api/config', { text: config('otlp', (await certificates()).pair), rehearse: false });
  expect((await engine.status()).endpoints).toMatchObject([{ tls: true }]);
  await expect(engine.call('PUT', '/api/demo', { running: true })).rejects.toThrow(/can't send to https:.* has TLS/);
});

describe('spanlight demo', () => {
  test('finds the running instance, and the health check filter thins its traffic', async () => {
    const engine = await testEngine();
    const total = async (q) => (await engine.get('/api/traces', { q })).total;
    await engine.setProcessor('traces', 'filter/health-checks', true);
    expect(await runCli(['demo', '--data-dir', engine.dataDir, '--seconds', '0.1'])).toMatchObject({ code: 0 });
    expect(await total('service=checkout')).toBeGreaterThan(100);
    expect(await total('http.route="/health"')).toBe(0);

    await engine.setProcessor('traces', 'filter/health-checks', false);
    expect(await runCli(['demo', '--http-port', `${engine.httpPort}`, '--seconds', '0.1'])).toMatchObject({ code: 0 });
    expect(await total('http.route="/health"')).toBeGreaterThan(50);
  });

  test('says so when Spanlight is not running', async () => {
    const { code, stderr } = await runCli(['demo', '--data-dir', await tempFolder()]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/not running.*--http-port/);
  });

  test('says so when the port does not answer', async () => {
    const { server, port, origin } = await receiver(() => 200);
    server.on('connection', (socket) => socket.on('data', () => socket.destroy()));
    const { code, stderr } = await runCli(['demo', '--http-port', `${port}`]);
    expect(code).toBe(1);
    expect(stderr).toContain(`Nothing answers OTLP over HTTP at ${origin}`);
  });
});

describe('the sender', () => {
  test('tries again when the receiver is busy, and does without a pipeline for logs', async () => {
    const paths = [];
    const { origin } = await receiver((path) => (paths.push(path) === 1 ? 503 : path === '/v1/logs' ? 404 : 200));
    await sendDemoTraffic(() => origin, new AbortController().signal, 0.01);
    expect(paths.slice(0, 4)).toEqual(['/v1/traces', '/v1/traces', '/v1/logs', '/v1/metrics']);
  });

  test('names a refusal', async () => {
    const { origin } = await receiver(() => 401);
    await expect(sendDemoTraffic(() => origin, new AbortController().signal)).rejects.toThrow('status 401');
  });

  test('picks an otlp endpoint that listens, and reaches a wildcard by loopback', () => {
    const grpc = { id: 'otlp/grpc', component: 'otlp', protocol: 'grpc', host: '::', port: 1, tls: false };
    const http = { ...grpc, id: 'otlp/http', protocol: 'http', host: '0.0.0.0', port: 2 };
    expect(otlpHttpOrigin([grpc, http])).toBe('http://127.0.0.1:2');
    expect(otlpHttpOrigin([grpc, { ...http, failure: { message: 'taken' } }])).toBe('http://[::1]:1');
    const secure = { ...http, tls: true };
    expect(otlpHttpOrigin([grpc, secure])).toBe('https://localhost:2');
    expect(otlpHttpOrigin([secure, { ...grpc, component: 'otlp/plain' }])).toBe('http://[::1]:1');
    expect(() => otlpHttpOrigin([{ ...http, component: 'zipkin' }])).toThrow('needs an otlp receiver');
  });
});
