import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import type { Locator, Page } from '@playwright/test';
import { logs, traces } from '../support/otlp-json';
import { draggedFile, expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

const button = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true });
const tray = (page: Page) => page.getByRole('region', { name: 'Imports and exports' });

async function chooseFile(page: Page, file: Parameters<Locator['setInputFiles']>[0]) {
  await goToView(page, 'Sessions');
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Import').click()]);
  await chooser.setFiles(file);
}

async function downloadOf(page: Page, group: string, item: string) {
  await button(page, 'Export').click();
  const choice = page.getByRole('group', { name: group }).getByRole('menuitem', { name: item });
  const [download] = await Promise.all([page.waitForEvent('download'), choice.click()]);
  return { name: download.suggestedFilename(), buffer: await readFile(await download.path()) };
}

test('sessions are named, started, reopened while capture goes on, and deleted', async ({ page, app }) => {
  await app.send(traces([{ name: 'slow checkout' }]));
  await goToView(page, 'Sessions');
  await button(page, 'Rename Live session').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('<b>before</b>');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await button(page, 'New session').click();
  await button(page, 'Start').click();
  const names = page.getByRole('rowheader');
  await expect(names).toHaveText([/^Live session/, '<b>before</b>']);
  await expectAccessible(page);

  await names.last().getByRole('button').click();
  await app.send(traces([{ name: 'quick checkout', trace: 2 }]));
  await expect(rowsOf(page, 'Traces')).toHaveText([/slow checkout/]);

  await goToView(page, 'Sessions');
  await button(page, 'Delete <b>before</b>').click();
  await button(page, 'Cancel').click();
  await button(page, 'Delete <b>before</b>').click();
  await button(page, 'Delete').click();
  await expect(names).toHaveCount(1);
  await goToView(page, 'Traces');
  await expect(rowsOf(page, 'Traces')).toHaveText([/quick checkout/]);
});

test('a search and a trace are exported, and an exported session is imported again', async ({ page, app }) => {
  await app.send(traces([{ name: 'checkout' }, { name: 'browse', trace: 2 }]));
  await search(page, 'name=browse');
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  const csv = await downloadOf(page, 'This search', 'Spans as CSV');
  expect(String(csv.buffer).trim().split('\r\n')).toEqual([expect.any(String), expect.stringContaining(',browse,')]);

  await rowsOf(page, 'Traces').click();
  await button(page, 'Export trace').click();
  const jaeger = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Jaeger JSON' }).click();
  const { data } = JSON.parse(await readFile(await (await jaeger).path(), 'utf8'));
  expect(data).toMatchObject([{ spans: [{ operationName: 'browse' }] }]);

  const file = await downloadOf(page, 'Whole session', 'gzipped');
  expect(file.name).toMatch(/\.jsonl\.gz$/);
  await chooseFile(page, { ...file, mimeType: 'application/gzip' });
  await expect(tray(page)).toContainText('2 spans');
  await expect(page).toHaveURL(/session=/);
  await expect(rowsOf(page, 'Traces')).toHaveCount(2);
});

test('a dropped file opens with its bad lines listed, another kind says what is accepted, and YAML is a config', async ({
  page,
  app,
}) => {
  async function drop(name: string, text: string, target = 'main') {
    const dataTransfer = await draggedFile(page, name, text);
    await page.dispatchEvent('main', 'dragenter', { dataTransfer });
    await expect(page.getByText('Drop to import')).toBeVisible();
    await page.dispatchEvent(target, 'drop', { dataTransfer });
  }
  await drop('app.jsonl', `${JSON.stringify(logs([{ text: 'kept' }]))}\noops`);
  await expect(rowsOf(page, 'Logs')).toHaveText([/kept/]);
  await expect(tray(page).getByRole('listitem')).toHaveText([/^line 2:/]);

  app.allowConsoleError(/status of 400/);
  await drop('notes.txt', 'hello');
  await expect(tray(page).getByRole('alert')).toContainText('Jaeger JSON and Zipkin v2 JSON');
  await expectAccessible(page);

  const editor = page.getByRole('textbox', { name: 'Config YAML' });
  await drop('team.yaml', '# the first config');
  await expect(editor).toContainText('# the first config');
  await expect(page.getByRole('switch', { name: 'Rehearse' })).toBeChecked();
  await drop('other.YML', '# the second config', '.cm-content[contenteditable=true]');
  await page.getByRole('dialog', { name: 'Open other.YML?' }).getByRole('button', { name: 'Open' }).click();
  await expect(editor).toContainText('# the second config');
  await expect(tray(page)).not.toContainText('team.yaml');
});

