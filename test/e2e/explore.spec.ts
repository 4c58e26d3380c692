import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { log, logs, MS, span, START, traces } from '../support/telemetry';
import { expect, expectAccessible, goToView, rowsOf, test } from './fixtures';

/** Twelve customers with ten requests each, and five requests without one. Those of c7 take 900 ms. */
const requests = () =>
  Array.from({ length: 125 }, (_, index) => {
    const customer = index < 120 ? `c${index % 12}` : undefined;
    const startTime = START + BigInt(index * 500) * MS;
    const endTime = startTime + BigInt(customer === 'c7' ? 900 : 20 + (index % 9)) * MS;
    const attrs = { 'http.route': '/pay', plan: '<b>gold</b>', ...(customer && { 'customer.id': customer }) };
    return span({ name: 'POST /pay', kind: 2, startTime, endTime, attrs });
  });

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

test('three clicks find the slow customer and its spans, and one more its trace', async ({ page, app }) => {
  await app.product.send(traces(requests()));
  await goToView(page, 'Explore');
  await button(page, 'customer.id').click();
  const groups = rowsOf(page, 'Groups');
  await expect(groups.first()).toContainText(/c7.*900 ms/);
  await expect(groups.last()).toContainText(/\(not set\)5/);
  await groups.first().click();
  await expect(rowsOf(page, 'Spans')).toHaveText(Array.from({ length: 10 }, () => /900 ms/));
  await expectAccessible(page);

  await rowsOf(page, 'Spans').first().click();
  await button(page, '<b>gold</b>').click();
  await page.getByRole('menuitem', { name: 'Show as a column' }).click();
  await expect(rowsOf(page, 'Spans').first()).toContainText('<b>gold</b>');
  await button(page, '<b>gold</b>').click();
  await page.getByRole('menuitem', { name: 'Group by this key' }).click();
  await expect(groups).toHaveText([/<b>gold<\/b>125/]);
});

test('a grouping is sorted, saved as CSV, and pinned to a dashboard that has no metrics', async ({ page, app }) => {
  await app.product.send(traces(requests()));
  await goToView(page, 'Explore');
  await page.getByRole('radio', { name: 'Endpoints' }).click();
  await expect(rowsOf(page, 'Groups')).toHaveText([/\/pay125/]);
  await button(page, 'Group by').click();
  await page.getByRole('textbox', { name: 'Find an attribute' }).fill('customer.id');
  await page.keyboard.press('Enter');
  await button(page, 'Count').click();
  await button(page, 'Count').click();
  await expect(rowsOf(page, 'Groups').first()).toContainText('(not set)');

  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save as CSV').click()]);
  const lines = (await readFile(await download.path(), 'utf8')).trim().split('\r\n');
  expect(lines).toHaveLength(14);
  expect(lines[1]).toMatch(/^test,\/pay,\(not set\),5,/);

  await button(page, 'Pin to dashboard').click();
  await expect(button(page, 'Unpin')).toBeVisible();
  await goToView(page, 'Metrics');
  await expect(page.getByRole('article', { name: 'Endpoints by customer.id' })).toContainText('and 8 more groups');
  await button(page, 'Endpoints by customer.id').click();
  await expect(rowsOf(page, 'Groups').first()).toContainText('(not set)');
  await expect(button(page, 'Unpin')).toBeVisible();
});

test("a log's attribute leads to the groups of logs", async ({ page, app }) => {
  await app.product.send(logs(['eu', 'us', 'eu'].map((zone, n) => log({ body: `line ${n}`, attrs: { zone } }))));
  await goToView(page, 'Logs');
  await rowsOf(page, 'Logs').filter({ hasText: 'line 1' }).click();
  await button(page, 'us').click();
  await page.getByRole('menuitem', { name: 'Group by this key' }).click();
  await expect(rowsOf(page, 'Groups')).toHaveText([/^eu2/, /^us1/]);
  await rowsOf(page, 'Groups').first().click();
  await expect(rowsOf(page, 'Logs')).toHaveText([/line 2/, /line 0/]);
});
