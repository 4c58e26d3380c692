import { traces } from '../support/otlp-json';
import { spanId, traceId } from '../support/telemetry';
import { expect, expectAccessible, rowsOf, test } from './fixtures';

test('a trace is walked from the keyboard, and survives a reload', async ({ page, app }) => {
  await app.send(
    traces([
      { name: 'root' },
      { name: 'child', id: 2, parent: 1, status: { code: 2, message: 'out of stock' } },
      { name: 'leaf', id: 3, parent: 2 },
    ]),
  );
  await page.getByRole('listbox', { name: 'Traces' }).press('ArrowDown');
  const tree = page.getByRole('tree');
  for (const key of ['j', 'j', 'ArrowLeft']) await tree.press(key);
  await expect(page.getByRole('treeitem')).toHaveText([/root/, /child/]);
  await page.reload();
  await expect(page.getByRole('treeitem')).toHaveCount(2);
  await tree.press('ArrowRight');
  await expect(page.getByRole('treeitem')).toHaveCount(3);
  await expect(page.getByRole('region', { name: 'Span detail' })).toContainText('out of stock');
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await expectAccessible(page);
  }
  await page.keyboard.press('Escape');
  await expect(page.getByRole('region', { name: 'Span detail' })).toBeHidden();
});

test('arrivals are counted, and move no row, while one is selected', async ({ page, app }) => {
  await app.send(traces([{ name: 'first' }]));
  await rowsOf(page, 'Traces').click();
  await app.send(
    traces([
      { name: 'second', trace: 2, startMs: 1 },
      { name: 'third', trace: 3, startMs: 2 },
    ]),
  );
  await expect(page.getByRole('button', { name: '2 new' })).toBeVisible();
  await expect(rowsOf(page, 'Traces')).toHaveText([/first/]);
  await page.getByRole('button', { name: '2 new' }).click();
  await expect(rowsOf(page, 'Traces')).toHaveText([/third/, /second/, /first/]);
});

test('orphans wait under a missing parent, and broken spans are flagged', async ({ page, app }) => {
  await app.send(traces([{ name: 'orphan', id: 2, parent: 1, startMs: 1 }]));
  await rowsOf(page, 'Traces').click();
  await expect(page.getByRole('treeitem')).toHaveText([/Missing parent/, /orphan/]);
  await app.send(
    traces([
      { name: 'root' },
      { name: 'twin', id: 2, parent: 1, startMs: 2 },
      { name: 'backwards', id: 3, parent: 1, startMs: 5, endMs: 4 },
      { name: 'selfish', id: 4, parent: 4, startMs: 6 },
      { name: 'timeless', id: 5, parent: 1, startTimeUnixNano: '0', endTimeUnixNano: '0' },
      { name: 'ping', id: 6, parent: 7, startMs: 7 },
      { name: 'pong', id: 7, parent: 6, startMs: 8 },
      { name: 'zeroed', id: 8, parentSpanId: spanId(0), startMs: 9 },
    ]),
  );
  await expect(page.getByRole('treeitem')).toHaveText([
    /root/,
    /orphan.*duplicate id/,
    /twin.*duplicate id/,
    /backwards.*bad time.*0 ns/,
    /timeless.*no start.*0 ns/,
    /selfish.*loop/,
    /ping.*loop/,
    /pong/,
    /zeroed/,
  ]);
  await expect(page.getByRole('treeitem', { name: 'zeroed' })).toHaveAttribute('aria-level', '1');
  await expect(page.getByRole('region', { name: 'Trace', exact: true })).toContainText('19 ms · 9 spans');
});

test('100,000 spans with a chain 5,000 deep open and scroll', async ({ page, app }) => {
  const outlines = Array.from({ length: 100_000 }, (_, index) => ({
    name: `step ${index}`,
    id: index + 1,
    parent: Math.min(index, 5000),
    startMs: index,
  }));
  await app.send(traces(outlines));
  await page.goto(new URL(`/traces?trace=${traceId(1)}`, page.url()).href);
  await page.getByRole('tree').press('End');
  const last = page.getByRole('treeitem', { name: 'step 99999' });
  await expect(last).toBeInViewport();
  await expect(last).toHaveAttribute('aria-level', '5001');
  await page.keyboard.press('v');
  await page.getByRole('application', { name: 'Flame graph' }).press('ArrowUp');
  await expect(page.getByRole('region', { name: 'Span detail' })).toContainText('step 4999');
});