test('files picked together make one session, and one that is not read is named', async ({ page, app }) => {
  const names = ['aspire-export.zip', 'js-console.txt', 'tempo-api-v1.json'];
  await chooseFile(
    page,
    names.map((name) => `test/fixtures/inputs/${name}`),
  );
  await expect(tray(page)).toContainText('3 files · 4 spans · 1 log · 1 problem');
  await expect(tray(page).getByRole('listitem')).toHaveText([/^js-console\.txt: Skipped.*JavaScript/]);
  await expect(rowsOf(page, 'Traces')).toHaveCount(2);
  expect((await app.product.get('/api/sessions')).sessions).toHaveLength(2);
});

test('a dropped folder is read to any depth', async ({ page, app }, testInfo) => {
  const folder = testInfo.outputPath('captures');
  await mkdir(`${folder}/deep`, { recursive: true });
  await writeFile(`${folder}/a.json`, JSON.stringify(traces([{ name: 'checkout' }])));
  await writeFile(`${folder}/deep/b.json`, JSON.stringify(traces([{ name: 'browse', trace: 2 }])));
  await writeFile(`${folder}/deep/notes.txt`, 'hello');
  await writeFile(`${folder}/.DS_Store`, 'hidden');
  await goToView(page, 'Sessions');
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await browser.send('Input.dispatchDragEvent', { type, x: 500, y: 400, data });
  }
  await expect(tray(page).getByRole('listitem')).toHaveText([/^captures\/deep\/notes\.txt: Skipped/]);
  await expect(rowsOf(page, 'Traces')).toHaveCount(2);
  expect((await app.product.get('/api/sessions')).sessions).toContainEqual(
    expect.objectContaining({ name: 'captures' }),
  );
});

test('a long import shows its progress, and cancelling it leaves no session', async ({ page, app }, testInfo) => {
  const line = `${JSON.stringify(logs(Array.from({ length: 1000 }, () => ({ text: 'again' }))))}\n`;
  const file = testInfo.outputPath('long.jsonl.gz');
  await writeFile(file, Buffer.concat(Array(100).fill(gzipSync(line.repeat(20)))));
  await chooseFile(page, file);
  await expect(tray(page)).toContainText(/Storing · [\d,]+ items/, { timeout: 40_000 });
  await button(tray(page), 'Cancel').click();
  await expect(tray(page)).toBeHidden();
  await expect.poll(async () => (await app.product.get('/api/transfers')).transfers[0].state).toBe('cancelled');
  expect((await app.product.get('/api/sessions')).sessions).toHaveLength(1);
});

test('the size cap is changed from the Sessions view', async ({ page, app }) => {
  await goToView(page, 'Sessions');
  await button(page, 'Cap: 2,000 MB').click();
  await page.getByRole('spinbutton', { name: 'Megabytes' }).fill('500');
  await expectAccessible(page);
  await button(page, 'Save').click();
  await expect(button(page, 'Cap: 500 MB')).toBeVisible();
  expect(await app.product.get('/api/storage')).toEqual({ sizeCapMb: 500 });
});

test('in the desktop app, an opened file is shown, and a saved export can be revealed', async ({ page, app }) => {
  await page.addInitScript(`
    const listeners = new Set();
    window.tell = (command) => listeners.forEach((listener) => listener(command));
    window.spanlight = {
      onMenuCommand: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
      revealInFolder: (path) => (window.revealed = path),
    };`);
  await page.reload();
  await expect(page.getByRole('contentinfo')).toContainText('stored');
  const tell = (command: object) => page.evaluate(`tell(${JSON.stringify(command)})`);

  await tell({ type: 'import-began', id: 'opened', subject: 'run.json' });
  await expect(tray(page)).toContainText('Importing run.json');
  const file = Buffer.from(JSON.stringify(traces([{ name: 'from the file' }])));
  await tell({ type: 'import-ended', id: 'opened', imported: await app.product.call('POST', '/api/import', file) });
  await expect(rowsOf(page, 'Traces')).toHaveText([/from the file/]);

  await tell({ type: 'saved', path: 'C:\\runs\\slow.jsonl' });
  await expect(tray(page)).toContainText('Saved slow.jsonl');
  await button(page, 'Show in folder').click();
  expect(await page.evaluate('revealed')).toBe('C:\\runs\\slow.jsonl');
  await expectAccessible(page);
});
