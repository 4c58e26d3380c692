import { logs, traces } from '../support/otlp-json';
import { spanId, traceId } from '../support/telemetry';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

test('logs are followed, paused, filtered by severity and brushed', async ({ page, app }) => {
  const rows = rowsOf(page, 'Logs');
  await goToView(page, 'Logs');
  await app.send(logs([{ text: 'started', severityNumber: 9 }]));
  await expect(rows).toHaveText([/INFO.*started/]);
  await page.getByRole('button', { name: 'Follow' }).click();
  await app.send(logs([{ text: 'slow', severityText: 'WARNING', ms: 50_000 }]));
  await app.send(logs([{ text: 'failed', severityNumber: 17, ms: 100_000 }]));
  await expect(page.getByRole('contentinfo')).toContainText('3 logs');
  await expect(rows).toHaveCount(1);
  await page.getByRole('button', { name: 'Follow' }).click();
  await expect(rows).toHaveText([/ERROR.*failed/, /WARN.*slow/, /started/]);

  await page.getByRole('radio', { name: 'Warn+' }).click();
  await expect(rows).toHaveText([/failed/, /slow/]);
  await page.goBack();
  await page.getByRole('button', { name: 'info 1' }).click();
  await expect(rows).toHaveText([/started/]);
  await page.goBack();
  await expect(page.getByTitle('Show only this level')).toHaveText(['error 1', 'warn 1', 'info 1']);
  await expectAccessible(page);

  const { x, y, width } = (await page.locator('.u-over').boundingBox())!;
  await page.mouse.move(x + width * 0.3, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.7, y + 20, { steps: 3 });
  await page.mouse.up();
  await expect(rows).toHaveText([/slow/]);
  await page.getByRole('button', { name: 'Clear time range' }).click();
  await expect(rows).toHaveCount(3);
});

test('from a pattern to a hit, its neighbours, its span and back, by keyboard', async ({ page, app }) => {
  const ids = { traceId: traceId(1), spanId: spanId(1) };
  await app.send(traces([{ name: 'charge card' }]));
  await app.send(logs([1, 2, 5].map((ms) => ({ text: `served order ${ms}`, ms }))));
  await app.send(logs([{ text: 'card 4242 declined', ms: 3, ...ids }]));
  await app.send(logs([{ text: 'mail queued', ms: 4 }], 'mailer'));
  await goToView(page, 'Logs');
  await expect(rowsOf(page, 'Logs')).toHaveCount(5);
  await page.keyboard.press('g');
  await expect(rowsOf(page, 'Patterns')).toHaveText([/^3.*served order \*/, /^1.*card \* declined/, /^1.*mail queued/]);
  await page.getByRole('listbox', { name: 'Patterns' }).press('j');
  await page.keyboard.press('j');
  await expect(page.getByRole('region', { name: 'Pattern detail' })).toContainText('card 4242 declined');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await expect(rowsOf(page, 'Logs')).toHaveText([/card 4242 declined/]);

  await page.getByRole('listbox', { name: 'Logs' }).press('j');
  await expect(page.getByRole('button', { name: 'Lines around' })).toBeVisible();
  await page.keyboard.press('a');
  await expect(rowsOf(page, 'Lines around')).toHaveText([/order 5/, /declined/, /order 2/, /order 1/]);
  await page.getByRole('radio', { name: 'All services' }).press('Enter');
  await page.reload();
  await expect(rowsOf(page, 'Lines around')).toHaveText([/order 5/, /mail/, /declined/, /order 2/, /order 1/]);
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await expect(rowsOf(page, 'Logs')).toHaveCount(1);

  await page.keyboard.press('t');
  const span = page.getByRole('region', { name: 'Span detail' });
  await expect(span).toContainText('charge card');
  await span.getByRole('button', { name: spanId(1), exact: true }).press('Enter');
  await page.getByRole('menuitem', { name: 'Show its logs' }).press('Enter');
  await expect(rowsOf(page, 'Logs')).toHaveText([/declined/]);
});

test('any attribute becomes a column, and searched words are marked', async ({ page, app }) => {
  const attributes = [
    { key: 'user, "id"', value: { stringValue: 'ada' } },
    { key: 'attempt', value: { intValue: 2 } },
  ];
  await app.send(logs([{ text: 'Signed in', attributes }]));
  await goToView(page, 'Logs');
  await search(page, 'signed');
  await expect(rowsOf(page, 'Logs').locator('mark')).toHaveText('Signed');
  await rowsOf(page, 'Logs').click();
  await page.getByRole('group', { name: 'Attributes' }).getByRole('button', { name: 'ada' }).click();
  await page.getByRole('menuitem', { name: 'Show as a column' }).click();
  await page.getByRole('button', { name: 'Columns' }).click();
  await page.getByRole('checkbox', { name: 'attempt' }).check();
  await expectAccessible(page);
  await page.reload();
  await expect(rowsOf(page, 'Logs')).toHaveText([/shopada2Signed in/]);
  await page.getByRole('button', { name: 'Remove the column user' }).click();
  await expect(rowsOf(page, 'Logs')).toHaveText([/shop2Signed in/]);
});
