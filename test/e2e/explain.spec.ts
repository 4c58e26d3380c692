import type { Page } from '@playwright/test';
import { batchesOf, idOf, orders } from '../features/explain/support';
import { span, traces } from '../support/telemetry';
import { expect, expectAccessible, search, test } from './fixtures';

const ORDERS = orders(1, 400, (order) => {
  if (order.query['db.shard'] === 's3') order.queries = 100;
  order.hasFailed = order.root.customer === 'c7';
});
const SLOW = ORDERS.filter(({ queries }) => queries > 1);

const paneOf = (page: Page) => page.getByRole('region', { name: 'Explanation' });
const itemsOf = (page: Page, name: string) => paneOf(page).getByRole('group', { name }).getByRole('listitem');
const countOf = (page: Page) => page.getByRole('region', { name: 'Trace list' }).getByRole('heading');

test.beforeEach(({ app }) => app.product.send(...batchesOf(ORDERS)));

test('slow and failed traces are explained, and a click filters or excludes', async ({ page }) => {
  const differences = itemsOf(page, 'What sets them apart');
  await search(page, 'has:customer');
  await page.getByRole('button', { name: 'Explain', exact: true }).click();
  await expect(itemsOf(page, 'Where the extra time went')).toHaveText([/SELECT.*shop100 calls against/]);
  await expect(differences).toHaveText([/db.shard = s3100%/]);
  await expectAccessible(page);

  // The search is met by the root, and the cause sits on its child.
  await differences.getByRole('button', { name: 'db.shard' }).click();
  await expect(countOf(page)).toHaveText(`${SLOW.length} traces`);

  await page.goBack();
  await paneOf(page).getByRole('radio', { name: 'Failed' }).click();
  await expect(differences.getByRole('img')).toHaveAccessibleName('Failed: 100%, Others: 0%');
  await differences.getByRole('button', { name: 'Exclude this' }).click();
  await expect(paneOf(page)).toContainText('No trace failed');
  await page.keyboard.press('Escape');
  await expect(paneOf(page)).toBeHidden();
});

test('a drag on the plot is explained against all the other traces', async ({ page }) => {
  await expect(countOf(page)).toHaveText('400 traces');
  const plot = (await page.locator('.duration-plot .u-over').boundingBox())!;
  await page.mouse.move(plot.x + 2, plot.y + 2);
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width / 2, plot.y + plot.height / 2, { steps: 4 });
  await page.mouse.up();
  await expect(countOf(page)).toHaveText(/^\d\d traces/);
  const selected = parseInt(await countOf(page).innerText());

  await page.getByRole('button', { name: 'Explain these' }).click();
  await expect(paneOf(page)).toContainText(`Compared ${selected} traces with ${400 - selected} others.`);
  await expect(itemsOf(page, 'What sets them apart')).toHaveText([/db.shard = s3/]);
});

test('one trace says why it is slower than others of its kind', async ({ page, app }) => {
  await page.goto(`${app.product.origin}/traces?trace=${idOf(SLOW[0]!)}`);
  await page.getByRole('button', { name: 'Why slow?' }).click();
  await expect(paneOf(page)).toContainText('the median of 399 others of its kind');
  await expect(itemsOf(page, 'Shared with other slow ones')).toHaveText([/db.shard = s3/]);
  await itemsOf(page, 'Where the extra time went').getByRole('button').first().click();
  await expect(page.getByRole('region', { name: 'Span detail' })).toContainText('db.shard');
});

test('a key and a value that TraceQL reserves still filter', async ({ page, app }) => {
  const failing = (n: number) => ({ statusCode: n < 10 ? 2 : 0, attrs: { 'span.owner': n < 10 ? 'nil' : 'ann' } });
  await app.product.send(traces(Array.from({ length: 50 }, (_, n) => span(failing(n)))));
  await page.goto(`${app.product.origin}/traces?q=service%3Dtest&explain=failed`);
  await paneOf(page).getByRole('button', { name: 'span.owner' }).click();
  await expect(countOf(page)).toHaveText('10 traces');
});
