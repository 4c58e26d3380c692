import { setTimeout as delay } from 'node:timers/promises';
import { folderMb } from '../support/folder-size';
import type { Product } from '../support/product';
import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { elapsedMs, report, withProduct } from './measure';

const CAP_MB = 100;
const QUIET_MS = 10_000;

const setCap = (product: Product) => product.call('PUT', '/api/storage', { sizeCapMb: CAP_MB });

/** Reports the folder's size until it has not changed for a while after the load. */
async function watchFolder(name: string, product: Product, load: () => Promise<unknown>) {
  let [size, peak, changedAt] = [0, 0, 0];
  const timer = setInterval(() => {
    const now = folderMb(product.dataDir);
    if (now !== size) changedAt = performance.now();
    [size, peak] = [now, Math.max(peak, now)];
  }, 20).unref();
  await load();
  do await delay(1000);
  while (performance.now() - changedAt < QUIET_MS);
  clearInterval(timer);
  const { spans, logs, metricPoints } = (await product.status()).counts;
  report(`${name}: the folder's peak`, peak, 'MB');
  report(`${name}: settled`, size, 'MB');
  report(`${name}: kept`, spans + logs + metricPoints, 'items');
}

export async function benchSizeCap() {
  await withProduct(async (product) => {
    await setCap(product);
    await watchFolder('A flood of spans', product, async () => {
      const ms = await elapsedMs(() => ingest(product, 'traces', 3 * REQUESTS_PER_MILLION));
      report('A flood of spans: ingest', 3e9 / ms, 'spans/s');
    });
  });
  await withProduct(async (product) => {
    await setCap(product);
    await watchFolder('Bursts of all signals', product, async () => {
      for (let burst = 0; burst < 12; burst++) {
        for (const signal of ['traces', 'logs', 'metrics'] as const) await ingest(product, signal, 100);
        await delay(3000);
      }
    });
  });
  await withProduct(async (product) => {
    await ingest(product, 'traces', 2 * REQUESTS_PER_MILLION);
    report('The cap is lowered: before', folderMb(product.dataDir), 'MB');
    await watchFolder('The cap is lowered', product, () => setCap(product));
  });
}
