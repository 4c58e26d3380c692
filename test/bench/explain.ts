import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { medianMs, report, withProduct } from './measure';

const SELECTIONS: Record<string, Record<string, string>> = {
  'failed traces': { selection: 'status=error' },
  'the slowest tenth': { slow: 'true' },
  'a search within a search': { q: 'http.request.method=POST', selection: 'duration>250ms' },
};

/** Each should take under 1.5 s. */
export function benchExplain() {
  return withProduct(async (product) => {
    await ingest(product, 'traces', REQUESTS_PER_MILLION);
    for (const [name, params] of Object.entries(SELECTIONS)) {
      report(`A million spans: explain ${name}`, await medianMs(() => product.get('/api/explain', params)), 'ms');
    }
    const [{ traceId }] = (await product.get('/api/traces', { sort: 'duration', limit: 1 })).traces;
    report(
      'A million spans: explain one trace',
      await medianMs(() => product.get(`/api/traces/${traceId}/explain`)),
      'ms',
    );
  });
}
