/** What an open view costs while a little traffic goes on. `REFRESH_MILLIONS` makes the larger session smaller. */
import { setTimeout as delay } from 'node:timers/promises';
import type { Product } from '../support/product';
import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { elapsedMs, percentile, report, residentMb, withProduct } from './measure';
import { httpSender } from './senders';
import { oneSpanRequests } from './small-requests';

const VIEWS = {
  'the list': '/api/traces',
  'the plot': '/api/traces/plot',
  'the service map': '/api/services',
  findings: '/api/findings',
};
const REFRESHES = 9;
const PAUSE_BETWEEN_SPANS_MS = 5;

/** The times to the acknowledgements of single spans that are sent meanwhile. */
async function acknowledgementsDuring(product: Product, work: () => Promise<void>) {
  const sender = httpSender(product.httpPort);
  const times: number[] = [];
  let isWorking = true;
  const working = work().finally(() => (isWorking = false));
  while (isWorking) {
    const request = oneSpanRequests(1)();
    times.push(await elapsedMs(() => sender.send('traces', request)));
    await delay(PAUSE_BETWEEN_SPANS_MS);
  }
  sender.close();
  await working;
  return times;
}

async function refreshes(product: Product, size: string) {
  const medians: number[] = [];
  for (const [view, path] of Object.entries(VIEWS)) {
    const times: number[] = [];
    const acknowledgements = await acknowledgementsDuring(product, async () => {
      report(`${size}: ${view}, when opened`, await elapsedMs(() => product.get(path)), 'ms');
      report(`${size}: ${view}, the next read`, await elapsedMs(() => product.get(path)), 'ms');
      for (let round = 0; round < REFRESHES; round++) {
        await ingest(product, 'traces', 1);
        times.push(await elapsedMs(() => product.get(path)));
      }
    });
    medians.push(percentile(times, 0.5));
    report(`${size}: ${view}, a refresh`, medians.at(-1)!, 'ms');
    report(`${size}: ${view}, p99 of acknowledgements`, percentile(acknowledgements, 0.99), 'ms');
  }
  report(`${size}: memory after those`, residentMb(product.pid), 'MB');
  return medians;
}

export function benchRefresh() {
  const millions = Number(process.env.REFRESH_MILLIONS ?? 10);
  return withProduct(async (product) => {
    await ingest(product, 'traces', REQUESTS_PER_MILLION);
    const small = await refreshes(product, 'A million spans');
    await ingest(product, 'traces', (millions - 1) * REQUESTS_PER_MILLION);
    const large = await refreshes(product, `${millions} million spans`);
    Object.keys(VIEWS).forEach((view, index) =>
      report(`${millions} million against one: ${view}`, large[index]! / small[index]!, '×'),
    );
  });
}
