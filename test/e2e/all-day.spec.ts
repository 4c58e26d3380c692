import type { Page } from '@playwright/test';
import { expect, rowsOf, test } from './fixtures';
import { traces } from './telemetry';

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
