import { afterAll, beforeAll, expect, test } from 'vitest';
import { atLeastPattern } from '../../../electron/features/metrics/promql/matchers';
import { toAttributes } from '../../../electron/otlp/attributes';
import { openEngine, type TestEngine } from '../../support/engine';
import { counter, exponentialPoint, gauge, histogram, histogramPoint, metric } from '../../support/metric-points';
import { numberPoint, summaryPoint } from '../../support/metric-points';
import { metrics } from '../../support/telemetry';

let engine: TestEngine;

const SERIES = [
  { 'http.route': '/pay', code: 200n, ratio: 0.5, tags: ['a'] },
  { 'http.route': '/pay', code: 503n, 'error.type': 'Timeout' },
  { 'http.route': '/say "hi"\\', code: 404n },
  { code: 200n },
];
const RESOURCES = [
  { 'service.name': 'shop', 'service.namespace': 'web', 'service.instance.id': 'a', 'host.name': 'left' },
  { 'service.name': 'shop', 'service.namespace': 'web', 'service.instance.id': 'b', 'host.name': 'right' },
  { 'service.name': 'other', 'service.instance.id': 'c', 'host.name': 'left' },
];

/** Every series grows steadily, each at a pace of its own, so that a rate is the same over any window. */
function metricsOf(resource: number) {
  const points = <Point>(make: (end: number, pace: number, n: number) => Point) =>
    SERIES.flatMap((attributes, index) => {
      const pace = 2 ** (index + 4 * resource);
      return Array.from({ length: 12 }, (_, step) => ({
        ...make(10 * (step + 1), pace, pace * (step + 1)),
        attributes: toAttributes(attributes),
      }));
    });
  const cumulative = { temporality: 2 };
  return [
    gauge(
      'cpu.load',
      points((end, _, n) => numberPoint(0, end, n)),
      '1',
    ),
    metric('in.flight', {
      type: 'sum',
      isMonotonic: false,
      ...cumulative,
      points: points((end, _, n) => numberPoint(0, end, -n)),
    }),
    {
      ...counter(
        'bytes.sent',
        points((end, _, n) => numberPoint(0, end, n)),
      ),
      unit: 'By',
    },
    counter(
      'orders',
      points((end, pace) => numberPoint(end - 10, end, pace)),
      1,
    ),
    histogram(
      'latency',
      points((end, pace, n) =>
        histogramPoint(0, end, [10, 20, 40], [2 * n, 5 * n, (n / pace) * 300, 0], { sum: 85 * n + (n / pace) * 9000 }),
      ),
    ),
    metric('sizes', {
      type: 'exponentialHistogram',
      ...cumulative,
      points: points((end, pace, n) => ({
        ...exponentialPoint(0, end, { positive: [1, 2 * n, 5 * n, (n / pace) * 300] }),
        sum: 36 * n + (n / pace) * 3600,
      })),
    }),
    metric(
      'pauses',
      {
        type: 'summary',
        points: points((end, pace, n) =>
          summaryPoint(0, end, n, n * pace, [
            [0.5, n],
            [0.9, 3 * n],
          ]),
        ),
      },
      's',
    ),
  ];
}

beforeAll(async () => {
  engine = await openEngine();
  await engine.send(...RESOURCES.map((resource, index) => metrics(metricsOf(index), resource)));
});
afterAll(() => engine.stop());

const get = (path: string, params: object) => engine.get(`${path}?${new URLSearchParams({ ...params })}`);
const translate = (chart: object) => get('/api/metrics/promql', { service: 'shop', ...chart });
const rounded = (values: number[]) => values.map((value) => Number(value.toPrecision(6))).sort((a, b) => a - b);

async function expectAgreement(chart: object) {
  const { groups } = await get('/api/metrics/chart', { service: 'shop', limit: 100, ...chart });
  const drawn = groups.flatMap(({ lines }) => lines.map(({ values }) => values.at(-1)));
  const { queries, warnings } = await translate(chart);
  const evaluated: number[] = [];
  for (const { query } of queries) {
    evaluated.push(...(await get('/api/promql', { query })).data.result.map(({ value }) => Number(value[1])));
  }
  expect(drawn.length).toBeGreaterThan(0);
  expect(warnings).toEqual([]);
  expect(rounded(evaluated), JSON.stringify([chart, queries])).toEqual(rounded(drawn));
}

const OF_HISTOGRAMS = ['percentiles', 'p90', 'mean', 'rate', 'total', 'sum'];

