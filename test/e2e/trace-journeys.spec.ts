import { readFile } from 'node:fs/promises';
import type { Locator, Page } from '@playwright/test';
import { logs, traces } from '../support/otlp-json';
import { spanId, traceId } from '../support/telemetry';
import { expect, expectAccessible, rowsOf, test } from './fixtures';

const attributes = (values: Record<string, string>) =>
  Object.entries(values).map(([key, stringValue]) => ({ key, value: { stringValue } }));

const STACK = [
  'TypeError: card is <b>null</b>',
  '    at charge (/app/pay.js:14:29)',
  ...[1, 2, 3].map((line) => `    at next (/app/node_modules/web/router.js:${line}:1)`),
].join('\n');

/** The critical path is checkout 0-10, query 10-30, checkout 30-40, charge 40-90 and checkout 90-100. */
const CHECKOUT = traces([
  { name: 'checkout', endMs: 100, status: { code: 2 } },
  {
    name: 'query',
    id: 2,
    parent: 1,
    startMs: 10,
    endMs: 30,
    attributes: attributes({
      'db.system.name': 'postgresql',
      'db.query.text': 'select a, b from carts where id = $1',
      reply: '{"id":9007199254740993,"html":"<b>x</b>"}',
    }),
  },
  { name: 'query', id: 3, parent: 1, startMs: 12, endMs: 17 },
  {
    name: 'charge',
    id: 4,
    parent: 1,
    startMs: 40,
    endMs: 90,
    status: { code: 2 },
    flags: 0x301,
    traceState: 'vendor=7',
    droppedAttributesCount: 2,
    links: [{ traceId: traceId(9), spanId: spanId(1) }],
    events: [
      {
        name: 'exception',
        timeUnixNano: '1700000000080000000',
        attributes: attributes({ 'exception.type': 'TypeError', 'exception.stacktrace': STACK }),
      },
    ],
  },
]);

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name });

/** From one point of an element to another, in shares of its size. */
async function drag(page: Page, over: Locator, from: number[], to: number[]) {
  const { x, y, width, height } = (await over.boundingBox())!;
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 });
  await page.mouse.up();
}

/** How far along its row's time track an element begins. */
const placeOf = (element: Locator) =>
  element.evaluate((node: HTMLElement) => node.offsetLeft / node.closest('.waterfall-track')!.clientWidth);

test('two clicks say why a request failed, and its details are readable', async ({ page, app }) => {
  await app.send(CHECKOUT);
  await rowsOf(page, 'Traces').click();
  await expect(button(page, 'Most time')).toHaveText(/charge.*50 ms \(50%\)/);
  await button(page, /Failed in charge.*TypeError/).click();

  const detail = page.getByRole('region', { name: 'Span detail' });
  const stack = detail.getByRole('figure', { name: 'exception.stacktrace' });
  await expect(stack).toContainText('card is <b>null</b>charge /app/pay.js:14:29');
  await expect(stack).not.toContainText('router.js');
  await button(page, 'Show 3 library frames').click();
  await expect(stack).toContainText('router.js:3:1');
  await expect(detail).toContainText(/dropped 2 attributes.*vendor=7.*0x301 \(sampled, remote parent\)/);
  await expectAccessible(page);

  await page.getByRole('treeitem', { name: 'query' }).first().click();
  await expect(detail).toContainText('Database postgresql · select a, b');
  const code = (name: string) => detail.getByRole('figure', { name }).locator('pre').textContent();
  await expect.poll(() => code('db.query.text')).toBe('select\n  a,\n  b\nfrom\n  carts\nwhere\n  id = $1');
  await expect.poll(() => code('reply')).toBe('{\n  "id": 9007199254740993,\n  "html": "<b>x</b>"\n}');

  await test.step('the trace is exported', async () => {
    await button(page, 'Export trace').click();
    const saving = page.waitForEvent('download');
    await page.getByRole('menuitem', { name: 'Jaeger JSON' }).click();
    expect(JSON.parse(await readFile(await (await saving).path(), 'utf8')).data[0].spans).toHaveLength(4);
  });

  await test.step('a link leads to a trace that has yet to come', async () => {
    await page.goBack();
    await button(page, 'Follow link').click();
    await button(page, 'Where did my trace go?').click();
    await expect(page).toHaveURL(new RegExp(`/pipeline\\?trace=${traceId(9)}`));
    await page.goBack();
    await app.send(traces([{ name: 'linked', trace: 9 }]));
    await expect(page.getByRole('treeitem', { selected: true })).toContainText('linked');
  });
});

