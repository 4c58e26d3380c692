import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { report, withProduct } from './measure';

const QUERIES = {
  'SQL that reads nothing': 'SELECT 1',
  'SQL: p95 by service and name': 'SELECT service, name, quantile_cont(duration_ms, 0.95) FROM spans GROUP BY ALL',
  'SQL: count by an attribute': "SELECT attributes['http.route'], count(*) FROM spans GROUP BY ALL",
  'SQL: ten whole spans': 'FROM spans LIMIT 10',
};

async function reportTime(name: string, run: () => Promise<unknown>) {
  const startedAt = performance.now();
  await run();
  report(name, performance.now() - startedAt, 'ms');
}

/** Over a million spans. Each runs once, since nothing is kept from one query to the next. */
export function benchSql() {
  return withProduct(async (product) => {
    const run = (sql: string) => product.call('POST', '/api/sql', { sql, timeoutSeconds: 600 });
    report('Ingest alone', await ingest(product, 'traces', REQUESTS_PER_MILLION), 'spans/s');
    for (const [name, sql] of Object.entries(QUERIES)) await reportTime(name, () => run(sql));
    await reportTime('Export as Parquet', async () => {
      const response = await product.request('GET', '/api/export?format=parquet');
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
    });
    let isIngesting = true;
    const querying = (async () => {
      while (isIngesting) await run(QUERIES['SQL: count by an attribute']);
    })();
    const ingesting = ingest(product, 'traces', REQUESTS_PER_MILLION).finally(() => (isIngesting = false));
    const [rate] = await Promise.all([ingesting, querying]);
    report('Ingest beside one query after another', rate, 'spans/s');
  });
}
