/** Runs the app of docs/getting-started.md as that page gives it, under the official instrumentation. */
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { installExpress } from '../../test/apps/install';
import { serve } from '../../test/apps/servers';
import { spawnCli } from '../../test/support/product';
import type { Scene } from './camera';

export async function tutorialPicture({ product, page, open, save }: Scene): Promise<void> {
  const server = await installExpress();
  const tutorial = await readFile(new URL('../../docs/getting-started.md', import.meta.url), 'utf8');
  const app = join(dirname(server), 'bookshop.cjs');
  await writeFile(app, /```js\n(.*?)```/s.exec(tutorial)![1]!);

  const { origin, stop: freePort } = await serve(() => {});
  freePort();
  const { child, exited } = spawnCli(
    ['exec', '--data-dir', product.dataDir, '--service', 'bookshop', '--instrument', '--', process.execPath, app],
    {
      PORT: new URL(origin).port,
      OTEL_NODE_RESOURCE_DETECTORS: 'env',
      OTEL_NODE_ENABLED_INSTRUMENTATIONS: 'http,express,undici',
    },
  );
  try {
    await Promise.race([once(child.stdout, 'data'), exited]);
    for (let i = 0; i < 10; i++) await (await fetch(`${origin}/shelf`)).text();
    await open('traces');
    await page.getByRole('option', { name: 'GET /shelf' }).nth(8).waitFor();
    await page.getByRole('option', { name: 'GET /shelf' }).nth(2).click();
    await page.getByText('Most time').waitFor();
    await save('getting-started');
  } finally {
    child.kill();
    await exited;
  }
}