const MEASURES = {
  'cpu.load': ['value'],
  'in.flight': ['value'],
  'bytes.sent': ['rate', 'total'],
  orders: ['rate', 'total'],
  latency: OF_HISTOGRAMS,
  sizes: OF_HISTOGRAMS,
  pauses: ['quantiles', 'mean', 'rate', 'total', 'sum'],
};

test.each(Object.entries(MEASURES).flatMap(([name, measures]) => measures.map((measure) => ({ name, measure }))))(
  'the query for the $measure of $name gives what the chart draws',
  async (chart) => {
    await expectAgreement({ ...chart, by: 'series', q: 'code>=500 OR host.name=left' });
    await expectAgreement({ ...chart, by: '["http.route","host.name"]' });
  },
);

test.each([
  { aggregate: 'avg', by: 'none' },
  { aggregate: 'min', by: '["attr.code"]' },
  { aggregate: 'max', by: '["resource.service.instance.id"]' },
  { aggregate: 'sum', by: '["resource.host.name"]', q: 'code=404 OR has:error.type' },
])('so it does for %j', (choices) => expectAgreement({ name: 'bytes.sent', ...choices }));

test.each([
  'http.route=/pay',
  'http.route!=/pay',
  '-http.route=/pay',
  String.raw`http.route="/say \"hi\"\\"`,
  'http.route=/p*',
  'http.route!=/p*',
  'http.route=*',
  'http.route~ay$|hi',
  'http.route~"(?i)PAY"',
  'http.route:/pay',
  'has:error.type',
  '-has:error.type',
  'code>404',
  'code<=404',
  '-code<404',
  'ratio=0.50',
  '(has:error.type OR code>=400 OR never.sent>=500) http.route=/pay',
  'NOT (code=200 http.route=/pay)',
  '-host.name=left',
  'resource.host.name~^r code=200',
  'service.instance.id=b',
  'service=shop name~sent bytes code=200',
])('and for the search %s', (q) => expectAgreement({ name: 'bytes.sent', by: 'none', q }));

test('without a service, a search for one becomes its job', async () => {
  const { queries } = await get('/api/metrics/promql', { name: 'orders', q: 'service=other' });
  expect(queries).toEqual([{ statistic: '', query: 'rate(orders_total{job="other"}[1m])' }]);
});

test.each([
  [{ name: 'cpu.load' }, 'cpu_load_ratio{job="web/shop"}'],
  [
    { name: 'bytes.sent', by: '["http.route"]', q: 'code=200' },
    'sum by (http_route) (rate(bytes_sent_total{job="web/shop", code="200"}[1m]))',
  ],
  [
    { name: 'latency', measure: 'p99' },
    'histogram_quantile(0.99, sum by (le) (rate(latency_milliseconds_bucket{job="web/shop"}[1m])))',
  ],
  [{ name: 'latency', measure: 'heatmap' }, 'sum by (le) (rate(latency_milliseconds_bucket{job="web/shop"}[1m]))'],
  [{ name: 'sizes', measure: 'heatmap' }, 'sum(rate(sizes{job="web/shop"}[1m]))'],
  [{ name: 'not.yet', kind: 'counter', unit: 's', q: 'a.b=c' }, 'rate(not_yet_seconds_total{job="shop", a_b="c"}[5m])'],
])("%j has Prometheus's names", async (chart, query) => {
  expect((await translate(chart)).queries).toEqual([{ statistic: '', query }]);
});

test.each([
  ['timeout', '“timeout” is left out: PromQL has no text search.'],
  ['ratio>0.1', '“ratio>0.1” is left out: PromQL can’t compare labels as numbers.'],
  ['tags=a', '“tags=a” is left out: PromQL can’t look inside a list or a map.'],
  ['name=another', '“name=another” is left out: it finds nothing of this metric.'],
])('%s is left out, with a warning', async (term, warning) => {
  expect(await translate({ name: 'cpu.load', q: `code=200 ${term}` })).toMatchObject({
    queries: [{ query: 'cpu_load_ratio{job="web/shop", code="200"}' }],
    warnings: [warning],
  });
});

test.each([0, 1, 7, 10, 99, 404, 500, 909, 1000])('the pattern for %i or more takes just those numbers', (least) => {
  const pattern = new RegExp(`^(?:${atLeastPattern(least)})$`);
  const numbers = Array.from({ length: 11_000 }, (_, number) => number);
  expect(numbers.filter((number) => pattern.test(String(number)) !== number >= least)).toEqual([]);
});
