import type { Page } from '@playwright/test';
import { logs, traces } from '../support/otlp-json';
import { traceId } from '../support/telemetry';
import { expect, expectAccessible, rowsOf, test } from './fixtures';

async function run(page: Page, text: string, expected: string) {
  await page.keyboard.press('ControlOrMeta+k');
  await page.getByRole('combobox', { name: 'Command' }).fill(text);
  await expect(rowsOf(page, 'Commands').first()).toContainText(expected);
  await page.keyboard.press('Enter');
}

test('the command palette reaches views, services, searches, traces, sessions and actions', async ({ page, app }) => {
  await app.send(traces([{ name: 'checkout' }]));
  await app.send(logs([{ text: 'sent' }], 'mailer'));
  const saved = [{ name: 'Slow ones', view: 'traces', q: 'duration>1ms' }];
  await app.product.call('PUT', '/api/search/settings', { saved, noise: [] });
  await page.reload();
  await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  const searchBox = page.getByRole('searchbox', { name: 'Search', exact: true });

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog')).toContainText(/Open the command palette.*K/);
  await page.keyboard.press('Escape');
  await searchBox.focus();
  await page.keyboard.press('ControlOrMeta+k');
  await expect(page.getByRole('dialog', { name: 'Command palette' })).toContainText('mailer');
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await expect(searchBox).toBeFocused();

  await run(page, 'mail', 'mailer');
  await expect(page).toHaveURL(/\/logs\?q=service%3Dmailer/);
  await run(page, 'slow ones', 'Slow ones');
  await expect(searchBox).toHaveValue('duration>1ms');
  await run(page, traceId(1), 'Open the trace');
  await expect(page.getByRole('treeitem', { name: /checkout/ })).toBeVisible();
  await run(page, 'find in', 'Find in the trace');
  await expect(page.getByPlaceholder('Find in trace')).toBeFocused();
  await run(page, 'findings', 'Findings');
  await expect(page).toHaveURL(/\/findings/);

  const { sessionId } = await app.product.status();
  await app.product.call('PATCH', `/api/sessions/${sessionId}`, { name: 'Before the fix' });
  await run(page, 'new sess', 'New session');
  await page.getByRole('button', { name: 'Start', exact: true }).click();
  await expect(page.getByRole('button', { name: 'Live session' })).toBeVisible();
  await run(page, 'before fix', 'Before the fix');
  await expect(page).toHaveURL(new RegExp(`session=${sessionId}`));

  // The theme outweighs the system's, also in a browser that has stored nothing.
  await run(page, 'dark', 'Theme: Dark');
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
  await page.evaluate(() => localStorage.removeItem('theme'));
  await page.reload();
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
});

test('the services of a session have colours of their own, whatever other sessions used', async ({ page, app }) => {
  async function colorsOf(services: string[]) {
    for (const [index, service] of services.entries())
      await app.send(traces([{ name: 'a', trace: index + 1 }], service));
    await page.reload();
    await expect(rowsOf(page, 'Traces')).toHaveCount(services.length);
    const dots = services.map((service) => rowsOf(page, 'Traces').filter({ hasText: service }).locator('.dot'));
    return Promise.all(dots.map((dot) => dot.evaluate((node) => getComputedStyle(node).color)));
  }
  const twelve = (prefix: string) => [...'abcdefghijkl'].map((letter) => prefix + letter);
  const [kept] = await colorsOf(['cart']);
  await app.product.call('POST', '/api/sessions', {});
  expect(new Set(await colorsOf(twelve('other-'))).size).toBe(12);
  await app.product.call('POST', '/api/sessions', {});
  expect(await colorsOf(['cart'])).toEqual([kept]);
  await app.product.call('POST', '/api/sessions', {});
  expect(new Set(await colorsOf(['cart', ...twelve('other-').slice(1)])).size).toBe(12);
});
