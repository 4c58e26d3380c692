import { logs } from '../support/otlp-json';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

const text = (stringValue: string) => ({ stringValue });
const entries = (values: [string, object][]) => values.map(([key, value]) => ({ key, value }));

test('awkward values and logs reach the page as they were sent', async ({ page, app }) => {
  const rows = rowsOf(page, 'Logs');
  const section = (name: string) => page.getByRole('group', { name, exact: true });
  const copied = async (name: string) => {
    await page.getByRole('button', { name: `Copy ${name} as JSON` }).click();
    return (await page.evaluate(() => navigator.clipboard.readText())).replace(/\s/g, '');
  };
  let cases = 0;
  /** Shows the records alone, as a service of their own, and opens the newest. */
  async function open(...records: object[]) {
    const service = `case${++cases}`;
    await app.send(
      logs(
        records.map((record, ms) => ({ text: 'line', ms, ...record })),
        service,
      ),
    );
    await search(page, `service=${service}`);
    await expect(rows).toHaveText(records.map(() => new RegExp(service)));
    await rows.first().click();
    await expect(section('Overview')).toContainText(service);
  }
  await goToView(page, 'Logs');

  await test.step('types survive, and the last of a repeated key shows', async () => {
    const attributes = entries([
      ['big', { intValue: '9007199254740993' }],
      ['agent', text('007')],
      ['ratio', { doubleValue: 1 }],
      ['twice', text('first')],
      ['twice', text('last')],
    ]);
    await open({ attributes });
    await expect(section('Attributes').getByRole('definition')).toHaveText([
      '9007199254740993',
      '"007"',
      '1.0',
      'last',
    ]);
  });

  await test.step('a map body is a tree, with its arrays, bytes and empty values', async () => {
    const list = { arrayValue: { values: [{ bytesValue: 'AQI=' }, {}] } };
    await open({ body: { kvlistValue: { values: entries([['list', list]]) } } });
    await expect(section('Body').getByRole('term')).toHaveText(['list', '0', '1']);
    await expect(section('Body')).toContainText(/AQI=bytes.*empty/);
    expect(await copied('body')).toBe('{"list":["AQI=",null]}');
  });

  await test.step('a string that holds JSON is a tree too', async () => {
    const json = '{"order":{"id":9007199254740993}}';
    await open({ text: json });
    await expect(section('Body').getByRole('term')).toHaveText(['order', 'id']);
    expect(await copied('body')).toBe(json);
    await expectAccessible(page);
    await page.getByRole('radio', { name: 'Text' }).click();
    await expect(section('Body')).toContainText(json);
  });

  await test.step('odd keys are ordinary, and searchable from the menu', async () => {
    const keys = ['__proto__', 'name', 'a"b', 'with space'];
    await open({}, { attributes: entries(keys.map((key, index) => [key, text(`odd${index}`)])) });
    await expect(section('Attributes').getByRole('term')).toHaveText(keys);
    for (const index of keys.keys()) {
      await section('Attributes')
        .getByRole('button', { name: `odd${index}` })
        .click();
      await page.getByRole('menuitem', { name: 'Filter by this' }).click();
      await expect(rows).toHaveCount(1);
      await page.goBack();
      await expect(rows).toHaveCount(2);
    }
  });

  await test.step('markup and formulas stay text', async () => {
    const markup = '=SUM(A1) <img src=x> <b>bold</b>';
    await open({ text: markup, eventName: markup });
    await expect(rows).toContainText(markup);
    await expect(section('Body')).toContainText(markup);
    await expect(page.getByRole('main').locator('img, b')).toHaveCount(0);
  });

  await test.step('a megabyte is cut, and whole after a click', async () => {
    await open({ text: `${'lorem ipsum '.repeat(87_000)}the end` });
    await expect(page.getByRole('main')).not.toContainText('the end');
    await page.getByRole('button', { name: 'Show all 1,044,007 characters' }).click();
    expect(await section('Body').evaluate((body) => body.textContent?.includes('the end'))).toBe(true);
  });

  await test.step('no body, and no time', async () => {
    const observedTimeUnixNano = '1000000000123456789';
    await open({ timeUnixNano: '0', observedTimeUnixNano }, { body: undefined, timeUnixNano: '0' });
    await expect(rows).toHaveText([/No body/, /^Sep [89] /]);
    await expect(section('Overview')).toContainText(`Arrived${new Date().getFullYear()}`);
  });

  await test.step('severity as text or as a number alone', async () => {
    await open({ severityText: 'warn' }, { severityText: 'WARNING' }, { severityNumber: 14 }, { severityNumber: 9 });
    await page.getByRole('radio', { name: 'Warn+' }).click();
    await expect(rows).toHaveCount(3);
    await expect(rows.locator('.badge.warning')).toHaveText(['WARN', 'WARN', 'WARN']);
  });

  await test.step('no service name, and two services with one instance id', async () => {
    const resourceLogs = [[], ...['one', 'two'].map((name) => entries([['service.name', text(name)]]))].map((own) => ({
      resource: { attributes: [...own, ...entries([['service.instance.id', text('same')]])] },
      scopeLogs: [{ logRecords: [{ timeUnixNano: '1' }] }],
    }));
    await app.send({ resourceLogs });
    await search(page, 'service.instance.id=same');
    await expect(rows.locator('.service')).toHaveText(['two', 'one', 'unknown_service']);
  });
});
