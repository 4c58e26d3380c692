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
