import { rm } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { counter, numberPoint } from '../support/metric-points';
import { logs, traces } from '../support/otlp-json';
import { startProduct } from '../support/product';
import { metrics, traceId } from '../support/telemetry';
import { expect, rowsOf, test } from './fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const KEPT = 'What you have open is in a previous session';

test('ten tabs stay live while the first is frozen, reloaded and closed', async ({ page, context, app }) => {
  test.slow();
  const others: Page[] = [];
  for (let count = 1; count < 10; count++) {
    const tab = await context.newPage();
    await tab.goto(app.product.uiUrl);
    others.push(tab);
  }
  let sent = 0;
  async function expectLive(tabs: Page[]) {
    await app.send(traces([{ name: 'request', trace: ++sent }]));
    for (const tab of tabs) await expect(rowsOf(tab, 'Traces')).toHaveCount(sent);
  }
  await expectLive([page, ...others]);

  const devtools = await context.newCDPSession(page);
  await devtools.send('Page.setWebLifecycleState', { state: 'frozen' });
  await expectLive(others);
  await devtools.send('Page.setWebLifecycleState', { state: 'active' });
  await page.reload();
  await expectLive([page, ...others]);
  await page.close();
  await expectLive(others);
});

test('a browser without shared workers is live too', async ({ page, app }) => {
  await page.addInitScript('delete window.SharedWorker');
  await page.reload();
  await app.send(traces([{ name: 'request' }]));
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
});

test('a stalled engine is announced, and lists follow again right after it', async ({ page, app }) => {
  test.skip(process.platform === 'win32', 'Windows has no SIGSTOP');
  await page.clock.install();
  await page.reload();
  await app.send(traces([{ name: 'before' }]));
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  process.kill(app.product.pid, 'SIGSTOP');
  try {
    const asked = page.waitForRequest(/api\/traces\?.*q=e/);
    await page.getByRole('searchbox', { name: 'Search', exact: true }).fill('e');
    await page.keyboard.press('Enter');
    await asked;
    await expect(page.getByRole('alert')).toContainText('Spanlight is not answering', { timeout: 20_000 });
    await page.clock.fastForward('10:00');
  } finally {
    const answered = page.waitForResponse(/api\/traces\?.*q=e/);
    process.kill(app.product.pid, 'SIGCONT');
    await answered;
  }
  await expect(page.getByRole('alert')).toBeHidden();
  await app.send(traces([{ name: 'after', trace: 2 }]));
  await expect(rowsOf(page, 'Traces')).toHaveCount(2);
});

for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
  test(`what is open stays on screen when the app is started again after ${signal}`, async ({ context }, testInfo) => {
    test.slow();
    const dataDir = testInfo.outputPath('data');
    let product = await startProduct({ dataDir });
    const { origin } = product;
    async function open(path: string) {
      const tab = await context.newPage();
      await tab.goto(`${origin}${path}${path.includes('?') ? '&' : '?'}token=${product.token}`);
      return tab;
    }
    try {
      await product.post('traces', JSON.stringify(traces([{ name: 'checkout' }])));
      await product.post('logs', JSON.stringify(logs([{ text: 'paid' }, { text: 'shipped' }])));
      await product.send(metrics([counter('hits', [numberPoint(0, 1, 1), numberPoint(0, 2, 2)])]));
      const link = `/traces?trace=${traceId(1)}`;
      const [trace, log, chart, list] = [
        await open(link),
        await open('/logs'),
        await open('/metrics'),
        await open('/logs'),
      ];
      await rowsOf(log, 'Logs').filter({ hasText: 'paid' }).click();
      await chart.getByText('hits').first().click();
      await expect(trace.getByRole('heading', { name: 'checkout' })).toBeVisible();

      await product.stop(signal);
      product = await startProduct({ dataDir, args: ['--ui-port', new URL(origin).port] });
      for (const tab of [trace, log, chart]) await expect(tab.getByText(KEPT)).toBeVisible();
      await expect(trace.getByRole('heading', { name: 'checkout' })).toBeVisible();
      await expect(log.getByRole('option', { selected: true })).toContainText('paid');
      await expect(chart.getByRole('heading', { name: 'hits' })).toBeVisible();

      await expect(list.getByText('holds 1 span, 2 logs, and 2 metric points')).toBeVisible();
      await button(list, 'Open the previous session').click();
      await expect(rowsOf(list, 'Logs')).toHaveCount(2);

      await product.post('traces', JSON.stringify(traces([{ name: 'refund', trace: 2 }])));
      await expect((await open('/logs')).getByText('The live session has nothing for this view')).toBeVisible();
      const linked = await open(link);
      await expect(linked.getByRole('heading', { name: 'checkout' })).toBeVisible();
      await button(linked, 'Go to the live session').click();
      await rowsOf(linked, 'Traces').filter({ hasText: 'refund' }).click();
      await product.call('DELETE', `/api/sessions/${(await product.status()).sessionId}/data`);
      await expect(linked.getByText('Waiting for telemetry')).toBeVisible();
    } finally {
      await product.stop();
      await rm(dataDir, { recursive: true, force: true });
    }
  });
}
