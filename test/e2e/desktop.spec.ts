import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron as electron, expect, test as base } from '@playwright/test';
import { findRuntime, thisMachine } from '../../electron/cli/launch/electron-runtime';
import { findInstance } from '../../electron/engine/instance-file';
import { appPath } from '../../electron/shared/paths';
import { Client } from '../support/client';

/** The executable of an installed app, to drive in place of this checkout. */
const installed = process.env.SPANLIGHT_APP;
const runtime: any = installed ? { executable: installed } : findRuntime(thisMachine());

const test = base.extend<{ desktop: any }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  desktop: async ({}, use) => {
    const dataDir = await mkdtemp(join(tmpdir(), 'spanlight-'));
    const args = [
      ...(installed ? [] : [appPath('.')]),
      `--data-dir=${dataDir}`,
      '--ui-port=0',
      '--grpc-port=0',
      '--http-port=0',
    ];
    const { ELECTRON_RUN_AS_NODE, ...env }: any = process.env;
    // Without executablePath, Playwright would import the electron package, which downloads the runtime.
    const app = await electron.launch({ executablePath: runtime.executable, args, env });
    const page = await app.firstWindow();
    await page.getByRole('navigation').first().waitFor();
    const { origin, token } = await findInstance(dataDir);
    const launchAgain = () => once(spawn(runtime.executable, args, { env, stdio: 'ignore' }), 'exit');
    await use({ app, page, dataDir, launchAgain, client: await Client.connect(origin, token) });
    await app.close();
    await rm(dataDir, { recursive: true, force: true });
  },
});

test.skip(!runtime.executable, runtime.whyNot);

function clickMenu(app, label) {
  return app.evaluate(({ Menu }, wanted) => {
    const items = Menu.getApplicationMenu().items.flatMap((menu) => menu.submenu?.items ?? []);
    items.find((item) => item.label === wanted).click();
  }, label);
}

test('the window shows telemetry, obeys the menu and saves an export', async ({ desktop }) => {
  const { app, page, client, dataDir } = desktop;
  await client.call('PUT', '/api/demo', { running: true });
  await expect(page.getByText('POST /checkout').first()).toBeVisible();
  await clickMenu(app, 'Logs');
  await expect(page).toHaveURL(/\/logs/);

  const file = join(dataDir, 'export.jsonl');
  await app.evaluate(({ session }, path) => {
    session.defaultSession.once('will-download', (_event, item) => item.setSavePath(path));
  }, file);
  await clickMenu(app, 'Export Session…');
  await expect.poll(() => readFile(file, 'utf8').catch(() => '')).toContain('"resourceSpans"');
});

test('the page has no Node, and cannot leave the app', async ({ desktop: { app, page, client } }) => {
  expect(await page.evaluate('[typeof require, typeof process, Object.keys(window.spanlight)]')).toEqual([
    'undefined',
    'undefined',
    ['onMenuCommand', 'revealInFolder'],
  ]);
  const wasPrevented = await app.evaluate(({ BrowserWindow }, elsewhere) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    void webContents.executeJavaScript(`location.href = '${elsewhere}'`);
    return new Promise((resolve) =>
      webContents.once('will-frame-navigate', (event) => resolve(event.defaultPrevented)),
    );
  }, client.otlpOrigin);
  expect(wasPrevented).toBe(true);
});

test('capture outlives the window, and a second launch brings it back at its size', async ({ desktop }) => {
  const { app, page, client, launchAgain } = desktop;
  const closed = page.waitForEvent('close');
  await app.evaluate(({ BrowserWindow }) => {
    const [window] = BrowserWindow.getAllWindows();
    window.setSize(800, 600);
    window.close();
  });
  await closed;
  await client.call('PUT', '/api/demo', { running: true });
  await expect.poll(async () => (await client.status()).counts.spans).toBeGreaterThan(0);

  const [, [exitCode]] = await Promise.all([app.waitForEvent('window'), launchAgain()]);
  expect(exitCode).toBe(0);
  expect(await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize())).toEqual([800, 600]);
});

test('quitting stops the engine in order', async ({ desktop: { app, dataDir } }) => {
  await app.close();
  await expect(readFile(join(dataDir, 'instance.json'))).rejects.toThrow('ENOENT');
});
