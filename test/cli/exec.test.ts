import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { commandEnvironment } from '../../electron/cli/exec/environment';
import { openEngine, tempFolder, type TestEngine } from '../support/engine';
import { CLI, runCli, spawnCli } from '../support/product';

const yaml = `
receivers: { otlp: { protocols: { http: } } }
processors: { attributes: { actions: [{ key: password, action: delete }] } }
exporters: { viewer: }
service:
  pipelines:
    traces: { receivers: [otlp], exporters: [viewer] }
    logs: { receivers: [otlp], processors: [attributes], exporters: [viewer] }`;

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine({ yaml })));
afterAll(() => engine.stop());

const exec = (service: string, ...command: string[]) =>
  spawnCli(['exec', '--data-dir', engine.dataDir, '--service', service, '--', ...command]);
const script = (service: string, code: string, ...args: string[]) =>
  exec(service, process.execPath, '-e', code, '--', ...args);
const logsOf = (q: string) => engine.get('/api/logs', { q });

test('a program on the SDK needs no set-up, and its output joins its trace', async () => {
  const { code } = await exec('shop', process.execPath, join(import.meta.dirname, 'exec-program.cjs')).exited;
  expect(code).toBe(1);
  const { traces } = await engine.get('/api/traces', { q: 'service=shop name=pay' });
  expect((await logsOf('service=shop log.iostream=stdout')).logs).toMatchObject([
    { body: 'slow card', level: 'warn', traceId: traces[0].traceId },
  ]);
  expect((await logsOf('service=shop severity=error')).logs).toMatchObject([
    { body: expect.stringMatching(/Error: declined\n +at .*exec-program/) },
  ]);
});

test('the folder that it runs in becomes a source folder, unless that is the home folder', async () => {
  const folders = async () => (await engine.get('/api/source/settings')).folders;
  for (const path of await folders())
    await engine.call('DELETE', `/api/source/folders?path=${encodeURIComponent(path)}`);
  const args = [CLI, 'exec', '--data-dir', engine.dataDir, '--', process.execPath, '-e', ''];
  for (const cwd of [homedir(), import.meta.dirname]) await promisify(execFile)(process.execPath, args, { cwd });
  expect(await folders()).toEqual([import.meta.dirname]);
});

test('arguments, input, bytes and the exit code pass through', async () => {
  const args = ['--help', '--data-dir', '$HOME; *', '--'];
  const code =
    'console.error(JSON.stringify(process.argv.slice(1))); process.stdin.pipe(process.stdout); process.exitCode = 7';
  const { child, exited } = script('bytes', code, ...args);
  const input = Buffer.concat([Buffer.from('\x1b[31mred\x1b[0m\r\n{"password":"p","msg":"in"}\nend'), Buffer.of(0xff)]);
  child.stdout.setEncoding('latin1');
  child.stdin.end(input);
  expect(await exited).toEqual({ code: 7, stdout: input.toString('latin1'), stderr: `${JSON.stringify(args)}\n` });
  const { logs } = await logsOf('service=bytes log.iostream=stdout -has:password');
  expect(logs.map(({ body }: any) => body)).toEqual(['end\ufffd', 'in', 'red']);
});

test('no line of a flood is lost', async () => {
  await script('flood', 'console.log(Array.from({ length: 30000 }, (_, n) => n).join("\\n"))').exited;
  expect(await logsOf('service=flood')).toMatchObject({ total: 30_000, logs: { 0: { body: '29999' } } });
});

test.skipIf(process.platform === 'win32')('signals reach the command, whose lines show while it runs', async () => {
  const code = 'process.on("SIGINT", () => console.log("caught")); console.log("up"); setInterval(() => {}, 1000)';
  const { child, exited } = script('signals', code);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  await expect.poll(async () => (await logsOf('service=signals caught')).total, { timeout: 20_000 }).toBe(1);
  child.kill('SIGTERM');
  expect((await exited).code).toBe(128 + 15);
});

test('lines are stamped when read, in one order for both outputs', async () => {
  const code = `console.log('first'); process.stdin.once('data', () => console.error('second\\nthird'))`;
  const { child, exited } = script('order', code);
  await once(child.stdout, 'data');
  child.stdin.end('go');
  await exited;
  expect((await logsOf('service=order')).logs.map(({ body }: any) => body)).toEqual(['third', 'second', 'first']);
});

