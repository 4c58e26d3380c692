/** Times the metric routes over a million points. */
import { toAttributes } from '../../electron/otlp/attributes';
import { at, counter, histogram, histogramPoint, numberPoint } from '../support/metric-points';
import { metrics } from '../support/telemetry';
import { elapsedMs, report, residentMb, withProduct } from './measure';

export const [SERIES, REPORTS, INTERVAL] = [1000, 1000, 5];
const BOUNDS = [0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10_000];
const labels = Array.from({ length: SERIES }, (_, id) => ({
  attributes: toAttributes({ 'http.route': `/route/${id % 50}`, 'server.port': BigInt(id), 'url.scheme': 'https' }),
}));

const bucketsAt = (report: number) => [...BOUNDS.map((_, bucket) => report * (1 + (bucket % 4))), 0];

/** Each shape makes one report of every series. */
export const SHAPES = {
  'one counter': (report: number) => [
    counter(
      'm0',
      labels.map((more) => numberPoint(0, report * INTERVAL, report * 7, more)),
    ),
  ],
  'one histogram': (report: number) => [
    histogram(
      'm0',
      labels.map((more) => histogramPoint(0, report * INTERVAL, BOUNDS, bucketsAt(report), more)),
    ),
  ],
  '100 histograms': (report: number) =>
    Array.from({ length: 100 }, (_, index) =>
      histogram(
        `m${index}`,
        labels
          .slice(0, SERIES / 100)
          .map((more) => histogramPoint(0, report * INTERVAL, BOUNDS, bucketsAt(report), more)),
      ),
    ),
};

const REQUESTS: [string, string, Record<string, string>][] = [
  ['list', '/api/metrics', {}],
  ['chart', '/api/metrics/chart', {}],
  ['chart of 5 minutes', '/api/metrics/chart', { from: String(at(REPORTS * INTERVAL - 300)) }],
  ['attributes', '/api/metrics/attributes', {}],
  ['points', '/api/metrics/points', {}],
];

export async function benchMetrics() {
  for (const [shape, reportOf] of Object.entries(SHAPES)) {
    await withProduct(async (product) => {
      for (let index = 1; index <= REPORTS; index++) await product.send(metrics(reportOf(index)));
      let peak = 0;
      const sampler = setInterval(() => (peak = Math.max(peak, residentMb(product.pid))), 200);
      for (const [name, path, params] of REQUESTS) {
        report(
          `A million points of ${shape}: ${name}`,
          await elapsedMs(() => product.get(path, { name: 'm0', ...params })),
          'ms',
        );
      }
      clearInterval(sampler);
      report(`A million points of ${shape}: most memory`, peak, 'MB');
    });
  }
}
