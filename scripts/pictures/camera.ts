/** Opens the built product in a browser, and saves what it shows to docs/images. */
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from '@playwright/test';
import { startProduct, type Product } from '../../test/support/product';

const VIEWPORT = { width: 1440, height: 840 };

export interface Scene {
  product: Product;
  page: Page;
  /** Goes to a view, with the state that its URL holds. */
  open(view: string, params?: Record<string, string>): Promise<void>;
  /** Saves the page down to `height`, or else to the status line, whose ports differ in each run. */
  save(name: string, height?: number): Promise<void>;
}

export async function withScene(browser: Browser, act: (scene: Scene) => Promise<void>): Promise<void> {
  const product = await startProduct();
  try {
    const page = await browser.newPage({ viewport: VIEWPORT, colorScheme: 'dark', locale: 'en-US', timezoneId: 'UTC' });
    page.setDefaultTimeout(90_000);
    await page.goto(product.uiUrl);
    await act({
      product,
      page,
      async open(view, params = {}) {
        await page.goto(`${product.origin}/${view}?${new URLSearchParams(params)}`);
      },
      async save(name, height) {
        await page.mouse.move(0, 0);
        // Charts and graphs lay themselves out after their data has come.
        await page.waitForTimeout(1200);
        height ??= (await page.getByRole('contentinfo').boundingBox())!.y;
        const path = fileURLToPath(new URL(`../../docs/images/${name}.png`, import.meta.url));
        await page.screenshot({ path, clip: { x: 0, y: 0, width: VIEWPORT.width, height }, animations: 'disabled' });
        console.log(`docs/images/${name}.png`);
      },
    });
    await page.close();
  } finally {
    await product.stop();
  }
}
