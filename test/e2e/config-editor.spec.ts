import { span, traces } from '../support/telemetry';
import { draggedFile, expect, expectAccessible, goToView, test } from './fixtures';

test('the editor completes a statement, and shows its effect as it is typed', async ({ page, app }) => {
  const editor = page.getByRole('textbox', { name: 'Config YAML' });
  const effect = page.getByRole('group', { name: 'Effect of this line' });
  const offer = (label: string) => page.getByRole('option').filter({ has: page.getByText(label, { exact: true }) });
  async function complete(typed: string, label: string) {
    await page.keyboard.type(typed);
    await offer(label).click();
  }
  await app.product.send(traces([span({ name: 'pay', attrs: { 'http.route': '/pay' } }), span({ name: 'ping' })]));
  await goToView(page, 'Pipeline');
  await page.getByRole('radio', { name: 'YAML' }).click();
  await editor.press('ControlOrMeta+a');
  await page.keyboard.insertText(`kind: ConfigMap
data:
  relay: |
    receivers: {otlp: {protocols: {http: }}}
    service: {pipelines: {traces: {receivers: [otlp], processors: [transform], exporters: [viewer]}}}
    processors:
      `);

  await complete('transf', 'transform');
  await page.keyboard.insertText('\n        ');
  await complete('trace_s', 'trace_statements');
  await page.keyboard.insertText('\n          - ');
  await page.keyboard.type('se');
  await expect(offer('set')).toContainText('(target, value)');
  await expectAccessible(page);
  await offer('set').click();
  await complete('span.na', 'span.name');
  await expect(effect).toContainText('lacks its argument value');
  await complete(', span.attr', 'span.attributes');
  await complete('["', 'http.route');
  await page.keyboard.press('End');
  await page.keyboard.insertText(' where span.name == "pay"');
  await expect(editor).toContainText('- set(span.name, span.attributes["http.route"]) where span.name == "pay"');
  await expect(effect).toContainText('Changes 1 of 2 spans');
  await expect(effect.getByRole('insertion')).toHaveText('+name /pay');
  await expectAccessible(page);

  await page.keyboard.insertText(' and false');
  await expect(effect).toContainText('None of the 2 spans matched');
  await page.keyboard.press('ControlOrMeta+Home');
  await expect(effect).toBeHidden();
});

test('a dropped JSON file opens as a config if it is a manifest, and is imported if it is telemetry', async ({
  page,
  app,
}) => {
  const drop = async (name: string, text: string) =>
    page.dispatchEvent('body', 'drop', { dataTransfer: await draggedFile(page, name, text) });
  const config = {
    receivers: { nop: {} },
    exporters: { nop: {} },
    service: { pipelines: { logs: { receivers: ['nop'], exporters: ['nop'] } } },
  };
  await drop(
    'agent.json',
    JSON.stringify({ apiVersion: 'v1', kind: 'ConfigMap', data: { relay: JSON.stringify(config) } }),
  );
  await expect(page.getByRole('heading', { name: 'agent.json' })).toBeVisible();
  await expect(page.getByRole('button', { name: 'Apply' })).toBeEnabled();

  await drop(
    'logs.json',
    JSON.stringify({ resourceLogs: [{ scopeLogs: [{ logRecords: [{ body: { stringValue: 'kind' } }] }] }] }),
  );
  await expect.poll(async () => (await app.product.get('/api/sessions')).sessions.length).toBe(2);
});
