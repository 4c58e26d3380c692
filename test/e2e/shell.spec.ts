import { traces } from '../support/otlp-json';
import { runCli, startProduct } from '../support/product';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

test('the first screen gives the endpoints and starts the demo', async ({ page, app }) => {
  await expect(page.getByRole('heading', { name: 'Waiting for telemetry' })).toBeVisible();
  await expect(page.getByRole('main')).toContainText(`:${new URL(app.grpcUrl).port}`);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Copy variables' }).click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    new RegExp(`OTEL_EXPORTER_OTLP_ENDPOINT.*:${new URL(app.httpUrl).port}`),
  );

  await expect(page.getByRole('main')).toContainText('spanlight exec --instrument -- npm start');
  await page.getByRole('radio', { name: 'Browser' }).click();
  await page.getByRole('button', { name: 'Copy code' }).click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(
    `:${new URL(app.httpUrl).port}/v1/traces`,
  );

  await page.getByRole('button', { name: 'Start demo' }).click();
  await expect(rowsOf(page, 'Traces').first()).toBeVisible();
  await page.getByRole('button', { name: 'Stop demo' }).click();
  await expect(page.getByText('Demo traffic')).toBeHidden();
});

test('when only logs arrive, Traces offers --instrument', async ({ page, app }) => {
  await runCli(['exec', '--data-dir', app.product.dataDir, '--', process.execPath, '-p', '"printed"']);
  await expect(page.getByRole('heading', { name: 'Only logs have arrived' })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Copy command' }).click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('spanlight exec --instrument -- ');
  await page.getByRole('button', { name: 'Show the logs' }).click();
  await expect(rowsOf(page, 'Logs')).toContainText(['printed']);
});

test('a refused request is shown with its cause and fix until dismissed', async ({ page, app }) => {
  const answer = await fetch(`${app.httpUrl}/v1/traces/v1/traces`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{}',
  });
  expect(answer.status).toBe(404);
  await expect(page.getByRole('alert')).toContainText(
    /1 request refused.*\/v1\/traces\/v1\/traces.*OTEL_EXPORTER_OTLP/,
  );
  await page.getByRole('button', { name: 'Dismiss' }).click();
  await expect(page.getByRole('alert')).toBeHidden();
});

test('a faulty search is marked where it goes wrong, and Back undoes it', async ({ page, app }) => {
  app.allowConsoleError(/status of 400/);
  await app.send(traces([{ name: 'checkout' }]));
  await search(page, 'service=shop duration>soon');
  await expect(page.getByRole('alert').locator('mark')).toContainText('soon');
  await expect(page.getByRole('alert').locator('mark')).not.toContainText('shop');
  await page.goBack();
  await expect(page.getByRole('searchbox')).toHaveValue('');
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
});

test('old telemetry shows until a time range is chosen', async ({ page, app }) => {
  await app.send(traces([{ name: 'replayed' }]));
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  await page.getByRole('button', { name: 'All time' }).click();
  await page.getByRole('menuitem', { name: 'Last hour' }).click();
  await page.getByRole('button', { name: 'Reset filters' }).click();
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
});

test('pause holds the view while capture goes on, and clearing asks first', async ({ page, app }) => {
  await app.send(traces([{ name: 'first' }]));
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  await page.keyboard.press('p');
  await app.send(traces([{ name: 'second', trace: 2 }]));
  await expect(page.getByRole('contentinfo')).toContainText('2 spans');
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  await page.keyboard.press('p');
  await expect(rowsOf(page, 'Traces')).toHaveCount(2);

  await page.getByRole('button', { name: 'Clear session' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Clear' }).click();
  await expect(page.getByRole('heading', { name: 'Waiting for telemetry' })).toBeVisible();
});

test('a view is found as it was left, and ? lists the keys', async ({ page, app }) => {
  await app.send(traces([{ name: 'checkout' }]));
  await search(page, 'checkout');
  await goToView(page, 'Pipeline');
  await expect(page.getByRole('switch').first()).toBeVisible();
  await expectAccessible(page);
  await page.keyboard.press('1');
  await expect(page.getByRole('searchbox')).toHaveValue('checkout');
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog')).toContainText('Go to Logs');
});

test('an earlier run is opened from the session picker', async ({ page }, testInfo) => {
  const dataDir = testInfo.outputPath('data');
  const earlier = await startProduct({ dataDir });
  await earlier.post('traces', JSON.stringify(traces([{ name: 'yesterday' }]))).finally(() => earlier.stop());
  const product = await startProduct({ dataDir });
  try {
    await page.goto(product.uiUrl);
    await page.getByRole('button', { name: 'Live session' }).click();
    await page.getByRole('group', { name: 'Sessions' }).getByRole('menuitem').filter({ hasNotText: 'Live' }).click();
    await expect(rowsOf(page, 'Traces')).toHaveText([/yesterday/]);
  } finally {
    await product.stop();
  }
});

test('j moves through a list that has not been clicked', async ({ page, app }) => {
  await app.send(traces([{ name: 'first' }, { name: 'second', trace: 2 }]));
  const rows = rowsOf(page, 'Traces');
  await expect(rows).toHaveCount(2);
  for (const index of [0, 1]) {
    await page.keyboard.press('j');
    await expect(rows.nth(index)).toHaveAttribute('aria-selected', 'true');
  }
});
