/** Serves the browser app, with /api passed on to a backend as a dev server would, and opens it in Chromium. */
import { chromium } from '@playwright/test';
import { browserLaunchOptions } from '../support/browser';
import type { Product } from '../support/product';
import { installPage } from './install';
import { serve, type ServerApp } from './servers';

export type PageApp = Awaited<ReturnType<typeof openPage>>;

export async function openPage(spanlight: Product, backend: ServerApp) {
  const { html, script } = await installPage();
  const browser = await chromium.launch({ ...(await browserLaunchOptions()), handleSIGINT: false });
  const site = await serve(({ url = '', headers: { traceparent } }, response) => {
    const send = (type: string, body: string, status = 200) =>
      response.writeHead(status, { 'content-type': type }).end(body);
    if (url === '/page.js') send('text/javascript', script);
    else if (!url.startsWith('/api/')) send('text/html', html);
    else {
      backend.request(url.slice('/api'.length), traceparent ? { traceparent: String(traceparent) } : {}).then(
        ({ body, status }) => send('application/json', body, status),
        (error) => send('text/plain', String(error), 502),
      );
    }
  });
  const page = await browser.newPage();
  const requestedUrls: string[] = [];
  page.on('request', (request) => requestedUrls.push(request.url()));
  await page.goto(`${site.origin}/?otlp=${spanlight.otlpOrigin}`);

  return {
    requestedUrls,

    /** Resolves to what the page then shows. */
    async click(button: string) {
      await page.locator(`#${button}`).click();
      return page.locator('output:not(:empty)').innerText();
    },

    async stop() {
      await browser.close();
      site.stop();
    },
  };
}