test('a log that is both printed and sent shows once', async () => {
  const code = `
    const log = { timeUnixNano: Date.now() + '000000', severityNumber: 9, body: { stringValue: 'paid' } };
    const resource = { attributes: [{ key: 'service.name', value: { stringValue: 'own-name' } }] };
    console.log('INFO: paid\\nINFO: nothing was paid');
    fetch(process.env.OTEL_EXPORTER_OTLP_ENDPOINT + '/v1/logs', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ resourceLogs: [{ resource, scopeLogs: [{ logRecords: [log] }] }] }),
    })`;
  await script('echo', code).exited;
  const { logs } = await logsOf('paid');
  expect(logs.map(({ service, body }: any) => `${service} ${body}`).sort()).toEqual([
    'echo INFO: nothing was paid',
    'own-name paid',
  ]);
});

const withFlags = (...flags: string[]) =>
  runCli(['exec', '--data-dir', engine.dataDir, '--no-capture', ...flags, '--', process.execPath, '-p', '"ran"']);

test.each([['--rehearse'], ['--config', 'a.yaml'], ['--set', 'a=b'], ['--feature-gates', 'a']])(
  'with an instance running, %s keeps the command from being run',
  async (...flags) => {
    const stderr = expect.stringContaining(`${flags[0]} can't be applied: Spanlight is already running`);
    expect(await withFlags(...flags)).toEqual({ code: 1, stdout: '', stderr });
  },
);

test('a port or host that the running instance lacks gets a warning', async () => {
  const [{ port }] = (await engine.get('/api/status')).endpoints;
  const { code, stderr } = await withFlags('--http-port', `${port}`, '--grpc-port=0', '--ui-port=1', '--host=0.0.0.0');
  expect([code, stderr.match(/--.*(?= is ignored)/g)]).toEqual([0, ['--ui-port 1', '--host 0.0.0.0']]);
});

test('the variable that runs an installed app as Node is not passed on', async () => {
  const command = ['--no-capture', '--', process.execPath, '-p', 'process.env.ELECTRON_RUN_AS_NODE'];
  const { stdout } = await runCli(['exec', '--data-dir', engine.dataDir, ...command], { ELECTRON_RUN_AS_NODE: '1' });
  expect(stdout).toBe('undefined\n');
});

test('a missing command is named', async () => {
  const { code, stderr } = await exec('none', 'no-such-command').exited;
  expect([code, stderr]).toEqual([127, 'spanlight: There is no command "no-such-command".\n']);
});

test('with no instance it starts one, moves off a taken port, and keeps the session', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void taken.close());
  await once(taken, 'listening');
  const folder = ['--data-dir', await tempFolder()];
  const ports = ['--ui-port', '0', '--grpc-port', '0', '--http-port', String((taken.address() as AddressInfo).port)];
  const result = await runCli(['exec', ...folder, ...ports, '--', process.execPath, '-p', '"alone"']);
  expect(result).toMatchObject({ code: 0, stdout: 'alone\n' });
  expect(result.stderr).toMatch(/for this run[^]*The UI is at http:[^]*The session is kept/);
  expect(JSON.parse((await runCli(['logs', '--json', ...folder])).stdout).logs).toMatchObject([{ body: 'alone' }]);
});

test('variables that are set are kept, and not contradicted', () => {
  const own = {
    OTEL_EXPORTER_OTLP_ENDPOINT: 'http://localhost:1',
    OTEL_RESOURCE_ATTRIBUTES: 'service.name=mine',
    OTEL_BSP_SCHEDULE_DELAY: '9',
    OTEL_METRIC_EXPORT_INTERVAL: '500',
  };
  const env = commandEnvironment(own, 'http://127.0.0.1:2', 'folder');
  expect(env).toMatchObject(own);
  expect([env.OTEL_SERVICE_NAME, env.OTEL_EXPORTER_OTLP_PROTOCOL, env.OTEL_METRIC_EXPORT_TIMEOUT].join('')).toBe('');
});
