/** Apps with no OpenTelemetry in them, through `spanlight exec --instrument`. Each run installs it afresh. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdtemp, readdir, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cleanEnv } from '../interop/programs';
import { CLI, startProduct, type Product } from '../support/product';
import { installBarePython, npmProject } from './install';
import { SPAN_KIND, storedSpans } from './stored';

const INSTALL_MS = 10 * 60_000;

let root: string;
let spanlight: Product;

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'spanlight-bare-'));
  await cp(join(import.meta.dirname, 'bare'), root, { recursive: true });
  spanlight = await startProduct({ dataDir: join(root, 'data folder') });
});

afterAll(async () => {
  await spanlight?.stop();
  await rm(root, { recursive: true, force: true });
});

interface Run {
  env?: NodeJS.ProcessEnv;
  /** Sent once the app has printed "waiting". */
  signal?: NodeJS.Signals;
}

async function exec(folder: string, service: string, command: string[], { env, signal }: Run = {}) {
  const args = [CLI, 'exec', '--instrument', '--data-dir', spanlight.dataDir, '--service', service, '--', ...command];
  const child = spawn(process.execPath, args, { cwd: join(root, folder), env: { ...cleanEnv, ...env } });
  const printed = { stdout: '', stderr: '' };
  child.stderr.on('data', (chunk) => (printed.stderr += chunk));
  child.stdout.on('data', (chunk) => {
    printed.stdout += chunk;
    if (String(chunk).includes('waiting')) child.kill(signal);
  });
  const [code] = await once(child, 'close');
  return { code, ...printed };
}

const spansOf = async (service: string) => (await storedSpans(spanlight)).filter((span) => span.service === service);

/** The app's one request, as a client's span with the server's below it, and its log once, in that trace. */
async function expectRequest(service: string, route: string) {
  const spans = await spansOf(service);
  const [servers, clients] = [SPAN_KIND.server, SPAN_KIND.client].map((kind) => spans.filter((s) => s.kind === kind));
  expect(clients).toMatchObject([{ name: 'GET' }]);
  expect(servers).toMatchObject([{ name: `GET ${route}`, parentSpanId: clients![0]!.spanId }]);
  const { logs } = await spanlight.get('/api/logs', { q: `service=${service} "Found the book"` });
  expect(logs).toMatchObject([{ body: 'Found the book', traceId: servers![0]!.traceId }]);
}

