import { readFile } from 'node:fs/promises';
import { expect, expectAccessible, goToView, rowsOf, search, test } from './fixtures';

const input = async (name: string) =>
  JSON.parse(await readFile(new URL(`../fixtures/inputs/${name}`, import.meta.url), 'utf8'));

test('an empty search leads on, and inner values can be filtered by', async ({ page, app }) => {
  const box = page.getByRole('searchbox');
  const offers = page.getByRole('list', { name: 'Searches with results' });
  await app.send(await input('search-spans.json'));
  await app.send(await input('map-body-logs.json'));
  await goToView(page, 'Traces');

  await test.step('a slip is mended in one click', async () => {
    await search(page, 'service=glase status=unset');
    await expect(page.getByText('service=glase finds no traces.')).toBeVisible();
    await expectAccessible(page);
    await offers.getByRole('button', { name: /Did you mean/ }).click();
    await expect(box).toHaveValue('service=glaze status=unset');
    await expect(rowsOf(page, 'Traces')).toHaveCount(1);
  });

  await test.step("another signal's hits are offered, and a body's field has a filter but no Drop", async () => {
    await search(page, 'mixed');
    await offers.getByRole('button', { name: 'Search the logs' }).click();
    await rowsOf(page, 'Logs').click();
    await page.getByRole('group', { name: 'Body', exact: true }).getByRole('button', { name: 'north' }).click();
    await expect(page.getByRole('menuitem', { name: 'Exclude this' })).toBeVisible();
    await expect(page.getByRole('menuitem', { name: /Drop/ })).toHaveCount(0);
    await page.getByRole('menuitem', { name: 'Filter by this' }).click();
    await expect(box).toHaveValue('mixed body.shop.room=north');
    await expect(rowsOf(page, 'Logs')).toHaveCount(1);
  });

  await test.step('an id with 0x opens its trace', async () => {
    await search(page, '0xa1b2c3d4e5f60718293a4b5c6d7e001e');
    await expect(page).toHaveURL(/trace=a1b2c3d4e5f60718293a4b5c6d7e001e/);
  });
});