test('values keep their type, stay text, and can be filtered by', async ({ page, app }) => {
  const html = '<img src=x onerror=alert(1)><b>bold</b>';
  const attributes = Object.entries({
    big: { intValue: '9007199254740993' },
    code: { stringValue: '007' },
    ratio: { doubleValue: 1 },
    'a"b c': { stringValue: html },
    huge: { stringValue: `${'x'.repeat(999_997)}end` },
    nested: { kvlistValue: { values: [{ key: 'list', value: { arrayValue: { values: [{ boolValue: true }] } } }] } },
  }).map(([key, value]) => ({ key, value }));
  await app.send(
    traces(
      [
        { name: html, attributes },
        { name: 'other', trace: 2 },
      ],
      html,
    ),
  );
  await rowsOf(page, 'Traces').filter({ hasNotText: 'other' }).click();
  await page.getByRole('treeitem', { name: html }).click();

  const shown = page.getByRole('group', { name: 'Attributes' });
  for (const name of ['9007199254740993', '"007"', '1.0', 'true']) {
    await expect(shown.getByRole('button', { name, exact: true })).toBeVisible();
  }
  await expect(page.getByRole('main').locator('img, b')).toHaveCount(0);
  await shown.getByRole('button', { name: html }).click();
  await page.getByRole('menuitem', { name: 'Exclude this' }).click();
  await expect(rowsOf(page, 'Traces')).toHaveText([/other/]);

  await expect(shown).not.toContainText('xend');
  await shown.getByRole('button', { name: 'Show all 1,000,000 characters' }).click();
  await expect(shown).toContainText('xend');
});

test('a waterfall says what happened, folds, marks its findings, and makes room for the details', async ({
  page,
  app,
}) => {
  const texts = (values: object) =>
    Object.entries(values).map(([key, stringValue]) => ({ key, value: { stringValue } }));
  const request = texts({ 'http.request.method': 'GET', 'url.path': '/cart', 'http.response.status_code': '200' });
  const queries = Array.from({ length: 12 }, (_, n) => ({
    name: 'SELECT shop',
    id: 10 + n,
    parent: 2,
    kind: 3,
    startMs: 1 + 2 * n,
    endMs: 3 + 2 * n,
    attributes: texts({ 'db.query.text': `SELECT price FROM item WHERE id = ${100 + n}` }),
  }));
  const handler = { name: 'middleware - cart', id: 2, parent: 1, startMs: 1, endMs: 25 };
  await app.send(traces([{ name: 'GET', kind: 2, endMs: 30, attributes: request }, handler, ...queries]));
  await rowsOf(page, 'Traces').click();
  const [tree, rows] = [page.getByRole('tree'), page.getByRole('treeitem')];
  const detail = page.getByRole('region', { name: 'Span detail' });
  await expect(rows).toHaveText([/GET \/cart 200/, /FROM item WHERE id = \?.*×12.*24 ms \(2 ms each\)/]);
  await expect(rows.last().getByRole('img', { name: 'Finding: GET repeats one query' })).toBeVisible();

  await page.getByRole('button', { name: 'repeats one query up to 12 times' }).click();
  await expect(detail.getByRole('note')).toContainText('Handle all the rows in one statement');
  const gapBelowRows = async () => (await detail.boundingBox())!.y - (await rows.last().boundingBox())!.y;
  await expect.poll(gapBelowRows).toBeLessThan(50);
  await expectAccessible(page);
  await tree.press('ArrowRight');
  await expect(rows).toHaveCount(14);
  await tree.press('ArrowLeft');
  await page.getByRole('button', { name: '1 wrapper' }).click();
  await expect(rows).toHaveText([/GET/, /middleware - cart/, /×12/]);

  await page.goto(new URL(`/traces?trace=${traceId(1)}&span=${spanId(15)}`, page.url()).href);
  await expect(rows).toHaveText([/GET/, /×11/, /id = 105/]);
  await page.getByRole('textbox', { name: 'Find in trace' }).fill('middleware OR "id = 110"');
  await expect(rows).toHaveText([/GET/, /middleware/, /×10/, /id = 105/, /id = 110/]);

  await page.getByRole('button', { name: 'Put the details beside' }).click();
  await expect.poll(gapBelowRows).toBeLessThan(0);
  await page.getByRole('button', { name: 'Fill the window' }).click();
  await expect(page.getByRole('listbox', { name: 'Traces' })).toBeHidden();
  expect(await page.getByRole('region', { name: 'Trace', exact: true }).boundingBox()).toMatchObject(
    page.viewportSize()!,
  );
  await expectAccessible(page);
  for (let press = 0; press < 2; press++) await page.keyboard.press('Escape');
  await expect(page.getByRole('listbox', { name: 'Traces' })).toBeVisible();
  await expect(tree).toBeVisible();
});
