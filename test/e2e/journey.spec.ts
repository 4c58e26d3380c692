import { readFile } from 'node:fs/promises';
import { expect, goToView, rowsOf, search, test } from './fixtures';
import { startService } from './services/start';

test('two real services are traced, logged, measured, filtered and exported', async ({ page, app }) => {
  const stock = await startService({ name: 'stock', endpoint: app.grpcUrl, protocol: 'grpc' });
  const shop = await startService({
    name: 'shop',
    endpoint: app.httpUrl,
    protocol: 'http/protobuf',
    upstream: `${stock.url}/items`,
  });
  const traces = rowsOf(page, 'Traces');
  try {
    await test.step('their spans join in one trace', async () => {
      await fetch(`${shop.url}/checkout`);
      await traces.click();
      const spans = page.getByRole('treeitem');
      await expect(spans).toHaveText([/GET \/checkout 200 shop/, /GET \S+\/items 200 shop/, /GET \/items 200 stock/]);
      await expect(spans.last()).toHaveAttribute('aria-level', '3');
      await spans.last().click();
      await expect(page.getByRole('group', { name: 'Attributes' })).toContainText('url.path/items');
    });

    await test.step('a span leads to its log, and the log back to the span', async () => {
      await page.getByRole('button', { name: 'stock served /items' }).click();
      await expect(rowsOf(page, 'Logs')).toHaveText([/stock served \/items/]);
      await search(page, 'service=shop');
      await rowsOf(page, 'Logs').filter({ hasText: 'shop served /checkout' }).click();
      await expect(page.getByRole('group', { name: 'Body' })).toContainText('shop served');
      await page.getByRole('button', { name: 'Go to span' }).click();
      await expect(page.getByRole('treeitem', { selected: true })).toHaveAttribute('aria-level', '1');
    });

    await test.step('their metric is charted', async () => {
      await goToView(page, 'Metrics');
      await page.getByRole('treeitem', { name: 'stock.requests' }).click();
      await expect(page.getByRole('region', { name: 'Metric', exact: true }).locator('canvas').first()).toBeVisible();
    });

    await test.step('switching a filter on drops health checks from then on', async () => {
      await fetch(`${shop.url}/health`);
      await goToView(page, 'Pipeline');
      const pipeline = page.getByRole('region', { name: 'Pipeline traces' });
      const filter = pipeline.getByRole('group', { name: 'filter/health-checks' });
      await expect(pipeline).toContainText('4 sent');
      await filter.getByRole('switch').click();
      await expect(filter.getByRole('switch')).toBeChecked();
      await fetch(`${shop.url}/health`);
      await fetch(`${shop.url}/checkout`);
      await expect(filter).toContainText(/8 in\s*7 out/);
      await expect(pipeline).toContainText('7 sent');
      await goToView(page, 'Traces');
      await expect(traces).toHaveCount(3);
      await search(page, 'url.path="/health"');
      await expect(traces).toHaveCount(1);
    });
  } finally {
    await Promise.all([shop.stop(), stock.stop()]);
  }

  await test.step('the export holds the session', async () => {
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Export', exact: true }).click();
    await page
      .getByRole('group', { name: 'Whole session' })
      .getByRole('menuitem', { name: 'OTLP JSON lines', exact: true })
      .click();
    const text = await readFile(await (await download).path(), 'utf8');
    const requests = text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const items = (signal: string, list: string) =>
      requests
        .flatMap((request) => request[`resource${signal}`] ?? [])
        .flatMap((resource) => resource[`scope${signal}`])
        .flatMap((scope) => scope[list]);
    expect(items('Spans', 'spans')).toHaveLength(7);
    expect(items('Logs', 'logRecords')).toHaveLength(6);
    expect(items('Metrics', 'metrics').map(({ name }) => name)).toContain('stock.requests');
  });
});
