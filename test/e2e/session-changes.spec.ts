import type { Page } from '@playwright/test';
import { traces } from '../support/otlp-json';
import { expect, goToView, rowsOf, test } from './fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

async function pick(page: Page, item: string) {
  await page.getByTitle('Session', { exact: true }).click();
  await page.getByRole('menuitem', { name: item }).click();
}

async function startSession(page: Page, name: string) {
  await pick(page, 'New session');
  await page.getByRole('textbox', { name: 'Name' }).fill(name);
  await button(page, 'Start').click();
  await expect(button(page, name)).toBeVisible();
}

test('a fixed time range stays behind with the data that it was set on', async ({ page, app }) => {
  async function narrowToNothing() {
    await page.goto(new URL('/traces?from=1&to=2', page.url()).href);
    await expect(page.getByText('No traces match')).toBeVisible();
  }
  await app.send(traces([{ name: 'first' }]));
  await narrowToNothing();
  await startSession(page, 'earlier');
  await app.send(traces([{ name: 'second' }]));
  await expect(rowsOf(page, 'Traces')).toHaveText([/second/]);

  await narrowToNothing();
  await button(page, 'Clear session').click();
  await button(page, 'Clear').click();
  await expect(page.getByText('Waiting for telemetry')).toBeVisible();
  await app.send(traces([{ name: 'third' }]));
  await expect(rowsOf(page, 'Traces')).toHaveText([/third/]);

  await startSession(page, 'later');
  await app.send(traces([{ name: 'fourth' }]));
  await narrowToNothing();
  await pick(page, 'earlier');
  await expect(rowsOf(page, 'Traces')).toHaveText([/third/]);
});

test('a past session is not passed off as the live one, and a deleted one has a way out', async ({ page, app }) => {
  app.allowConsoleError(/status of 404/);
  await startSession(page, 'earlier');
  await app.send(traces([{ name: 'first' }]));
  await startSession(page, 'later');
  await pick(page, 'earlier');
  await expect(page.getByRole('contentinfo')).toContainText('Live session:');
  await goToView(page, 'Pipeline');
  await expect(page.getByText('It feeds the live session only')).toBeVisible();
  await goToView(page, 'Logs');
  await expect(page.getByRole('heading', { name: 'No logs in this session' })).toBeVisible();

  await page.goto(`${page.url().replace('/logs', '/traces')}&trace=${'f'.repeat(32)}`);
  await expect(page.getByText('may be in another session')).toBeVisible();

  await goToView(page, 'Sessions');
  await button(page, 'Delete earlier').click();
  await button(page, 'Delete').click();
  await expect(button(page, 'Delete earlier')).toBeHidden();
  await page.goBack();
  await expect(page.getByText('This session no longer exists')).toBeVisible();
  await button(page, 'Go to the live session').click();
  await expect(page.getByText('Waiting for telemetry')).toBeVisible();
});
