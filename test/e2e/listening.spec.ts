import { expect, expectAccessible, test } from './fixtures';

test('the waiting screen leads to the switch and to Compose lines with the real port', async ({ page, app }) => {
  test.skip(process.platform !== 'linux', 'Only Linux has container bridges');
  await page.getByRole('button', { name: 'Connect Docker or Podman' }).click();
  const section = page.getByRole('region', { name: 'Listening' });
  const { httpPort } = app.product;
  await expect(section.getByRole('group', { name: 'Endpoints' })).toContainText(`localhost:${httpPort}`);
  await section.getByRole('radio', { name: 'Docker Engine' }).click();
  await expect(section).toContainText(`http://host.docker.internal:${httpPort}`);
  await expect(section).toContainText('Turn on “Listen for containers” first');
  await expectAccessible(page);

  await section.getByRole('switch', { name: 'Listen for containers', checked: false }).press('Space');
  await expect(section).not.toContainText('Turn on');
  await section.getByRole('radio', { name: 'Podman', exact: true }).click();
  await page.reload();
  await expect(section.getByRole('switch')).toBeChecked();
  await expect(section).toContainText(`http://host.containers.internal:${httpPort}`);
});
