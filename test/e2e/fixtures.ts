import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { startProduct, type Product, type ProductOptions } from '../support/product';

export { expect };

interface App {
  product: Product;
  grpcUrl: string;
  httpUrl: string;
  /** Sends an OTLP/JSON request of traces or logs. */
  send(request: object): Promise<void>;
  allowConsoleError(pattern: RegExp): void;
}

/** `app` starts the built product and opens it in `page`. Any error in the page's console fails the test. */
export const test = base.extend<{ app: App; productOptions: ProductOptions }>({
  productOptions: [{}, { option: true }],
  app: async ({ page, productOptions }, use) => {
    const errors: string[] = [];
    const allowed: RegExp[] = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(String(error.stack)));

    const product = await startProduct(productOptions);
    try {
      await page.goto(product.uiUrl);
      await expect(page.getByRole('contentinfo')).toContainText('stored');
      await use({
        product,
        grpcUrl: `http://127.0.0.1:${product.grpcPort}`,
        httpUrl: product.otlpOrigin,
        async send(request) {
          const answer = await product.post('resourceSpans' in request ? 'traces' : 'logs', JSON.stringify(request));
          expect(answer.status, await answer.text()).toBe(200);
        },
        allowConsoleError: (pattern) => allowed.push(pattern),
      });
      expect(errors.filter((error) => !allowed.some((pattern) => pattern.test(error)))).toEqual([]);
    } finally {
      await product.stop();
    }
  },
});

export const rowsOf = (page: Page, list: string) => page.getByRole('listbox', { name: list }).getByRole('option');

/** The sidebar's entry for each view that is a tab of another. */
const SECTION_OF: Record<string, string> = {
  Errors: 'Problems',
  Findings: 'Problems',
  Compare: 'Sessions',
  SQL: 'Explore',
  PromQL: 'Metrics',
  Replay: 'Pipeline',
};

export async function goToView(page: Page, name: string) {
  const linkIn = (navigation: string, label: string) =>
    page.getByRole('navigation', { name: navigation }).getByRole('link', { name: label });
  const section = SECTION_OF[name];
  await linkIn('Views', section ?? name).click();
  if (section) await linkIn(section, name).click();
}

export async function search(page: Page, q: string) {
  await page.getByRole('searchbox', { name: 'Search', exact: true }).fill(q);
  await page.keyboard.press('Enter');
}

export async function expectAccessible(page: Page) {
  // The page has no frames, so axe needs no second tab to join their results in. Only violations need their details.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
  const { violations } = await axe.analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`))).toEqual(
    [],
  );
}

/** What a drag of this file carries. */
export const draggedFile = (page: Page, name: string, text: string) =>
  page.evaluateHandle(
    `{ const data = new DataTransfer(); data.items.add(new File(${JSON.stringify([text])}, '${name}')); data }`,
  );
