import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { traces } from '../support/otlp-json';
import { expect, rowsOf, test } from './fixtures';

// Neither a URL nor a header can hold it as it is.
test.use({ productOptions: { env: { SPANLIGHT_TOKEN: 'tōkèn-of-the-test &=+' } } });

test('nothing that another server on this machine receives opens the API', async ({ page, context, app }) => {
  const { origin, uiUrl } = app.product;
  const received: Pick<IncomingMessage, 'url' | 'headers'>[] = [];
  const other = createServer(({ url, headers }, response) => {
    received.push({ url, headers });
    response.writeHead(200, { 'content-type': 'text/html' }).end('<title>Another dev server</title>');
  }).listen(0, '127.0.0.1');
  await once(other, 'listening');
  const otherOrigin = `http://127.0.0.1:${(other.address() as AddressInfo).port}`;
  try {
    // As an earlier release left it.
    const value = new URL(uiUrl).search.replace('?token=', '');
    await context.addCookies([{ name: `spanlight_${new URL(origin).port}`, value, url: origin, httpOnly: true }]);
    await page.goto(uiUrl);
    await expect(page.getByRole('contentinfo')).toContainText('stored');
    await page.evaluate(`location.assign('${otherOrigin}/from-a-link')`);
    await page.waitForURL(`${otherOrigin}/from-a-link`);
    await page.evaluate(`fetch('/from-its-script', { credentials: 'include' }).then(() => undefined)`);
    const readable = await page.evaluate('[document.cookie, document.referrer, localStorage.length, window.name]');
    expect(readable).toEqual(['', '', 0, '']);

    expect(received.map(({ url }) => url)).toEqual(expect.arrayContaining(['/from-a-link', '/from-its-script']));
    expect(JSON.stringify(received)).not.toContain('of-the-test');
    for (const { headers } of received) {
      const { host: _host, origin: _origin, ...replayed } = headers as Record<string, string>;
      expect((await fetch(`${origin}/api/status`, { headers: replayed })).status).toBe(401);
    }
    expect(await context.cookies()).toEqual([]);
  } finally {
    other.close().closeAllConnections();
  }
});

test('one visit to the printed URL signs in every tab, and a stale link signs none out', async ({ browser, app }) => {
  const { origin, uiUrl } = app.product;
  await app.send(traces([{ name: 'checkout' }, { name: 'refund', trace: 2 }]));
  const context = await browser.newContext();
  try {
    const [early, page] = [await context.newPage(), await context.newPage()];
    await early.goto(origin);
    await expect(early.getByRole('alert').filter({ hasText: 'Not signed in' })).toBeVisible();

    await page.goto(uiUrl.replace('/?', '/traces?q=refund&'));
    await expect(rowsOf(page, 'Traces')).toHaveText([/refund/]);
    await expect(page).toHaveURL(`${origin}/traces?q=refund`);
    await expect(rowsOf(early, 'Traces')).toHaveCount(2);
    await early.close();

    await page.goto(`${origin}/traces?q=checkout&token=stale`);
    await page.reload();
    await expect(rowsOf(page, 'Traces')).toHaveText([/checkout/]);
  } finally {
    await context.close();
  }
});
