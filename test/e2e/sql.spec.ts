import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { span, traceId, traces } from '../support/telemetry';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

const editorOf = (page: Page) => page.getByRole('textbox', { name: 'SQL query' });

async function run(page: Page, sql: string) {
  await editorOf(page).fill(sql);
  await page.keyboard.press('ControlOrMeta+Enter');
}

test.beforeEach(async ({ page, app }) => {
  const paid = span({ traceId: traceId(1), name: '<b>pay</b>', attrs: { 'customer.tier': 'gold' } });
  await app.product.send(traces([paid], { 'service.name': 'shop' }), traces([span()], { 'service.name': 'bank' }));
  await goToView(page, 'SQL');
});

test('an example runs, completion knows columns and keys, and a row leads to its trace', async ({ page }) => {
  const rows = rowsOf(page, 'Result');
  await page.getByRole('button', { name: 'Slowest operations' }).click();
  await expect(rows).toHaveCount(2);
  await search(page, 'service=shop');
  await expect(rows).toHaveText([/shop<b>pay<\/b>1/]);

  await editorOf(page).fill('FROM spans SELECT ');
  await page.keyboard.type('trac');
  await page.getByRole('option', { name: 'trace_id' }).click();
  await page.keyboard.type(", attributes['cust");
  await page.getByRole('option', { name: 'customer.tier' }).click();
  await expect(editorOf(page)).toHaveText("FROM spans SELECT trace_id, attributes['customer.tier']");
  await page.getByRole('button', { name: 'Run' }).click();
  await expect(rows).toHaveText([`${traceId(1)}gold`]);

  await page.reload();
  await rows.first().click();
  await expectAccessible(page);
  await page
    .getByRole('region', { name: 'Row' })
    .getByRole('button', { name: traceId(1) })
    .click();
  await page.getByRole('menuitem', { name: 'Open trace' }).click();
  await expect(page).toHaveURL(new RegExp(`/traces\\?trace=${traceId(1)}`));
});

test('an error, a cut result and a cancelled query each say so', async ({ page, app }) => {
  app.allowConsoleError(/status of 400/);
  await run(page, 'SELECT nmae FROM spans');
  await expect(page.getByRole('alert').filter({ hasText: '"nmae" not found' })).toBeVisible();
  await run(page, 'SELECT sum(hash(range)) FROM range(1_000_000_000_000_000)');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByRole('heading', { name: 'Cancelled' })).toBeVisible();
  await run(page, 'FROM range(20000)');
  await expect(page.getByText('Only the first 10,000 rows are shown')).toBeVisible();
});

test('the export menu gives a Parquet file', async ({ page }) => {
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  const downloading = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Spans as Parquet' }).click();
  const download = await downloading;
  expect(download.suggestedFilename()).toMatch(/-traces\.parquet$/);
  expect(await readFile(await download.path(), 'latin1')).toMatch(/^PAR1[^]*duration_ms[^]*PAR1$/);
});
