/** The built main process, preload script and engine, under the stand-in for Electron and started by `spanlight`. */
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/engine';
import { CLI, runCli, spawnCli } from '../support/product';
import { log, logs } from '../support/telemetry';
import { FREE_PORTS, standInRuntime, startApp, WAIT } from './runtime';

/** Nothing is stored unless the pipeline is drained. */
const HOLDING = [
  '--config',
  `yaml:
receivers: { otlp: { protocols: { grpc: , http: } } }
processors: { batch: { timeout: 1h } }
exporters: { viewer: }
service: { pipelines: { logs: { receivers: [otlp], processors: [batch], exporters: [viewer] } } }`,
];

async function expectDrained(dataDir: string, bodies: string[]) {
  const { stdout } = await runCli(['logs', '--json', '--data-dir', dataDir]);
  expect(JSON.parse(stdout).logs.map(({ body }) => body)).toEqual(bodies);
  expect(existsSync(join(dataDir, 'instance.json'))).toBe(false);
}

async function logFile(name: string) {
  const path = join(await tempFolder(), name);
  const logRecords = [{ timeUnixNano: '1', body: { stringValue: name } }];
  await writeFile(path, JSON.stringify({ resourceLogs: [{ scopeLogs: [{ logRecords }] }] }));
  return path;
}

