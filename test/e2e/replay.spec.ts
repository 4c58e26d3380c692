import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { span, traces } from '../support/telemetry';
import { draggedFile, expect, expectAccessible, goToView, rowsOf, test } from './fixtures';

const CLUSTER = readFileSync(join(import.meta.dirname, '../fixtures/manifests/cluster.yaml'), 'utf8');

async function drop(page: Page, name: string, text: string) {
  await page.dispatchEvent('body', 'drop', { dataTransfer: await draggedFile(page, name, text) });
}

test('a dropped manifest shows what it would drop and send of a captured session', async ({ page, app }) => {
  const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
  const section = (name: string) => page.getByRole('group', { name, exact: true });
  const probes = [1, 2, 3].map(() => span({ name: 'GET /healthz' }));
  await app.product.send(
    traces([...probes, span({ name: 'pay', attrs: { 'db.password': 'hunter2' } })], { 'service.name': 'shop' }),
  );

  await test.step('the user picks one of its configs, and the editor has it as it is kept', async () => {
    await drop(page, 'cluster.yaml', CLUSTER);
    await expect(page.getByRole('dialog')).toContainText('cluster.yaml holds 2 Collector configs');
    await button(/ConfigMap\/otel-agent\/relay/).click();
    await expect(page.getByRole('region', { name: 'Config', exact: true })).toContainText('kind: Namespace');
    await expect(button('Apply')).toBeEnabled();
  });

  await test.step('the report', async () => {
    await goToView(page, 'Sessions');
    await button('Replay Live session').click();
    await expect(button('Through: In the editor: cluster.yaml (otel-agent)')).toBeVisible();
    await button('Replay').click();
    await expect(section('Would be sent').getByRole('row').last()).toContainText(/otlp\/vendor traces\s*4 → 1 −75%/);
    await expect(section('Dropped')).toContainText(/3\s*name == "GET \/healthz"/);
    await expect(section('Rules that never matched').getByRole('listitem')).toHaveText([/GET \/readyz/]);
    await expect(section('Secrets that would still leave')).toContainText('shop sends a password in db.password');
    await expect(page.getByRole('main')).not.toContainText('hunter2');
    await expectAccessible(page);
  });

  await test.step('another config of the manifest is compared with it', async () => {
    await drop(page, 'cluster.yaml', CLUSTER);
    await button(/OpenTelemetryCollector\/gateway/).click();
    await button('Compare with: Nothing').click();
    await page.getByRole('menuitem', { name: 'In the editor' }).click();
    await button('Replay').click();
    await expect(page.getByRole('table', { name: 'Comparison' })).toContainText('4 → 1');
    await expect(section('Changed')).toContainText('attributes["db.password"] removed');
    await expect(section('Secrets that would still leave')).toContainText('None was found');
    await page.getByRole('radio', { name: 'cluster.yaml (otel-agent)' }).click();
    await page.reload();
    await button('Open what came out').click();
    await expect(rowsOf(page, 'Traces')).toHaveText([/pay/]);
  });

  await test.step('files and a pasted record are replayed too', async () => {
    await goToView(page, 'Replay');
    await drop(page, 'spans.jsonl', (await app.product.exportedLines()).join('\n'));
    await button('Replay').click();
    await expect(page.getByRole('heading', { name: '4 spans through the running config' })).toBeVisible();
    await page.getByRole('radio', { name: 'Paste' }).click();
    await page.getByRole('textbox', { name: 'Record' }).fill('signed in');
    await button('Replay').click();
    await expect(page.getByRole('heading', { name: '1 log record through the running config' })).toBeVisible();
  });
});

test.describe('with a manifest running', () => {
  const path = join(import.meta.dirname, '../fixtures/manifests/cluster.yaml');
  test.use({ productOptions: { args: ['--rehearse', '--config', `${path}#gateway`] } });

  test('a form adds to its config, and not to the manifest', async ({ page, app }) => {
    await goToView(page, 'Pipeline');
    await page.getByRole('button', { name: 'Add', exact: true }).click();
    await page.getByRole('menuitem', { name: 'Sample' }).click();
    await expect(page.getByRole('dialog')).toContainText('Your manifest stays as it is');
    await page.getByRole('button', { name: 'Add to the config' }).click();
    await expect(page.getByRole('dialog')).toBeHidden();
    const { pipelines } = await app.product.get('/api/pipelines');
    expect(pipelines[0].processors.map(({ id }) => id)).toEqual(['attributes/scrub', expect.stringContaining('sampl')]);
    expect(readFileSync(path, 'utf8')).toBe(CLUSTER);
  });
});