test('a trace is searched, zoomed and summed up from the keyboard', async ({ page, app }) => {
  await app.send(CHECKOUT);
  await app.send(logs([{ text: 'retrying', ms: 60, traceId: traceId(1), spanId: spanId(4) }]));
  await page.getByRole('listbox', { name: 'Traces' }).press('ArrowDown');
  const spans = page.getByRole('treeitem');
  const selected = page.getByRole('treeitem', { selected: true });
  await expect(spans).toHaveCount(4);

  await test.step('errors', async () => {
    for (const [key, name] of [
      ['e', 'checkout'],
      ['e', 'charge'],
      ['e', 'checkout'],
      ['E', 'charge'],
    ]) {
      await page.keyboard.press(key);
      await expect(selected).toContainText(name);
    }
  });

  await test.step('marks follow the zoom, which survives a reload', async () => {
    const log = page.getByTitle('Log: retrying');
    expect(await placeOf(log)).toBeCloseTo(0.6, 1);
    expect(await placeOf(page.getByTitle('Event: exception'))).toBeCloseTo(0.8, 1);
    await drag(page, page.getByRole('img', { name: 'Minimap' }), [0.5, 0.5], [0.9, 0.5]);
    await page.reload();
    await expect.poll(() => placeOf(log)).toBeCloseTo(0.25, 1);
    await page.keyboard.press('z');
    await expect(page).toHaveURL(/zoom=37500000-92500000/);
    await page.keyboard.press('0');
    await expect(page).not.toHaveURL(/zoom/);
  });

  await test.step('the critical path', async () => {
    await page.keyboard.press('c');
    await expect(spans).toHaveText([/checkout/, /query.*20 ms/, /charge/]);
    await page.keyboard.press('c');
  });

  await test.step('finding', async () => {
    await page.keyboard.press('f');
    await page.keyboard.type('CARTS');
    await expect(page.getByRole('group', { name: 'Find' }).getByRole('status')).toHaveText('1');
    await page.keyboard.press('Enter');
    await expect(selected).toHaveText(/query.*20 ms/);
    await page.getByRole('textbox', { name: 'Find in trace' }).clear();
    await page.keyboard.press('Escape');
  });

  await test.step('the flame graph', async () => {
    await page.keyboard.press('v');
    const flame = page.getByRole('application', { name: 'Flame graph' });
    const caption = page.getByRole('status').filter({ hasText: 'self' });
    await expect(caption).toHaveText(/query.*25 ms.*2 spans/);
    await flame.press('ArrowLeft');
    await expect(caption).toContainText('charge');
    await flame.press('Enter');
    await flame.click({ position: { x: (await flame.boundingBox())!.width - 30, y: 36 } });
    await expect(caption).toContainText('charge');
    await expect(button(page, 'Zoom out')).toBeVisible();
    await expectAccessible(page);
  });

  await test.step('time by operation', async () => {
    await page.keyboard.press('v');
    const operations = rowsOf(page, 'Time by operation');
    await expect(operations).toHaveText([/charge/, /checkout shop30 ms30 ms100 ms/, /query shop25 ms20 ms25 ms20 ms2/]);
    await button(page, 'Total').click();
    await expect(operations).toHaveText([/checkout/, /charge/, /query/]);
    await page.emulateMedia({ colorScheme: 'dark' });
    await expectAccessible(page);
  });
});

test('the list sorts, pages to its end and is narrowed by its plot', async ({ page, app }) => {
  const quick = Array.from({ length: 450 }, (_, index) => ({
    name: `quick ${index}`,
    trace: index + 2,
    startMs: index * 10,
  }));
  await app.send(traces([...quick, { name: 'slow', startMs: 2245, endMs: 12_245 }]));
  const rows = rowsOf(page, 'Traces');
  await expect(rows.first()).toContainText('quick 449');
  await expect(async () => {
    await page.getByRole('listbox', { name: 'Traces' }).evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await expect(rows.last()).toContainText('quick 0', { timeout: 500 });
  }).toPass();

  await page.getByRole('button', { name: 'Duration', exact: true }).click();
  await expect(rows.first()).toContainText('slow');

  const plot = page.getByRole('group', { name: 'Duration over time' }).locator('.u-over');
  await drag(page, plot, [0.3, 0.02], [0.7, 0.5]);
  await expect(rows).toHaveText([/slow/]);
  await expect(page).toHaveURL(/from=\d+&to=\d+&minDuration=\d+&maxDuration=\d+/);
  await expect(page.getByRole('region', { name: 'Trace', exact: true })).toBeHidden();
  await expectAccessible(page);
  await expect(async () => {
    await plot.click();
    await expect(page.getByRole('treeitem')).toHaveText([/slow/], { timeout: 2000 });
  }).toPass();
});
