/** The pictures of the guides, each on the demo shop's traffic. */
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { Shop } from '../../electron/features/demo/shop/shop';
import { CLI, type Product } from '../../test/support/product';
import type { Scene } from './camera';

const STEP_SECONDS = 20;

/** Sends the shop's last minutes, or those steps of them that `keep` picks by their first second. */
async function sendShop(product: Product, seed: string, minutes: number, keep = (_second: number) => true) {
  const startMs = Date.now() - minutes * 60_000;
  const shop = new Shop(seed, startMs);
  for (let second = 0; second < minutes * 60; second += STEP_SECONDS) {
    const batches = shop.advanceTo(startMs + (second + STEP_SECONDS) * 1000);
    if (keep(second)) await product.send(...batches);
  }
}

/** Leaves two past sessions, which differ by the shop's restock job, and five minutes in the live one. */
export async function stockSessions(product: Product): Promise<void> {
  const { sessionId } = await product.status();
  await product.call('PATCH', `/api/sessions/${sessionId}`, { name: 'quiet shop' });
  await sendShop(product, 'quiet', 10, (second) => second % 120 === 40);
  await product.call('POST', '/api/sessions', { name: 'during restock' });
  await sendShop(product, 'restock', 10, (second) => second % 120 === 80);
  await product.call('POST', '/api/sessions', {});
  await product.setProcessor('traces', 'filter/health-checks', true);
  await sendShop(product, 'lamps', 5);
}

async function slowOrder(product: Product): Promise<string> {
  const q = 'name="shop.Catalog/ReserveStock" duration>500ms -status=error';
  return (await product.get('/api/traces', { q })).traces[0].traceId;
}

export const SHOP_PICTURES: Record<string, (scene: Scene) => Promise<void>> = {
  async pipeline({ page, open, save }) {
    await open('pipeline');
    await page.getByRole('group', { name: 'filter/health-checks' }).getByRole('button').first().click();
    await page.getByRole('region', { name: 'Step' }).getByText('GET /health').first().waitFor();
    await save('pipeline', 540);
  },

  async alerts({ product, page, open, save }) {
    const rules = [
      { name: 'Payments fail', signal: 'traces', q: 'service=payments status=error', threshold: 5 },
      { name: 'Shipping is silent', signal: 'traces', q: 'service=shipping', operator: '<', threshold: 1 },
      { name: 'Slow pages', signal: 'metrics', metric: 'http.server.request.duration', measure: 'p99', threshold: 3 },
    ];
    for (const rule of rules) await product.call('POST', '/api/alerts', { windowSeconds: 300, ...rule });
    await open('alerts');
    await page.getByRole('list', { name: 'Alert rules' }).getByText('Firing').first().waitFor();
    await save('alerts', 330);
    for (const { id } of (await product.get('/api/alerts')).alerts) await product.call('DELETE', `/api/alerts/${id}`);
  },

  async traces({ product, page, open, save }) {
    await open('traces', { q: 'name="POST /checkout"', sort: 'duration', trace: await slowOrder(product) });
    await page.getByText('Most time').waitFor();
    await save('traces');
  },

  async explain({ page, open, save }) {
    await open('traces', { q: 'name="POST /checkout"', explain: 'slow' });
    await page.getByRole('group', { name: 'Where the extra time went' }).waitFor();
    await save('explain', 620);
  },

  async explore({ page, open, save }) {
    await open('explore', { preset: 'endpoints' });
    await page.getByRole('option', { name: 'POST /checkout' }).waitFor();
    await save('explore', 620);
  },

  async logs({ page, open, save }) {
    await open('logs', { q: 'severity>=warn' });
    await page.getByRole('option', { name: 'GatewayException' }).first().click();
    await page.getByRole('button', { name: 'Go to span' }).waitFor();
    await save('logs', 540);
  },

  async metrics({ page, open, save }) {
    await open('metrics');
    await page.getByRole('treeitem', { name: 'rpc.server.call.duration' }).first().click();
    await page.getByRole('region', { name: 'Metric', exact: true }).locator('canvas').nth(1).waitFor();
    await save('metrics');
  },

  async sql({ page, open, save }) {
    await open('sql');
    await page.getByRole('button', { name: 'Slowest operations' }).click();
    await page.getByRole('listbox', { name: 'Result' }).waitFor();
    await save('sql');
  },

  async services({ page, open, save }) {
    await open('services');
    await page.getByRole('group', { name: 'Service map' }).getByText('payments').first().waitFor();
    await save('services');
  },

  async errors({ page, open, save }) {
    await open('errors');
    await page.getByRole('option', { name: /GatewayException/ }).click();
    await page.getByRole('group', { name: 'Stack trace' }).waitFor();
    await save('errors', 700);
  },

  async findings({ page, open, save }) {
    await open('findings');
    await page.getByRole('listbox', { name: 'Findings' }).getByRole('option').first().click();
    await page.getByRole('region', { name: 'Finding', exact: true }).waitFor();
    await save('findings', 620);
  },

  async sessions({ page, open, save }) {
    await open('sessions');
    await page.getByText('during restock').first().waitFor();
    await save('sessions', 330);
  },

  async compare({ product, page, open, save }) {
    const { sessions } = await product.get('/api/sessions');
    const idOf = (wanted: string) => sessions.find(({ name }: { name?: string }) => name === wanted).id;
    await open('compare', { before: idOf('quiet shop'), after: idOf('during restock') });
    await page.getByRole('table', { name: 'Operations' }).waitFor();
    await save('compare');
  },

  /** MCP has no view, so this sets a real answer as a terminal would. */
  async agents({ product, page, open, save }) {
    const agent = new Client({ name: 'pictures', version: '1' });
    const args = [CLI, 'mcp', '--data-dir', product.dataDir];
    await agent.connect(new StdioClientTransport({ command: process.execPath, args }));
    const traceId = await slowOrder(product);
    const { content } = await agent
      .callTool({ name: 'get_trace', arguments: { traceId } })
      .finally(() => agent.close());
    await open('sessions');
    await page.getByRole('contentinfo').waitFor();
    const text = `> get_trace ${traceId}\n\n${(content as { text: string }[])[0]!.text}`;
    const height = await page.evaluate((shown) => {
      const terminal = document.createElement('pre');
      terminal.style.cssText = 'margin: 0; padding: 28px; font-size: 14px; line-height: 1.6; white-space: pre-wrap';
      terminal.textContent = shown;
      document.body.replaceChildren(terminal);
      return terminal.offsetHeight;
    }, text);
    await save('agents', height);
  },
};
