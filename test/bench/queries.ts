import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Product } from '../support/product';
import { span, traces } from '../support/telemetry';
import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { elapsedMs, medianMs, report, residentMb, withProduct } from './measure';

/** A key with few values, a unique one, a comparison, a word that is nowhere and one that is everywhere. */
const SEARCHES = ['', 'http.route=/api/r7', 'request.id=none', 'http.response.status_code>=500', 'timeout', 'internal'];

/** The last is what the view asks for, with its chart. */
const GROUPINGS = ['by=http.route', 'by=service&by=peer.zone', 'by=http.route&series=8'];

async function queries(product: Product) {
  const timed = async (path: string, params = {}) => medianMs(() => product.get(path, params));
  await ingest(product, 'traces', REQUESTS_PER_MILLION);
  const [{ traceId }] = (await product.get('/api/traces', { q: 'status=error' })).traces;
  report('A million spans: one trace', await timed(`/api/traces/${traceId}`), 'ms');
  for (const q of SEARCHES) {
    // The same request again would be a refresh, which is answered from summaries.
    let limit = 100;
    report(
      `A million spans: the list ${q}`,
      await medianMs(() => product.get('/api/traces', { q, limit: limit-- })),
      'ms',
    );
  }
  report('A million spans: the service map', await elapsedMs(() => product.get('/api/services')), 'ms');
  for (const params of GROUPINGS) {
    report(`A million spans: group ${params}`, await medianMs(() => product.get(`/api/aggregate?${params}`)), 'ms');
  }
  report('A million spans: memory after those', residentMb(product.pid), 'MB');
  await ingest(product, 'logs', REQUESTS_PER_MILLION);
  for (const q of SEARCHES) report(`A million logs: the list ${q}`, await timed('/api/logs', { q }), 'ms');
}

export async function benchQueries() {
  const dataDir = await mkdtemp(join(tmpdir(), 'spanlight-'));
  await withProduct(queries, { dataDir });
  const start = performance.now();
  await withProduct(
    async (product) => {
      await product.send(traces([span()]));
      report('From start to a stored span, with those in the folder', performance.now() - start, 'ms');
    },
    { dataDir },
  );
  await rm(dataDir, { recursive: true });
}
