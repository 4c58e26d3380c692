import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { traces } from '../support/otlp-json';
import { test as base, expect, rowsOf } from './fixtures';

const test = base.extend<{ takenPort: number }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  takenPort: async ({}, use) => {
    const squatter = createServer().listen(0, '127.0.0.1');
    await once(squatter, 'listening');
    await use((squatter.address() as AddressInfo).port);
    squatter.close();
  },
  // Unlike `serve`, the bare command opens in spite of a taken port. With no display it opens no window.
  productOptions: ({ takenPort }, use) =>
    use({
      command: [],
      args: ['--http-port', String(takenPort)],
      env: { DISPLAY: '', WAYLAND_DISPLAY: '', SSH_CONNECTION: 'test' },
    }),
});

test('a taken port is named, and the one on offer works', async ({ page, app, takenPort }) => {
  await expect(page.getByRole('alert')).toContainText(new RegExp(`${takenPort}.*--http-port`));
  const offer = page.getByRole('button', { name: /Use port \d+/ });
  app.product.httpPort = Number((await offer.innerText()).replace(/\D/g, ''));
  await offer.click();
  await expect(page.getByRole('alert')).toBeHidden();
  await app.send(traces([{ name: 'moved' }]));
  await expect(rowsOf(page, 'Traces')).toHaveText([/moved/]);
});
