import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { logs, traces } from '../support/otlp-json';
import { traceId } from '../support/telemetry';
import { expect, expectAccessible, goToView, rowsOf, test } from './fixtures';

const text = (key: string, stringValue: string) => ({ key, value: { stringValue } });
const lane = (page: Page, id: string) => page.getByRole('region', { name: `Pipeline ${id}`, exact: true }).first();
const step = (page: Page, pipeline: string, id: string) =>
  lane(page, pipeline).getByRole('group', { name: id, exact: true });
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

/** Three traces of one span, numbered from `first`: a health check, a ping and a payment. */
const traffic = (first: number) =>
  traces([
    { trace: first, name: 'health', attributes: [text('http.route', '/health')] },
    { trace: first + 1, name: 'ping' },
    { trace: first + 2, name: 'pay', attributes: [text('user.email', 'a@example.com')] },
  ]);

async function retype(page: Page, yaml: string) {
  await page.getByRole('textbox', { name: 'Config YAML' }).press('ControlOrMeta+a');
  await page.keyboard.insertText(yaml);
}

test('a config is edited, previewed, applied and toggled', async ({ page, app }) => {
  const preview = page.getByRole('group', { name: 'Preview' });
  const pane = page.getByRole('region', { name: 'Step' });
  const filter = step(page, 'traces', 'filter/pings');
  const config = (key: string) => `receivers: {otlp: {protocols: {grpc: , http: }}}
processors:
  filter/pings:
    ${key}: {span: ['name == "ping"']}
  attributes: {actions: [{action: delete, key: user.email}]}
exporters: {viewer: }
service: {pipelines: {traces: {receivers: [otlp], processors: [filter/pings, attributes], exporters: [viewer]}}}`;
  await app.send(traffic(1));
  await goToView(page, 'Pipeline');

  await test.step('an error is shown at its line, and holds Apply back', async () => {
    await page.getByRole('radio', { name: 'YAML' }).click();
    await expect(page.getByRole('textbox', { name: 'Effective config' })).toContainText('receivers:');
    await retype(page, config('tracez'));
    await expect(page.getByRole('list', { name: 'Problems' })).toContainText(/tracez.*line 4/);
    await expect(page.locator('.cm-lintRange-error').first()).toContainText('tracez');
    await expect(button(page, 'Apply')).toBeDisabled();
    await expectAccessible(page);
  });

  await test.step('an unset variable is named beside the error that it causes', async () => {
    await retype(page, `${config('traces')}\nextensions: {bearertokenauth: {token: '\${env:SPANLIGHT_TEST_UNSET}'}}`);
    await expect(page.getByRole('list', { name: 'Problems' }).getByRole('listitem')).toHaveText([
      /needs token.*line 8/,
      /SPANLIGHT_TEST_UNSET is not set.*line 8/,
    ]);
  });

  await test.step('the mended text is previewed, and runs only once applied', async () => {
    await retype(page, config('traces'));
    await expect(preview).toContainText('Drops 1 of 3 spans, changes 1');
    await expect(preview.getByRole('deletion')).toContainText('a@example.com');
    await expect(page.getByText('Removes the pipelines')).toContainText(/metrics, logs/);
    expect((await app.product.get('/api/config')).isEdited).toBe(false);
    await button(page, 'Apply').click();
    await expect(filter).toContainText(/0 in\s*0 out/);
    await app.send(traffic(11));
    await expect(filter).toContainText(/3 in\s*2 out\s*1 dropped/);
    await expect(step(page, 'traces', 'otlp')).toContainText('3 accepted');
    await expect(step(page, 'traces', 'viewer')).toContainText('2 sent');
    await expect(page.getByText('Counted since the config was last loaded')).toBeVisible();
    await expect(lane(page, 'traces')).toContainText(/\d\/s/);
  });

  await test.step('from the keyboard, a processor shows what it did and what its switch would do', async () => {
    await step(page, 'traces', 'otlp').getByRole('button').focus();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await expect(pane.getByRole('listitem')).toHaveText(/dropped\s*ping.*name == "ping"/);
    await pane.getByRole('button', { name: 'Preview switching off' }).press('Enter');
    await expect(preview).toContainText('Brings back 2 of 6 spans');
    await expectAccessible(page);
    await filter.getByRole('switch').press('Space');
    await expect(filter.getByRole('switch')).not.toBeChecked();
    await app.send(traffic(21));
    await expect(filter).toContainText(/6 in\s*5 out/);
  });

  await test.step('the step that dropped a trace is named', async () => {
    const journey = page.getByRole('region', { name: 'Trace journey' });
    await page.goto(`${app.product.origin}/pipeline?trace=${traceId(12)}`);
    await expect(journey).toContainText('filter/pings dropped its only span.');
    await journey.getByRole('textbox').fill(`00-${traceId(22)}-00f067aa0ba902b7-01`);
    await expect(journey).toContainText('The exporters got its only span.');
    await journey.getByRole('textbox').fill(traceId(999));
    await expect(journey).toContainText('No pipeline has seen it lately');
  });

  await test.step('discarding the edit brings the default config back', async () => {
    await button(page, 'Discard edit…').click();
    await button(page, 'Discard').click();
    await expect(step(page, 'traces', 'filter/health-checks')).toBeVisible();
  });
});

