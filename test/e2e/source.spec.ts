import { mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { logs, traces } from '../support/otlp-json';
import { expect, expectAccessible, goToView, rowsOf, test } from './fixtures';

const attributes = (values: Record<string, string | number>) =>
  Object.entries(values).map(([key, value]) => ({
    key,
    value: typeof value === 'string' ? { stringValue: value } : { intValue: value },
  }));

let folder: string;
test.beforeAll(async () => {
  folder = await realpath(await mkdtemp(join(tmpdir(), 'my shop-')));
  await writeFile(join(folder, 'pay.js'), 'function charge() {\n  throw new Error("<b>no</b>");\n}\ncharge();\n');
});
test.afterAll(() => rm(folder, { recursive: true }));

test('a frame is plain text until its folder is chosen, and then a link in every view', async ({ page, app }) => {
  app.allowConsoleError(/status of 422/);
  const stack = 'Error: no\n    at charge (/app/pay.js:2:9)\n    at main (/app/gone.js:1:1)';
  const event = { name: 'exception', attributes: attributes({ 'exception.stacktrace': stack }) };
  const former = attributes({ 'code.filepath': '/app/pay.js', 'code.lineno': 1, 'code.function': 'charge' });
  const present = attributes({ 'code.file.path': '/app/pay.js', 'code.line.number': 4, 'code.column.number': 3 });
  await app.send(traces([{ name: 'pay', events: [event], attributes: former }]));
  await app.send(logs([{ text: 'paying', attributes: present }]));
  const file = `${pathToFileURL(folder).pathname}/pay.js`;
  const link = (name: string) => page.getByRole('link', { name });

  await goToView(page, 'Errors');
  const error = page.getByRole('region', { name: 'Error', exact: true });
  await expect(error).toContainText('No source folder has been chosen.');
  await expect(error.getByRole('link')).toHaveCount(0);
  await page.getByRole('button', { name: 'Choose its folder…' }).click();
  await page.getByRole('textbox', { name: 'Folder' }).fill('~');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toContainText('far more than a project');
  await page.getByRole('textbox', { name: 'Folder' }).fill(folder);
  await page.keyboard.press('Enter');
  await expect(error.getByRole('link')).toHaveText(['/app/pay.js:2:9', '/app/pay.js:2:9']);
  await expect(link('pay.js').last()).toHaveAttribute('href', `vscode://file${file}:2:9`);
  await expect(error.locator('[aria-current=location]')).toContainText('throw new Error("<b>no</b>");');
  await expectAccessible(page);

  await goToView(page, 'Settings');
  await page.getByRole('radio', { name: 'Zed' }).click();
  await page.getByRole('textbox', { name: 'Prefix in telemetry' }).fill('/app');
  await page.getByRole('textbox', { name: 'Folder on this machine' }).fill(folder);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('button', { name: 'Remove the prefix /app' })).toBeVisible();
  await expect(page.getByRole('group', { name: 'Data folder' })).toContainText(app.product.dataDir);
  await expectAccessible(page);

  await goToView(page, 'Logs');
  await rowsOf(page, 'Logs').click();
  await expect(link('pay.js:4:3')).toHaveAttribute('href', `zed://file${file}:4:3`);
  await goToView(page, 'Traces');
  await rowsOf(page, 'Traces').click();
  await page.getByRole('treeitem', { name: /pay/ }).click();
  await expect(link('pay.js:1')).toHaveAttribute('href', `zed://file${file}:1:1`);
  await expect(link('pay.js:2:9')).toBeVisible();
});
