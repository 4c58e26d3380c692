import { readFile } from 'node:fs/promises';
import { logs } from '../support/otlp-json';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

const input = async (name: string) =>
  JSON.parse(await readFile(new URL(`../fixtures/inputs/${name}`, import.meta.url), 'utf8'));

test('logs read as their logger would print them', async ({ page, app }) => {
  const rows = rowsOf(page, 'Logs');
  const section = (name: string) => page.getByRole('group', { name, exact: true });
  async function choose(within: string, value: string, item: string) {
    await section(within).getByRole('button', { name: value }).click();
    await page.getByRole('menu').getByText(item, { exact: true }).click();
  }
  await app.send(await input('dotnet-template-log.json'));
  await app.send(await input('ansi-log.json'));
  await goToView(page, 'Logs');

  await test.step('terminal codes are hidden, and copied', async () => {
    await search(page, '"server ready"');
    await expect(rows).toHaveText([/14:13:20 INFO server ready on port 3000/]);
    await expect(rows.locator('mark')).toHaveText('server ready');
    await rows.click();
    await choose('Body', 'INFO server ready', 'Copy');
    expect(await page.evaluate(() => navigator.clipboard.readText())).toContain('server \x1b[36mready\x1b[0m');
  });

  await test.step('a template is filled in, at a time with milliseconds', async () => {
    await search(page, '"4711 shipped"');
    await expect(rows).toHaveText([/:20\.010.*Order 4711 shipped to Springfield in 12\.5 ms/]);
    await rows.click();
    await expect(section('Body').getByRole('definition')).toHaveText([/^Order 4711/, /^Order \{OrderId\}/]);
  });

  await test.step('the logger becomes a column, and is hidden', async () => {
    await choose('Overview', 'Kiln.Orders.Shipper', 'Show as a column');
    await expect(rows).toContainText('Kiln.Orders.Shipper');
    await search(page, 'service=kiln');
    await expect(rows).toHaveCount(2);
    await rows.last().click();
    await choose('Overview', 'Kiln.Orders.Shipper', 'Always hide this');
    await expect(rows).toHaveText([/server ready/]);
  });

  await test.step('a row has its event name and its exception, and the stack folds', async () => {
    const [event] = (await input('long-stack.jsonl')).resourceSpans[0].scopeSpans[0].spans[0].events;
    await app.send(logs([{ text: 'gave up', eventName: 'price.failed', attributes: event.attributes }]));
    await search(page, 'service=shop');
    await expect(rows).toHaveText([/price\.failed gave up ValueError/]);
    await rows.click();
    await expect(section('Stack trace')).toContainText(/Show 45 library frames.*mine\.py:7/);
    await expectAccessible(page);
  });
});