test('an edit of a routing table is previewed in the pipelines behind it', async ({ page, app }) => {
  const config = (name: string) => `receivers: {otlp: {protocols: {grpc: , http: }}}
connectors:
  routing:
    default_pipelines: [traces/rest]
    table:
      - {condition: 'span.name == "${name}"', pipelines: [traces/audit]}
exporters: {viewer: , nop: }
service:
  pipelines:
    traces/in: {receivers: [otlp], exporters: [routing]}
    traces/audit: {receivers: [routing], exporters: [nop]}
    traces/rest: {receivers: [routing], exporters: [viewer]}`;
  await app.product.call('PUT', '/api/config', { text: config('refund') });
  await app.send(traffic(1));
  await goToView(page, 'Pipeline');
  await page.getByRole('radio', { name: 'YAML' }).click();
  await retype(page, config('pay'));
  const preview = page.getByRole('group', { name: 'Preview' });
  await expect(preview).toContainText(/Gains 1 of 1 span\s*traces\/audit/);
  await expect(preview).toContainText(/Loses 1 of 3 spans\s*traces\/rest.*pay.*would send it to traces\/audit/);
});

test('a value in a detail pane leads to a form that masks it, or drops its like', async ({ page, app }) => {
  const dialog = page.getByRole('dialog');
  const signIn = (ms: number, user: string) => logs([{ text: 'signed in', ms, attributes: [text('user', user)] }]);
  async function choose(value: string, entry: string) {
    await button(page, value).click();
    await page.getByRole('menuitem', { name: entry }).click();
  }
  await app.send(signIn(0, 'ada'));
  await goToView(page, 'Logs');
  await rowsOf(page, 'Logs').first().click();

  await choose('ada', 'Drop logs like this…');
  await expect(dialog).toContainText('Drops 1 of 1 log record');
  await dialog.getByRole('radio', { name: 'Matches a regex' }).click();
  await dialog.getByRole('textbox', { name: 'Value' }).fill('(');
  await expect(dialog.getByRole('alert')).toContainText('missing closing )');
  await expect(button(page, 'Add to the config')).toBeDisabled();
  await button(page, 'Cancel').click();

  await choose('ada', 'Mask this attribute…');
  await expect(dialog.getByRole('insertion')).toContainText('"****"');
  await expectAccessible(page);
  await button(page, 'Add to the config').click();
  await expect(dialog).toBeHidden();
  await app.send(signIn(1, 'grace'));
  const stored = (await app.product.exportedLines()).join();
  expect(stored).toContain('****');
  expect(stored).not.toContain('grace');
});

