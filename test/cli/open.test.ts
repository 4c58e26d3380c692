import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseLaunchFlags } from '../../electron/desktop/launch-flags';
import { tempFolder } from '../support/engine';
import { CLI, runCli, spawnCli, startProduct } from '../support/product';

const NO_DOWNLOAD = { ELECTRON_SKIP_BINARY_DOWNLOAD: '1' };
const NO_DISPLAY = { ...NO_DOWNLOAD, DISPLAY: '', WAYLAND_DISPLAY: '', SSH_CONNECTION: '::1 50000 ::1 22' };

async function open(env, args = []) {
  const product = await startProduct({ command: [], env, args });
  onTestFinished(async () => void (await product.stop()));
  return product;
}

/** A machine with a display, where a Node script stands in for Electron's executable. */
async function withRuntime(script?: string) {
  const folder = await tempFolder();
  if (script) await writeFile(join(folder, 'electron'), `#!${process.execPath}\n${script}`, { mode: 0o755 });
  return { ...NO_DOWNLOAD, DISPLAY: ':99', ELECTRON_OVERRIDE_DIST_PATH: folder };
}

test('with no display, it says so and serves the UI, also when its ports are taken', async () => {
  const first = await open(NO_DISPLAY);
  expect(first.output.stdout).toMatch(/^There is no display, so Spanlight serves its UI to your browser\.\n/);

  const second = await open(NO_DISPLAY, ['--http-port', `${first.httpPort}`]);
  const { endpoints } = await second.status();
  expect(endpoints.find(({ protocol }) => protocol === 'http').failure.message).toContain('--http-port');
});

test('a mistyped command opens nothing', async () => {
  const { code, stderr } = await runCli(['srve'], NO_DISPLAY);
  expect(code).toBe(1);
  expect(stderr).toContain("unknown command 'srve'");
});

test('in a browser too, a second launch imports its file and names the flags that it can not apply', async () => {
  const first = await open(NO_DISPLAY);
  const file = join(await tempFolder(), 'run.json');
  await writeFile(file, '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":"1"}]}]}]}');
  const { code, stdout, stderr } = await runCli(['--data-dir', first.dataDir, '--rehearse', file], NO_DISPLAY);
  expect(stdout).toContain(`already running, at ${first.uiUrl}`);
  expect(stdout).toContain('Imported');
  expect([code, stderr]).toEqual([1, expect.stringContaining("--rehearse can't apply")]);
  expect((await runCli([`${file}l`], NO_DISPLAY)).stderr).toContain(`there is no file ${file}l`);
});

describe.runIf(process.platform === 'linux')('with a display', () => {
  test("where Chromium's sandbox can't start, it prints the remedy", async () => {
    const env = await withRuntime(`
      console.error('[1:0101/000000.0:FATAL:setuid_sandbox_host.cc(158)] The SUID sandbox helper binary was found, but is not configured correctly.');
      process.kill(process.pid, 'SIGKILL');`);
    const { stdout } = (await open(env)).output;
    expect(stdout).toContain(`sudo chmod 4755 ${env.ELECTRON_OVERRIDE_DIST_PATH}/chrome-sandbox`);
    expect(stdout).toContain('--no-sandbox');
  });

  test('from a terminal, the fall-back opens the browser, with no token in its command line', async () => {
    const env = await withRuntime();
    const browser = join(env.ELECTRON_OVERRIDE_DIST_PATH, 'browser');
    await writeFile(browser, '#!/bin/sh\necho "$1" > "$0.address"', { mode: 0o755 });
    const launcher: any = [process.execPath, '--import', 'data:text/javascript,process.stdout.isTTY = true', CLI];
    const product = await startProduct({ command: [], env: { ...env, BROWSER: browser }, launcher });
    onTestFinished(async () => void (await product.stop()));
    const given = () => readFile(`${browser}.address`, 'utf8').catch(() => '');
    await expect.poll(given, { timeout: 30_000 }).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    const visit = async () => fetch(await given(), { redirect: 'manual' });
    expect((await visit()).headers.get('location')).toBe(product.uiUrl);
    await expect(visit()).rejects.toThrow('fetch failed');
  });

  test.each([
    [undefined, "Electron's runtime is not installed"],
    ['process.exit(127)', 'Electron stopped as it started (exit code 127)'],
  ])('and the runtime %s, it serves the UI', async (script, reason) => {
    const product = await open(await withRuntime(script));
    expect(product.output.stdout).toContain(reason);
    expect((await product.status()).counts.spans).toBe(0);
  });

  test("it passes its flags to the app, and exits with the app's code", async () => {
    const env = await withRuntime('console.log(JSON.stringify(process.argv.slice(1))); process.exitCode = 1');
    const { code, stdout } = await runCli(['--ui-port', '0', '--config', 'my config.yaml'], env);
    expect(code).toBe(1);
    expect(parseLaunchFlags(JSON.parse(stdout))).toMatchObject({ uiPort: 0, config: ['my config.yaml'] });
  });

  test('it asks the app to quit on Ctrl-C, and waits for it', async () => {
    const env = await withRuntime(`
      const running = setTimeout(() => {}, 60_000);
      process.once('SIGTERM', () => { console.log('drained'); clearTimeout(running); });
      console.log('ready');`);
    const { child, exited } = spawnCli([], env);
    child.stdout.once('data', () => child.kill('SIGINT'));
    expect(await exited).toMatchObject({ code: 0, stdout: 'ready\ndrained\n' });
  });
});
