/** Times PromQL over a million points, and ingest beside it. */
import { counter, EPOCH_MILLIS, numberPoint } from '../support/metric-points';
import { metrics } from '../support/telemetry';
import { elapsedMs, report, withProduct } from './measure';
import { INTERVAL, REPORTS, SHAPES } from './metrics';

const start = EPOCH_MILLIS / 1000;
const end = start + REPORTS * INTERVAL;

const QUERIES = {
  'one counter': 'sum by (http_route) (rate(m0_total[5m]))',
  'one histogram': 'histogram_quantile(0.95, sum by (le) (rate(m0_milliseconds_bucket[5m])))',
};

export async function benchPromql() {
  for (const [shape, query] of Object.entries(QUERIES)) {
    await withProduct(async (product) => {
      for (let index = 1; index <= REPORTS; index++)
        await product.send(metrics(SHAPES[shape as keyof typeof QUERIES](index)));
      const ask = async (path: string, params: Record<string, number>) => {
        const { data } = await product.get(`/prometheus/api/v1/${path}`, { query, ...params });
        if (data.result.length === 0) throw new Error(`${query} found nothing.`);
      };
      const whole = () => ask('query_range', { start, end, step: 20 });
      const name = `PromQL over a million points of ${shape}`;
      report(`${name}: 251 steps, first query`, await elapsedMs(whole), 'ms');
      report(`${name}: 251 steps`, await elapsedMs(whole), 'ms');
      report(`${name}: one time`, await elapsedMs(() => ask('query', { time: end })), 'ms');

      const running = { isDone: false };
      const done = whole().finally(() => (running.isDone = true));
      let slowest = 0;
      while (!running.isDone) {
        const sent = metrics([counter('other', [numberPoint(0, 1, 1)])]);
        slowest = Math.max(slowest, await elapsedMs(() => product.send(sent)));
      }
      await done;
      report(`${name}: slowest export meanwhile`, slowest, 'ms');
    });
  }
}
