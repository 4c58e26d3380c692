import { expect, onTestFinished, test } from 'vitest';
import { secondLaunchProblem } from '../../electron/desktop/launch-flags';
import { tempFolder, testEngine } from '../support/engine';
import { runCli, spawnCli, startProduct } from '../support/product';

const CONFIG_FLAGS = ['--config=a.yaml', '--set=a=b', '--feature-gates=a', '--rehearse'];
const ENGINE_FLAGS = [...CONFIG_FLAGS, '--ui-port=1', '--grpc-port=2', '--http-port=3', '--host=localhost'];
const HTTP_ONLY = `yaml:{receivers: {otlp: {protocols: {http: }}}, exporters: {viewer: },
  service: {pipelines: {logs: {receivers: [otlp], exporters: [viewer]}}}}`;

const namesOf = (flags: string[]) => flags.map((flag) => flag.split('=')[0]);
const ignoredIn = (stderr: string) => Array.from(stderr.matchAll(/(--[a-z-]+) is ignored/g), ([, name]) => name);

test.each([
  'traces',
  'logs',
  'metrics',
  'findings',
  'sessions',
  'compare a b',
  'export',
  'alerts',
  'alerts add rule',
  'alerts remove rule',
  'mcp',
])('%s warns of each flag that only the engine reads', async (command) => {
  const { child, exited } = spawnCli([...command.split(' '), '--data-dir', await tempFolder(), ...ENGINE_FLAGS]);
  child.stdin.end();
  expect(ignoredIn((await exited).stderr)).toEqual(namesOf(ENGINE_FLAGS));
});

test.each([
  [
    ['components', '--data-dir=a', ...ENGINE_FLAGS],
    ['--data-dir', ...namesOf(ENGINE_FLAGS)],
  ],
  [
    ['--ui-port=1', 'validate', '--data-dir=a', '--rehearse', '--grpc-port=2'],
    ['--ui-port', '--data-dir'],
  ],
  [['print-config', '--config', HTTP_ONLY, '--grpc-port=2', '--http-port=3'], ['--grpc-port']],
])('%j warns of %j', async (args, ignored) => {
  const { code, stderr } = await runCli(args);
  expect([code, ignoredIn(stderr)]).toEqual([0, ignored]);
});

test('import warns of the flags that shape a config when it is given none', async () => {
  const { child, exited } = spawnCli(['import', '-', '--data-dir', await tempFolder(), ...ENGINE_FLAGS.slice(1)]);
  child.stdin.end();
  expect(ignoredIn((await exited).stderr).sort()).toEqual(namesOf(ENGINE_FLAGS.slice(1)).sort());
});

test('serve warns of a port for a protocol that the config lacks', async () => {
  const app = await startProduct({ args: ['--config', HTTP_ONLY, '--grpc-port', '2'] });
  onTestFinished(async () => void (await app.stop()));
  await expect.poll(() => ignoredIn(app.output.stderr)).toEqual(['--grpc-port']);
});

test('demo warns of a host with no port', async () => {
  const { stderr } = await runCli(['demo', '--data-dir', await tempFolder(), '--host=localhost', '--rehearse']);
  expect(ignoredIn(stderr)).toEqual(['--rehearse', '--host']);
});

test('a value that is empty, overridden or left over is named, and flags that are read are not', async () => {
  const { dataDir } = await testEngine();
  const stderrOf = async (...args: string[]) => (await runCli(['--data-dir', dataDir, ...args])).stderr;
  expect(await stderrOf('traces', '--json', '-n', '5')).toBe('');
  expect(await stderrOf('traces', '--session', '')).toContain('--session is ignored: its value is empty');
  expect(await stderrOf('export', '--signal=logs', '--signal=traces')).toContain('--signal takes one value');
  expect(await stderrOf('sessions', 'extra')).toContain('too many arguments');
});

test("a command's help lists only the flags that it reads", async () => {
  const { stdout } = await runCli(['export', '--help']);
  expect([stdout.includes('--data-dir'), stdout.includes('--config')]).toEqual([true, false]);
});

test('--no-sandbox is for the window only', async () => {
  expect((await runCli(['components', '--no-sandbox'], { APPIMAGE: '' })).stderr).toContain('--no-sandbox is ignored');
});

test('a second launch of the desktop app names the flags that it can not apply', () => {
  expect(secondLaunchProblem(['spanlight', '--data-dir=a', '--lang=de'])).toBeUndefined();
  expect(secondLaunchProblem(['spanlight', '--rehearse', '--config=a'])).toContain('--config, --rehearse');
});