describe.runIf(process.platform === 'linux')('the main process', () => {
  test('starts, meets a second launch, captures while closed, reopens and quits', async () => {
    const { env, seen } = await standInRuntime();
    const app = await startApp({ env, args: HOLDING });
    await expect.poll(() => seen('page loaded'), WAIT).toHaveLength(1);
    expect(seen('page loaded')[0]).toMatchObject({
      title: 'Spanlight',
      preferences: { sandbox: true, contextIsolation: true, nodeIntegration: false },
    });

    const refused = await app.run('--config', 'other.yaml', '--rehearse');
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("--config, --rehearse can't apply") });
    await expect.poll(() => seen('dialog'), WAIT).toMatchObject([{ detail: refused.stderr.trim() }]);
    expect(seen('page loaded')).toHaveLength(1);

    await app.act({ do: 'close-window' });
    await expect.poll(() => seen('window closed'), WAIT).toHaveLength(1);
    expect(JSON.parse(await readFile(join(app.dataDir, 'window.json'), 'utf8'))).toMatchObject({ width: 1280 });
    await app.send(logs([log({ body: 'while closed' })]));

    expect((await app.run()).code).toBe(0);
    await expect.poll(() => seen('page loaded'), WAIT).toHaveLength(2);
    await app.act({ do: 'close-window' });
    await app.act({ do: 'click', menu: 'application', label: 'Import…' });
    await expect.poll(() => seen('page told'), WAIT).toEqual([{ type: 'import' }]);

    expect((await app.status()).counts.logs).toBe(0);
    await app.act({ do: 'click', menu: 'tray', label: 'Stop Capturing and Quit' });
    expect(await app.exited).toMatchObject({ code: 0, stderr: '' });
    await expectDrained(app.dataDir, ['while closed']);
  });

  test('imports files, offers copy and paste, reveals an export, and leads to the command line', async () => {
    const { env, seen } = await standInRuntime();
    const home = await tempFolder();
    const app = await startApp({ env: { ...env, HOME: home }, args: ['--no-sandbox', await logFile('first.json')] });
    expect(seen('started')[0].slice(1, 3)).toEqual(['--no-sandbox', '--']);
    const ended = () => seen('page told').filter(({ type }) => type === 'import-ended');
    await expect.poll(ended, WAIT).toMatchObject([{ imported: { counts: { logs: 1 } } }]);
    expect(seen('page told')[0]).toEqual({ type: 'import-began', id: ended()[0].id, subject: 'first.json' });

    await app.run('open', pathToFileURL(await logFile('second one.json')).href);
    await expect.poll(ended, WAIT).toHaveLength(2);
    const { logs: imported } = await app.get('/api/logs', { session: ended()[1].imported.sessionId });
    expect(imported).toMatchObject([{ body: 'second one.json' }]);

    await app.act({ do: 'right-click', on: { isEditable: false, selectionText: '' } });
    await app.act({ do: 'right-click', on: { isEditable: false, selectionText: 'an id' } });
    await app.act({ do: 'right-click', on: { isEditable: true, selectionText: '' } });
    await app.act({ do: 'download', url: `${app.origin}/api/export`, saveAt: '/exports/run.jsonl' });
    await app.act({ do: 'reveal', path: '/exports/run.jsonl' });
    await app.act({ do: 'click', menu: 'application', label: 'Copy MCP Config' });
    await app.act({ do: 'click', menu: 'application', label: "Install the 'spanlight' Command" });
    await expect.poll(() => seen('dialog'), WAIT).toMatchObject([{ type: 'info' }, { type: 'info' }]);
    expect(seen('menu popped up')).toEqual([['copy'], ['cut', 'copy', 'paste', 'selectAll']]);
    expect(seen('page told')).toContainEqual({ type: 'saved', path: '/exports/run.jsonl' });
    expect(seen('revealed')).toEqual(['/exports/run.jsonl']);
    expect(JSON.parse(seen('copied')[0]).mcpServers.spanlight).toMatchObject({
      args: [CLI, 'mcp', '--data-dir', app.dataDir],
      env: { ELECTRON_RUN_AS_NODE: '1' },
    });

    const words = ['exec', '--data-dir', app.dataDir, '--', 'sh', '-c', 'echo "[$ELECTRON_RUN_AS_NODE]"; exit 3'];
    expect(await spawnCli(words, {}, [join(home, '.local/bin/spanlight')]).exited).toMatchObject({
      code: 3,
      stdout: '[]\n',
    });
  });

  test('on macOS, takes the files that started it, and reopens from the Dock', async () => {
    const { env, seen } = await standInRuntime();
    const opening = { do: 'open-files', paths: [await logFile('a.json'), await logFile('b.json')] };
    const app = await startApp({
      env: { ...env, STAND_IN_PLATFORM: 'darwin', STAND_IN_FIRST_ACTION: JSON.stringify(opening) },
    });
    await expect.poll(() => seen('page told')[1], WAIT).toMatchObject({ imported: { fileCount: 2 } });
    await app.act({ do: 'open-files', paths: ['/nowhere/gone.json'] });
    await expect
      .poll(() => seen('page told')[3], WAIT)
      .toMatchObject({ error: 'There is no file /nowhere/gone.json.' });
    await app.act({ do: 'close-window' });
    await app.act({ do: 'activate' });
    await expect.poll(() => seen('page loaded'), WAIT).toHaveLength(2);
  });

  test('drains although SIGTERM comes again and again', async () => {
    const { env, seen } = await standInRuntime();
    const app = await startApp({ env, args: HOLDING });
    await app.send(logs([log({ body: 'held' })]));
    await expect.poll(() => seen('page loaded'), WAIT).toHaveLength(1);
    const again = setInterval(() => existsSync(join(app.dataDir, 'instance.json')) && process.kill(app.pid), 5);
    await app.exited.finally(() => clearInterval(again));
    await expectDrained(app.dataDir, ['held']);
  });

  test.each(['Ctrl-C', 'logging off'])('on Windows, %s drains with the window closed', async (ending) => {
    const { env, seen, folder } = await standInRuntime();
    // Here the pipe's name is that of a socket in the working folder.
    const asWindows = `Object.defineProperty(process, 'platform', { value: 'win32' }); process.chdir('${folder}')`;
    const launcher = [process.execPath, '--import', `data:text/javascript,${asWindows}`, CLI];
    const app = await startApp({ env: { ...env, STAND_IN_PLATFORM: 'win32' }, args: HOLDING, launcher });
    await expect.poll(() => seen('page loaded'), WAIT).toHaveLength(1);
    expect(seen('app id')).toHaveLength(1);
    await app.act({ do: 'close-window' });
    await expect.poll(() => seen('window closed'), WAIT).toHaveLength(1);
    await app.send(logs([log({ body: 'held' })]));
    if (ending === 'Ctrl-C') app.child.kill('SIGINT');
    else await app.act({ do: 'log-off' });
    expect((await app.exited).code).toBe(0);
    await expectDrained(app.dataDir, ['held']);
  });

  test('says why the engine did not start, once', async () => {
    const { env, seen } = await standInRuntime();
    const { code } = await runCli(['--data-dir', await tempFolder(), ...FREE_PORTS, '--config', 'missing.yaml'], env);
    expect(code).toBe(1);
    expect(seen('dialog')).toEqual([
      { message: 'Spanlight has to close', detail: expect.stringContaining('missing.yaml') },
    ]);
  });
});
