import type { Page } from '@playwright/test';
import { logs, traces } from '../support/otlp-json';
import { spanId, traceId } from '../support/telemetry';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

test.use({ timezoneId: 'Asia/Kolkata' });

const searchBox = (page: Page) => page.getByRole('searchbox', { name: 'Search', exact: true });
const route = (path: string) => [{ key: 'http.route', value: { stringValue: path } }];

const SHOP = traces([
  { name: 'checkout', trace: 1, attributes: route('/pay now') },
  { name: 'probe', trace: 2, startMs: 60_000, attributes: route('/health') },
  { name: 'probe', trace: 3, startMs: 120_000, attributes: route('/health') },
]);

test('a search is completed from the data, saved and given a time range', async ({ page, app }) => {
  const [rows, suggestions] = [rowsOf(page, 'Traces'), rowsOf(page, 'Suggestions')];
  await app.send(SHOP);
  await expect(rows).toHaveCount(3);
  await page.keyboard.press('/');
  await page.keyboard.type('rou');
  await expect(suggestions).toHaveText(['http.route']);
  await page.keyboard.press('Tab');
  await expect(suggestions).toHaveText(['/health', '/pay now']);
  await page.keyboard.press('ArrowUp');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await expect(searchBox(page)).toHaveValue('http.route="/pay now" ');
  await page.keyboard.press('Enter');
  await expect(rows).toHaveText([/checkout/]);

  await page.getByRole('button', { name: 'Saved searches' }).press('Enter');
  await page.getByRole('textbox', { name: 'Name' }).fill('Payments');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Search saved')).toBeVisible();
  await page.goto(`${app.product.origin}/logs`);
  await page.getByRole('button', { name: 'Saved searches' }).click();
  await expectAccessible(page);
  await page.getByRole('button', { name: /^Payments/ }).click();
  await expect(rows).toHaveText([/checkout/]);
  await page.getByRole('button', { name: 'Clear search' }).click();
  await searchBox(page).click();
  await expect(suggestions.first()).toContainText('Payments');
  await page.getByRole('button', { name: 'Saved searches' }).click();
  await page.getByRole('button', { name: 'Delete Payments' }).click();
  await expect(page.getByRole('dialog')).toContainText('None yet');
  await page.keyboard.press('Escape');

  // The traces start at 22:13:20, 22:14:20 and 22:15:20 UTC, five and a half hours behind the page.
  await page.getByRole('button', { name: 'All time' }).click();
  await page.getByRole('menuitem', { name: 'Custom range' }).click();
  await page.getByLabel('From', { exact: true }).fill('2023-11-15T03:44:10');
  await page.getByLabel('To', { exact: true }).fill('2023-11-15T03:44:05');
  await expect(page.getByRole('dialog')).toContainText('ends before it starts');
  await page.getByLabel('To', { exact: true }).fill('2023-11-15T03:44:20');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(rows).toHaveText([/probe.*03:44:20/]);
  await expect(page.getByRole('button', { name: 'Nov 15 03:44:10 – 03:44:20' })).toBeVisible();
});

test('noise stays hidden, says how much it hides, and is switched off in a click', async ({ page, app }) => {
  app.allowConsoleError(/status of 400/);
  const bar = page.getByRole('region', { name: 'Noise filters' });
  await app.send(SHOP);
  await app.send(logs([{ text: 'tick', attributes: route('/health') }, { text: 'paid' }]));
  await search(page, 'http.route=/health');
  await page.getByRole('button', { name: 'Saved searches' }).click();
  await page.getByRole('button', { name: 'Always hide' }).click();
  await expect(bar).toContainText(/2 traces hidden.*hides 2/);
  await page.goto(app.product.origin);
  await expect(rowsOf(page, 'Traces')).toHaveText([/checkout/]);
  await expectAccessible(page);
  await search(page, 'duration>soon');
  await expect(page.getByRole('alert').locator('mark')).toHaveText('soon');
  await page.goBack();
  await bar.getByRole('switch').click();
  await expect(rowsOf(page, 'Traces')).toHaveCount(3);

  await goToView(page, 'Logs');
  await rowsOf(page, 'Logs').filter({ hasText: 'tick' }).click();
  await page.getByRole('button', { name: '/health', exact: true }).click();
  await page.getByRole('menuitem', { name: 'Always hide this' }).click();
  await expect(rowsOf(page, 'Logs')).toHaveText([/paid/]);
  await page.getByRole('radio', { name: 'Patterns' }).click();
  await rowsOf(page, 'Patterns').click();
  await page.getByRole('button', { name: 'Always hide' }).click();
  await expect(bar).toContainText(/2 logs hidden.*hides 1.*hides 1/);
  await expect(page.getByRole('main')).toContainText('switch off a noise filter');
  await bar.getByRole('button', { name: 'Remove the filter http.route' }).click();
  await expect(rowsOf(page, 'Patterns')).toHaveText([/tick/]);
});

test('pasting an id or a header opens its trace, even one that is yet to come', async ({ page, app }) => {
  async function paste(text: string) {
    await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await page.keyboard.press('ControlOrMeta+v');
  }
  await app.send(SHOP);
  await goToView(page, 'Logs');
  await paste(`X-B3-TraceId: ${traceId(1)}\nX-B3-SpanId: ${spanId(1)}`);
  await expect(page.getByRole('region', { name: 'Span detail' })).toContainText('checkout');
  await searchBox(page).click();
  await paste(traceId(2));
  await expect(page).toHaveURL(new RegExp(`trace=${traceId(2)}`));
  await expect(searchBox(page)).toHaveValue('');
  await search(page, `00-${traceId(3)}-${spanId(77)}-01`);
  await expect(page).toHaveURL(new RegExp(`trace=${traceId(3)}`));
  await expect(page.getByRole('treeitem')).toHaveText([/probe/]);

  await paste(`uber-trace-id: ${traceId(4)}:1:0:1`);
  await expect(page.getByRole('heading', { name: 'No traces match' })).toBeVisible();
  await app.send(traces([{ name: 'late', trace: 4 }]));
  await expect(rowsOf(page, 'Traces')).toHaveText([/late/]);
});
