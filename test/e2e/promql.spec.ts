import { toAttributes } from '../../electron/otlp/attributes';
import { counter, numberPoint } from '../support/metric-points';
import { metrics } from '../support/telemetry';
import { expect, expectAccessible, goToView, test } from './fixtures';

const orders = (ends: number[], pace: number, route: string) =>
  counter(
    'shop.orders',
    ends.map((end) => numberPoint(0, end, end * pace, { attributes: toAttributes({ 'http.route': route }) })),
  );

test("a chart's query is opened, edited with completion, pinned and made an alert", async ({ page, app }) => {
  const ends = [10, 20, 30, 40, 50, 60, 70, 80];
  await app.product.send(
    metrics([orders(ends, 2, '/pay'), orders(ends, 3, '<b>/cart</b>')], { 'service.name': 'shop' }),
  );
  await goToView(page, 'Metrics');
  await page.getByRole('treeitem', { name: 'shop.orders' }).click();
  await page.getByRole('button', { name: 'PromQL', exact: true }).click();
  await expect(page.getByRole('dialog')).toContainText('rate(shop_orders_total{job="shop"}[1m])');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Open the query in the editor' }).click();
  await expect(page.getByRole('table', { name: 'Lines' }).locator('tbody tr')).toHaveText([
    /<b>\/cart<\/b>.*3$/,
    /\/pay.*2$/,
  ]);
  await expectAccessible(page);

  const editor = page.getByRole('textbox', { name: 'PromQL query' });
  await editor.fill('');
  for (const [typed, offered] of [
    ['shop_o', 'shop_orders_total'],
    ['{http', 'http_route'],
    ['="/p', '/pay'],
  ] as const) {
    await page.keyboard.type(typed, { delay: 20 });
    await page.getByRole('option', { name: offered }).first().click();
  }
  await expect(editor).toHaveText('shop_orders_total{http_route="/pay"}');
  await page.keyboard.press('Control+Enter');
  await page.getByRole('radio', { name: 'Table' }).click();
  const rows = page.getByRole('table', { name: 'Result' }).locator('tbody tr');
  await expect(rows).toHaveText([/\/pay.*160$/]);
  await app.product.send(metrics([orders([90], 2, '/pay')], { 'service.name': 'shop' }));
  await expect(rows).toHaveText([/180$/]);
  await page.getByRole('button', { name: 'Pin' }).click();
  await expect(page.getByRole('button', { name: 'Pinned' })).toBeVisible();

  app.allowConsoleError(/status of 400/);
  await editor.fill('1 + rat(x)');
  await page.keyboard.press('Control+Enter');
  await expect(page.getByRole('alert')).toContainText('1:5: parse error');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('rat');
  await page.goBack();
  await page.reload();
  await expect(rows).toHaveText([/180$/]);

  await page.getByRole('button', { name: 'Alert' }).click();
  const form = page.getByRole('dialog');
  // The points are old, so the rule never fires.
  await form.getByLabel('Name').fill('Orders');
  await form.getByRole('radio', { name: 'A value' }).click();
  await form.getByLabel('Threshold').fill('5');
  await form.getByRole('radio', { name: 'PagerDuty' }).click();
  await form.getByLabel('Events URL').fill('http://127.0.0.1:1/never-called');
  await form.getByLabel('Integration key').fill('made-up');
  await form.getByLabel('Email to').fill('me@example.test');
  await form.getByLabel('SMTP server').fill('127.0.0.1:1');
  await expectAccessible(page);
  await form.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('list', { name: 'Alert rules' })).toContainText(
    'shop_orders_total{http_route="/pay"} > 5',
  );
  expect((await app.product.get('/api/alerts')).alerts[0].rule).toMatchObject({
    preset: 'pagerduty',
    routingKey: 'made-up',
    email: { to: ['me@example.test'], host: '127.0.0.1', port: 1, security: 'starttls' },
  });

  await page.goto(new URL('/metrics', page.url()).href);
  const card = page.getByRole('article', { name: 'shop_orders_total' });
  await card.getByRole('button', { name: 'Show as', exact: true }).click();
  await page.getByText('Single figure').click();
  await expect(card.locator('strong')).toHaveText('180');
  await expectAccessible(page);
});
