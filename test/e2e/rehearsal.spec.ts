import { logs } from '../support/otlp-json';
import { expect, expectAccessible, goToView, test } from './fixtures';

const CONFIG = `receivers: {otlp: {protocols: {grpc: , http: }}, k8s_events: }
processors:
  k8sattributes: {extract: {labels: [{key: team}]}}
  resourcedetection: {detectors: [eks, ec2]}
exporters: {nop: }
service:
  pipelines:
    traces: {receivers: [otlp], processors: [resourcedetection], exporters: [nop]}
    logs/events: {receivers: [k8s_events], processors: [k8sattributes], exporters: [nop]}`;

test('a pipeline is fed from OTLP, and gets the attributes of the pod that the user describes', async ({
  page,
  app,
}) => {
  const lane = page.getByRole('region', { name: 'Pipeline logs/events' });
  const pane = page.getByRole('region', { name: 'Step' });
  const dialog = page.getByRole('dialog', { name: 'Describe the pod' });
  await app.product.call('PUT', '/api/config', { text: CONFIG, rehearse: true });
  await goToView(page, 'Pipeline');

  await page.getByRole('button', { name: 'Feed from OTLP' }).click();
  await expect(lane.getByRole('group', { name: 'otlp', exact: true })).toBeVisible();
  await lane.getByRole('button', { name: /k8sattributes.*Simulated/ }).click();
  await pane.getByRole('button', { name: 'Describe the pod' }).click();
  await dialog.getByLabel('Labels', { exact: true }).fill('team');
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('alert')).toContainText('"team" is not key=value');
  await expectAccessible(page);
  await dialog.getByLabel('Labels', { exact: true }).fill('team=payments, tier=web');
  await page.keyboard.press('Enter');
  await expect(dialog).toBeHidden();
  await expect(pane).toContainText('the pod that you describe');

  await app.send(logs([{ body: { stringValue: 'started' } }]));
  await pane.getByRole('button', { name: /changed.*started/ }).click();
  await expect(pane.getByRole('listitem')).toContainText(/simulated.*k8s\.pod\.labels\.team.*payments/);
  await expectAccessible(page);

  await lane.getByRole('button', { name: 'Stop feeding' }).click();
  await expect(lane.getByRole('group', { name: 'otlp', exact: true })).toBeHidden();
});
