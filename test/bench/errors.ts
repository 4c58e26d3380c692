import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { medianMs, report, withProduct } from './measure';

/** One span in fifty fails. */
export function benchErrors() {
  return withProduct(async (product) => {
    const timed = (path: string, params = {}) => medianMs(() => product.get(path, params));
    await ingest(product, 'traces', REQUESTS_PER_MILLION);
    report('Errors over a million spans', await timed('/api/errors'), 'ms');
    report('Errors over a million spans, of one service', await timed('/api/errors', { q: 'service=cart' }), 'ms');
    report('The trace list', await timed('/api/traces'), 'ms');
    await ingest(product, 'logs', REQUESTS_PER_MILLION);
    report('Errors over a million spans and a million logs', await timed('/api/errors'), 'ms');
    report('The trace list, which looks for exceptions in those logs', await timed('/api/traces'), 'ms');
  });
}