/** From one process alone, so no build tool has reported. */
async function expectMetrics(service: string, ...names: string[]) {
  const lines = await spanlight.exportedLines({ signal: 'metrics', q: `service=${service}` });
  const resources = lines.flatMap((line) => JSON.parse(line).resourceMetrics);
  const metrics = resources.flatMap(({ scopeMetrics }) => scopeMetrics).flatMap(({ metrics }) => metrics);
  expect(metrics.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  const pids = resources.map(({ resource }) => resource.attributes.find(({ key }: any) => key === 'process.pid'));
  expect(new Set(pids.map(({ value }) => value.intValue)).size).toBe(1);
}

describe('Node', () => {
  const expectNodeMetrics = (service: string) =>
    expectMetrics(service, 'http.server.request.duration', 'v8js.memory.heap.used');

  beforeAll(async () => symlink(join(await npmProject('express'), 'node_modules'), join(root, 'node/node_modules')));

  test('CommonJS and ES modules, in two first runs at once', { timeout: INSTALL_MS }, async () => {
    const before = await readdir(join(root, 'node'));
    const runs = await Promise.all(['cjs', 'mjs'].map((kind) => exec('node', kind, ['node', `shop.${kind}`])));
    for (const { code, stderr } of runs) {
      expect([code, stderr]).toEqual([0, expect.stringMatching(/^spanlight: Installing .* with npm into .*\n$/)]);
    }
    for (const service of ['cjs', 'mjs']) {
      await expectRequest(service, '/books/:id');
      await expectNodeMetrics(service);
    }
    expect(await readdir(join(root, 'node'))).toEqual(before);
    expect(await readdir(join(spanlight.dataDir, 'instrumentation'))).toHaveLength(1);
  });

  test("through npm run, with no registry, and with the user's NODE_OPTIONS", async () => {
    await writeFile(join(root, 'node/hello.cjs'), 'if (/shop/.test(process.argv[1])) console.log("preloaded")');
    const env = { npm_config_offline: 'true', npm_config_cache: join(root, 'empty'), NODE_OPTIONS: '-r ./hello.cjs' };
    const result = await exec('node', 'npm', ['npm', 'run', 'start'], { env });
    expect(result).toEqual({ code: 0, stdout: expect.stringContaining('preloaded'), stderr: '' });
    await expectRequest('npm', '/books/:id');
    await expectNodeMetrics('npm');
  });

  test.each([
    ['exit', undefined, 3],
    ['crash', undefined, 1],
    ['wait', 'SIGTERM', 143],
    ['wait', 'SIGINT', 130],
  ] as const)('the last spans arrive at %s %s', async (ending, signal, code) => {
    const service = signal ?? ending;
    const env = { OTEL_BSP_SCHEDULE_DELAY: '60000' };
    expect(await exec('node', service, ['node', 'shop.cjs', ending], { env, signal })).toMatchObject({ code });
    await expectRequest(service, '/books/:id');
  });

  test("an exporter's settings are honoured", async () => {
    const env = { OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' };
    const { code } = await exec('node', 'grpc', ['node', 'shop.cjs', 'wait'], { env, signal: 'SIGTERM' });
    expect(code).toBe(143);
    await expectRequest('grpc', '/books/:id');
  });

  test('an app that starts its own SDK is not instrumented twice', async () => {
    const modules = join(import.meta.dirname, '../../node_modules/@opentelemetry');
    const source = `
      const { NodeSDK } = require(${JSON.stringify(join(modules, 'sdk-node'))});
      const { HttpInstrumentation } = require(${JSON.stringify(join(modules, 'instrumentation-http'))});
      const sdk = new NodeSDK({ serviceName: 'own-sdk', instrumentations: [new HttpInstrumentation()] });
      sdk.start();
      process.once('beforeExit', () => sdk.shutdown());
      require('./shop.cjs');`;
    await writeFile(join(root, 'node/own.cjs'), source);
    const { stderr } = await exec('node', 'not-ours', ['node', 'own.cjs']);
    expect(stderr).toContain('brings its own OpenTelemetry (@opentelemetry/sdk-node)');
    expect(await spansOf('own-sdk')).toMatchObject([{ name: 'GET', kind: SPAN_KIND.server }]);
    expect(await spansOf('not-ours')).toEqual([]);
  });
});

describe('Python', () => {
  beforeAll(async () => symlink(await installBarePython(), join(root, 'python/.venv')));

  test('in an environment without pip, keeping its packages and output', { timeout: INSTALL_MS }, async () => {
    const result = await exec('python', 'python', ['.venv/bin/python', 'shop.py'], { env: { PYTHONPATH: 'site' } });
    expect(result).toEqual({
      code: 0,
      stdout: '2.28.2 3.19.6 True ran\n',
      stderr: expect.stringMatching(/^spanlight: Installing .*\nFound the book\n.*"GET \/books\/7 HTTP\/1.1" 200 -\n$/),
    });
    await expectRequest('python', '/books/<int:id>');
    await expectMetrics('python', 'http.server.duration', 'process.memory.usage');
  });

  test('from a script that also runs pip, with no index, until SIGTERM', async () => {
    const script = 'python3 -m pip --version; . .venv/bin/activate; exec python shop.py wait';
    const env = { PIP_NO_INDEX: '1', OTEL_BSP_SCHEDULE_DELAY: '60000' };
    const { code, stderr } = await exec('python', 'script', ['sh', '-c', script], { env, signal: 'SIGTERM' });
    expect([code, stderr]).toEqual([143, expect.not.stringContaining('spanlight:')]);
    await expectRequest('script', '/books/<int:id>');
    await expectMetrics('script', 'http.server.duration');
  });

  test('an app that sets up its own SDK is left to it', async () => {
    const installs = join(spanlight.dataDir, 'instrumentation');
    const install = join(
      installs,
      (await readdir(installs)).find((name) => name.startsWith('python'))!,
    );
    const source = `
from opentelemetry import trace
from opentelemetry.sdk.trace import TracerProvider
provider = TracerProvider()
trace.set_tracer_provider(provider)
print(trace.get_tracer_provider() is provider)`;
    await writeFile(join(root, 'python/own.py'), source);
    const env = { PYTHONPATH: `${install}/sdk:${install}/libraries` };
    expect(await exec('python', 'own-python', ['.venv/bin/python', 'own.py'], { env })).toEqual({
      code: 0,
      stdout: 'True\n',
      stderr: 'spanlight: This Python app brings its own OpenTelemetry (own.py), so nothing is added.\n',
    });
    await exec('python', 'beside-own', ['.venv/bin/python', 'shop.py'], { env });
    await expectRequest('beside-own', '/books/<int:id>');
  });
});

test(
  "Java, from a script that also runs Maven and javac, with the user's options",
  { timeout: INSTALL_MS },
  async () => {
    const env = { JAVA_TOOL_OPTIONS: '-Dgreeting=hello -XX:TieredStopAtLevel=1' };
    expect(await exec('java', 'java', ['./run.sh'], { env })).toEqual({
      code: 0,
      stdout: expect.stringMatching(/hello\n$/),
      stderr: expect.stringMatching(/^spanlight: Installing .* with Maven/),
    });
    await expectRequest('java', '/books');
    await expectMetrics('java', 'http.server.request.duration', 'jvm.memory.used');
  },
);