test('an item of an array leads to a mask for its attribute', async ({ page, app }) => {
  const key = 'http.request.header.authorization';
  const attributes = [{ key, value: { arrayValue: { values: [{ stringValue: 'Bearer abc' }] } } }];
  await app.send(logs([{ text: 'signed in', attributes }]));
  await goToView(page, 'Logs');
  await rowsOf(page, 'Logs').first().click();
  await button(page, 'Bearer abc').click();
  await page.getByRole('menuitem', { name: 'Mask this attribute…' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('textbox', { name: 'Key' })).toHaveValue(key);
  await dialog.getByRole('textbox', { name: 'Pattern' }).fill('abc');
  await expect(dialog.getByRole('insertion')).toContainText('Bearer ****');
});

test('an opened file is rehearsed, and leaving the rehearsal asks first', async ({ page, app }) => {
  const written = join(app.product.dataDir, 'exported.json');
  const yaml = `receivers: {otlp: {protocols: {grpc: , http: }}}
connectors: {forward: }
exporters: {debug: {verbosity: detailed}, file: {path: ${JSON.stringify(written)}}}
service:
  pipelines:
    traces/in: {receivers: [otlp], exporters: [forward]}
    traces/out: {receivers: [forward], exporters: [debug, file]}`;
  await goToView(page, 'Pipeline');
  await page
    .getByLabel('Config file')
    .setInputFiles({ name: 'team.yaml', mimeType: 'text/yaml', buffer: Buffer.from(yaml) });
  await page.getByRole('switch', { name: 'Rehearse' }).click();
  await button(page, 'Cancel').click();
  await expect(page.getByRole('switch', { name: 'Rehearse' })).toBeChecked();
  await button(page, 'Apply').click();

  const file = step(page, 'traces/out', 'file');
  await expect(file).toContainText('stand-in');
  await app.send(traffic(1));
  await expect(file).toContainText('3 sent');
  await expect(page.locator('.graph-edge')).toHaveText(/\d\/s/);
  await step(page, 'traces/out', 'debug').getByRole('button').click();
  await expect(page.getByRole('group', { name: 'Output' })).toContainText('a@example.com');

  await page.getByRole('button', { name: /^Rehearsal/ }).click();
  await expect(page.getByRole('region', { name: 'Rehearsal' })).toContainText(/file\s*Only counts/);
  await page.emulateMedia({ colorScheme: 'dark' });
  await expectAccessible(page);
  await button(page, 'Leave rehearsal…').click();
  await expect(page.getByRole('dialog')).toContainText('send your telemetry');
  expect(existsSync(written)).toBe(false);
  await button(page, 'Leave rehearsal').click();
  await expect(file).not.toContainText('stand-in');
  await app.send(traffic(11));
  await expect.poll(() => existsSync(written)).toBe(true);
});

test('a rehearsed exporter shows what its vendor would receive, and what is lost', async ({ page, app }) => {
  const yaml = `receivers: {otlp: {protocols: {grpc: , http: }}}
exporters: {awsxray: {indexed_attributes: [user.email]}}
service: {pipelines: {traces: {receivers: [otlp], exporters: [awsxray]}}}`;
  await app.product.call('PUT', '/api/config', { text: yaml, rehearse: true });
  await goToView(page, 'Pipeline');
  await step(page, 'traces', 'awsxray').getByRole('button').first().click();
  const preview = page.getByRole('group', { name: 'What the vendor would receive' });
  await expect(preview).toContainText('Nothing has reached this exporter yet');
  await app.send(traffic(1));
  await expect(preview).toContainText(/"annotations": \{\s*"user.email": "a@example.com"/);
  await expect(preview.getByRole('listitem').filter({ hasText: 'renamed' })).toContainText([
    '→ annotations.user.email',
  ]);
  await expectAccessible(page);
  await button(page, 'Older item').click();
  await expect(preview).toContainText('2 of 3');
  await expect(preview).not.toContainText('user.email');
});

test('Clear takes the values that a processor masked off the screen', async ({ page, app }) => {
  const yaml = `receivers: {otlp: {protocols: {grpc: , http: }}}
processors: {attributes: {actions: [{action: delete, key: user.email}]}}
exporters: {viewer: }
service: {pipelines: {traces: {receivers: [otlp], processors: [attributes], exporters: [viewer]}}}`;
  await app.product.call('PUT', '/api/config', { text: yaml });
  await app.send(traffic(1));
  await goToView(page, 'Pipeline');
  await step(page, 'traces', 'attributes').getByRole('button').first().click();
  const pane = page.getByRole('region', { name: 'Step' });
  await expect(pane).toContainText('a@example.com');
  await button(page, 'Clear session').click();
  await button(page, 'Clear').click();
  await expect(pane).toBeHidden();
  await step(page, 'traces', 'attributes').getByRole('button').first().click();
  await expect(pane).toContainText('Nothing has come through yet');
});
