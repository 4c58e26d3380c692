import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder, testEngine } from '../support/engine';
import { CLI, runCli, spawnCli, startProduct } from '../support/product';
import type { ProductOptions } from '../support/product';
import { span, traces } from '../support/telemetry';

async function product(options?: ProductOptions) {
  const started = await startProduct(options);
  onTestFinished(async () => void (await started.stop()));
  return started;
}

async function takenPort() {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return (server.address() as any).port as number;
}

const serve = async (...args: string[]) =>
  runCli([
    'serve',
    '--data-dir',
    await tempFolder(),
    '--ui-port',
    '0',
    '--grpc-port',
    '0',
    '--http-port',
    '0',
    ...args,
  ]);

test('prints its endpoints, takes SPANLIGHT_TOKEN, and exits 0 on SIGTERM', async () => {
  const running = await product({ env: { SPANLIGHT_TOKEN: 'chosen' } });
  expect(running.token).toBe('chosen');
  expect(running.output.stdout).toContain(`localhost:${running.grpcPort}`);
  expect(running.output.stdout).toContain(`localhost:${running.httpPort}`);
  expect((await running.stop()).code).toBe(0);
});

test.each(['--grpc-port', '--http-port', '--ui-port'])(
  'exits 1 when the port of %s is taken, and names both',
  async (flag) => {
    const port = await takenPort();
    expect(await serve(flag, String(port))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(`Port ${port} .*in use.*${flag}`),
    });
  },
);

test('the app opens though a port is taken, and can move to the one it offers', async () => {
  const port = await takenPort();
  const engine = await testEngine({ grpcPort: port, uiPort: await takenPort(), whenPortTaken: 'open' });
  await engine.send(traces([span()]));
  const { failure, id } = (await engine.status()).endpoints[0]!;
  expect(failure?.message).toContain(`Port ${port}`);
  await engine.call('PUT', `/api/endpoints/${encodeURIComponent(id)}`, { port: failure!.suggestedPort });
  engine.httpPort = failure!.suggestedPort!;
  await engine.send(traces([span()]));
  expect((await engine.status()).counts.spans).toBe(2);
});

/** Runs a command in a network namespace of its own, whose loopback has no IPv6 address. */
const WITHOUT_IPV6 = ['unshare', '-rn', 'sh', '-c', 'ip link set lo up && ip -6 addr flush dev lo && exec "$@"', 'sh'];
const canIsolate = spawnSync(WITHOUT_IPV6[0]!, [...WITHOUT_IPV6.slice(1), 'true']).status === 0;

test.skipIf(!canIsolate)('starts on a machine with no IPv6', async () => {
  const { child, output, exited } = spawnCli(['serve', '--data-dir', await tempFolder()], {}, [
    ...WITHOUT_IPV6,
    process.execPath,
    CLI,
  ]);
  onTestFinished(() => void child.kill());
  await expect
    .poll(() => output.stdout + output.stderr, { timeout: 30_000 })
    .toMatch(/localhost:4317.*localhost:4318.*127.0.0.1:4319/s);
  child.kill();
  expect((await exited).code).toBe(0);
});

test('a faulty config is refused with all its problems', async () => {
  const config = join(await tempFolder(), 'config.yaml');
  await writeFile(
    config,
    'receivers: {otlp: {protocols: {grpc: {endpont: x}}}}\nexporters: {viewer: }\nservice: {pipelines: {traces: {receivers: [otpl], exporters: [viewer]}}}',
  );
  const { code, stderr } = await serve('--config', config);
  expect(code).toBe(1);
  expect(stderr).toContain('receivers::otlp::protocols::grpc::endpont');
  expect(stderr).toContain('"otpl" is not declared under receivers (did you mean "otlp"?)');
});

test('a second instance on one data folder is rejected', async () => {
  const first = await product();
  const { code, stderr } = await serve('--data-dir', first.dataDir);
  expect([code, stderr]).toEqual([1, expect.stringContaining(`Another Spanlight (process ${first.pid}`)]);
});
