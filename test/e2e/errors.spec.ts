import { at, childOf, event, logIn, request, thrown } from '../features/errors/support';
import { logs, traces } from '../support/telemetry';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

const DECLINED = thrown('RangeError', '<b>card</b> declined');
const NO_DISK = thrown('TypeError', 'no disk', 'save (/app/disk.js:4:2)');

function failedPayment() {
  const root = request({ statusCode: 2, events: [event(DECLINED, 12)] });
  return traces([root, childOf(root, { name: 'charge card', statusCode: 2, events: [event(DECLINED)] })]);
}

test('the commonest exception leads to its span, and a new one to its log', async ({ page, app }) => {
  await app.product.send(failedPayment());
  await app.product.call('POST', '/api/sessions', {});
  const saving = request({ name: 'PUT /file' });
  await app.product.send(failedPayment(), failedPayment(), traces([saving]));
  const savingRow = rowsOf(page, 'Traces').filter({ hasText: 'PUT /file' });
  await expect(savingRow).toBeVisible();
  await app.product.send(logs([logIn(saving, NO_DISK, { time: at(40) })]));
  await expect(savingRow.getByRole('img', { name: 'An exception was logged' })).toBeVisible();

  await goToView(page, 'Errors');
  const rows = rowsOf(page, 'Errors');
  const pane = page.getByRole('region', { name: 'Error', exact: true });
  await expect(rows).toHaveText([/^RangeError<b>card<\/b> declinedtestpay.js:12:92/, /^TypeErrorNewno disk/]);
  await expect(pane.getByRole('group', { name: 'Stack trace' })).toContainText('handle /app/server.js:40:5');
  await expectAccessible(page);
  await pane.getByRole('button', { name: 'charge card' }).first().click();
  await expect(page.getByRole('region', { name: 'Span detail' })).toContainText('charge card');

  await page.goBack();
  await rows.first().click();
  await page.keyboard.press('ArrowDown');
  await expect(pane).toContainText('New since the previous session');
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/\/logs\?log=\d+/);

  await page.goBack();
  await search(page, 'declined');
  await expect(rows).toHaveCount(1);
  await search(page, 'service=nobody');
  await expect(page.getByText('No errors match')).toBeVisible();
});
