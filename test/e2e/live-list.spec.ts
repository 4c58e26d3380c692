import { logs } from '../support/otlp-json';
import { startProduct } from '../support/product';
import { expect, goToView, rowsOf, test } from './fixtures';

const lines = (from: number, count: number) =>
  logs(Array.from({ length: count }, (_, index) => ({ text: `line ${from + index}.`, ms: from + index })));

test('a scrolled list pages to its end and holds still, while only its first page is fetched again', async ({
  page,
  app,
}) => {
  const cursors: string[] = [];
  page.on('request', (request) => cursors.push(...new URL(request.url()).searchParams.getAll('cursor')));
  await app.send(lines(0, 450));
  await goToView(page, 'Logs');
  const oldest = page.getByRole('option', { name: 'line 0.' });
  await expect(async () => {
    await page.getByRole('listbox', { name: 'Logs' }).evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await expect(oldest).toBeInViewport({ ratio: 0.9, timeout: 500 });
  }).toPass();
  const place = await oldest.boundingBox();

  await app.send(lines(450, 300));
  await expect(page.getByRole('button', { name: '300 new' })).toBeVisible();
  expect(await oldest.boundingBox()).toEqual(place);
  expect(cursors).toHaveLength(2);
  await page.keyboard.press('n');
  await expect(rowsOf(page, 'Logs').first()).toContainText('line 749.');
});

test('the row under a moving pointer stays, and the list follows again once it rests', async ({ page, app }) => {
  await app.send(lines(0, 1));
  await goToView(page, 'Logs');
  const rows = rowsOf(page, 'Logs');
  const { x, y } = (await rows.boundingBox())!;
  // The pointer's moment is counted by the page's timers, which stand still here however slow the machine is.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.mouse.move(x + 300, y + 10);
  await app.send(lines(1, 2));
  await expect(async () => {
    await page.mouse.move(x + 310, y + 10);
    await page.mouse.move(x + 300, y + 10);
    await page.clock.runFor(200);
    await expect(page.getByRole('button', { name: '2 new' })).toBeVisible({ timeout: 200 });
  }).toPass();
  await expect(rows).toHaveText([/line 0/]);
  await page.clock.resume();
  await expect(rows).toHaveText([/line 2/, /line 1/, /line 0/]);
});

test('a list with a selection holds still while old rows leave a recent time range', async ({ page, app }) => {
  const rows = rowsOf(page, 'Logs');
  await app.send(lines(0, 2));
  await page.clock.setFixedTime(1_700_000_030_000);
  await page.goto(`${app.product.origin}/logs?range=1m`);
  await rows.first().click();
  await page.clock.setFixedTime(1_700_000_100_000);
  await app.send(lines(90_000, 1));
  await expect(page.getByRole('button', { name: '1 new' })).toBeVisible();
  await expect(rows).toHaveText([/line 1\./, /line 0\./]);
  await page.keyboard.press('n');
  await expect(rows).toHaveText([/line 90000/]);
});

test.describe(() => {
  const env = { SPANLIGHT_TOKEN: 'the-same-after-a-restart' };
  test.use({ productOptions: { env } });

  test('losing the engine is announced, what was shown stays, and the page picks up again', async ({ page, app }) => {
    app.allowConsoleError(/net::ERR_/);
    await app.send(lines(0, 1));
    await goToView(page, 'Logs');
    await expect(rowsOf(page, 'Logs')).toHaveCount(1);
    await app.product.stop();
    await expect(page.getByRole('alert')).toContainText('Disconnected');
    await expect(rowsOf(page, 'Logs')).toHaveText([/line 0/]);

    const restarted = await startProduct({ env, args: ['--ui-port', new URL(app.product.origin).port] });
    try {
      await expect(page.getByRole('alert')).toBeHidden();
      await restarted.post('logs', JSON.stringify(lines(7, 1)));
      await expect(rowsOf(page, 'Logs')).toHaveText([/line 7/]);
    } finally {
      await restarted.stop();
    }
  });
});
