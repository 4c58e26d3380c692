/** Prometheus's API on stored metrics. Everything arrives through two pipelines, and so is stored twice. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { toAttributes } from '../../../electron/otlp/attributes';
import { newExemplar } from '../../../electron/otlp/create';
import { checkResponse } from '../../support/contract-check';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import {
  at,
  counter,
  EPOCH_MILLIS,
  exponentialPoint,
  gauge,
  histogram,
  histogramPoint,
  metric,
  numberPoint,
  summaryPoint,
} from '../../support/metric-points';
import { batch, metrics, traceId } from '../../support/telemetry';

const yaml = `
receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
processors: { resource: { attributes: [{ action: insert, key: copy, value: 'yes' }] } }
exporters: { viewer: }
service:
  pipelines:
    metrics: { receivers: [otlp], exporters: [viewer] }
    metrics/copy: { receivers: [otlp], processors: [resource], exporters: [viewer] }
`;

const V1 = '/prometheus/api/v1';
const CART = { 'service.namespace': 'shop', 'service.name': 'cart', 'service.instance.id': 'one', 'host.name': 'box' };
const OF_CART = { job: 'shop/cart', instance: 'one' };
const DELTA = 1;
const ENDED = { flags: 1 };
const seconds = (offset: number) => EPOCH_MILLIS / 1000 + offset;
const route = (path: string) => ({ attributes: toAttributes({ 'http.route': path }) });
const exponential = (name: string, temporality: number, points: ReturnType<typeof exponentialPoint>[]) =>
  metric(name, { type: 'exponentialHistogram', temporality, points });

let engine: TestEngine;

beforeAll(async () => {
  engine = await openEngine({ yaml });
  const exemplars = [{ ...newExemplar(), time: at(55), value: 3, traceId: traceId(7) }];
  const delta = (end: number, value: number) => counter('jobs', [numberPoint(end - 60, end, value)], DELTA);
  const ofCart = [
    {
      ...counter(
        'http.requests',
        [120, 0, 60].flatMap((end) => [
          numberPoint(0, end, end, route('/a')),
          numberPoint(0, end, 2 * end, route('/b')),
        ]),
      ),
      description: 'Requests',
    },
    histogram('http.duration', [
      histogramPoint(0, 60, [1e-7, 5], [1, 2, 1], { sum: 20, exemplars }),
      histogramPoint(0, 120, [1e-7, 5], [2, 4, 2], { sum: 40, exemplars }),
      histogramPoint(0, 180, [], [], ENDED),
    ]),
    metric('lag', {
      type: 'summary',
      points: [
        summaryPoint(0, 60, 2, 3, [
          [0.5, 1.25],
          [1, 2],
        ]),
      ],
    }),
    gauge(
      'load',
      [
        numberPoint(0, 0, 0.5),
        numberPoint(0, 60, 0, ENDED),
        numberPoint(0, 120, NaN),
        numberPoint(0, 180, null, ENDED),
      ],
      '1',
    ),
    histogram('batch', [histogramPoint(0, 60, [1], [1, 0]), histogramPoint(60, 120, [1], [2, 3])], DELTA),
    // From (1,2]: 1 and (2,4]: 1 at scale 1, to (1,2]: 3 and (2,4]: 3 at scale 0.
    exponential('size', 2, [
      { ...exponentialPoint(0, 60, { scale: 1, positive: [1, 1, 1] }), sum: 4 },
      { ...exponentialPoint(0, 120, { positive: [0, 3, 3] }), sum: 14 },
      { ...exponentialPoint(150, 180, { positive: [0, 7] }), sum: 10 },
    ]),
    exponential('weight', DELTA, [
      exponentialPoint(0, 60, { positive: [0, 1] }),
      exponentialPoint(60, 120, { zero: 1, negative: [1, 2] }),
    ]),
    ...[delta(60, 5), delta(660, 1), delta(720, 6)],
  ];
  await engine.send(
    batch('metrics', ofCart, CART),
    // A retry.
    batch('metrics', [delta(720, 6)], CART),
    ...['a', 'b'].map((host) =>
      batch('metrics', [delta(60, 2), gauge('shared', [numberPoint(0, 60, 1)])], {
        'service.name': 'twin',
        'host.name': host,
      }),
    ),
    batch('metrics', [gauge('bare', [numberPoint(0, 0, 1)]), gauge('lag_count', [numberPoint(0, 0, 9)])], {}),
    batch('metrics', [gauge('lag_count', [numberPoint(0, 0, 1)])], CART),
  );
});
afterAll(() => engine.stop());

const ask = (query: string, time: number) => engine.get(`${V1}/query`, { query, time: seconds(time) });
const series = async (query: string, time: number) => (await ask(query, time)).data.result;
const values = async (query: string, time: number) => (await series(query, time)).map(({ value }) => Number(value[1]));
const data = async (path: string, params = {}) => (await engine.get(`${V1}/${path}`, params)).data;

async function refusal(path: string, params: Record<string, string> = {}) {
  const response = await engine.request('GET', `${V1}/${path}?${new URLSearchParams(params)}`);
  const { errorType, error } = (await response.json()) as any;
  return `${response.status} ${errorType}: ${error}`;
}

describe('series', () => {
  test("have Prometheus's names and labels", async () => {
    expect(await series('http_requests_total{http_route="/b"}', 61)).toEqual([
      { metric: { __name__: 'http_requests_total', http_route: '/b', ...OF_CART }, value: [seconds(61), '120'] },
    ]);
    expect((await series('bare', 0))[0].metric).toEqual({ __name__: 'bare' });
    const buckets = await series('http_duration_milliseconds_bucket', 60);
    expect(buckets.map(({ metric, value }) => [metric.le, value[1]])).toEqual([
      ['+Inf', '4'],
      ['0.0000001', '1'],
      ['5', '3'],
    ]);
    expect(await values('lag{quantile="1"} or on (__name__) lag_sum or on (__name__) lag_count{job!=""}', 60)).toEqual([
      2, 3, 2,
    ]);
    expect(await values('sum_over_time(lag_count{job!=""}[5m])', 60)).toEqual([3]);
    const joined = await series(
      'lag_sum * on (job, instance) group_left (host_name) target_info{instance="one",copy=""}',
      60,
    );
    expect(joined).toEqual([{ metric: { host_name: 'box', ...OF_CART }, value: [seconds(60), '3'] }]);
  });

  test('answer to quoted names with dots', async () => {
    for (const name of ['"http.requests"', '"http.requests_total"', '__name__=~"http\\\\.req.*"']) {
      expect(await values(`{${name}, "http.route"="/a"}`, 60)).toEqual([60]);
    }
    expect(await values('{"http.duration_count"} + {"http.duration_milliseconds_sum"}', 60)).toEqual([24]);
    const grouped = await series(
      'sum by ("http.route") (http_requests_total) / sum by (http_route) ({"http.requests"})',
      60,
    );
    expect(grouped.map(({ metric }) => metric)).toEqual([{ 'http.route': '/a' }, { 'http.route': '/b' }]);
    expect(await series('{__name__=~".*requests"}', 60)).toEqual([]);
  });

  test('that are not found come with the name that was meant', async () => {
    expect((await ask('jobs', 60)).infos).toEqual([
      'PromQL info: no metric is named "jobs" (did you mean "jobs_total"?)',
    ]);
  });

  test('count a point once, however often it is stored', async () => {
    expect(await ask('count_over_time(http_requests_total[5m])', 120)).toMatchObject({
      data: { result: [{ value: [seconds(120), '3'] }, {}] },
    });
    const answer = await ask('sum(rate(http_requests_total[2m]))', 120);
    expect(answer).toEqual({
      status: 'success',
      data: { resultType: 'vector', result: [{ metric: {}, value: [seconds(120), '3'] }] },
    });
  });

  test('end at a point with no recorded value, which NaN is not', async () => {
    const { result } = await data('query_range', {
      query: 'load_ratio',
      start: seconds(0),
      end: seconds(180),
      step: '1m',
    });
    expect(result[0].values).toEqual([
      [seconds(0), '0.5'],
      [seconds(120), 'NaN'],
    ]);
    expect(await series('{__name__=~"http_duration.*"}', 179)).toHaveLength(5);
    expect(await series('{__name__=~"http_duration.*"}', 180)).toEqual([]);
  });

  test('are running totals of deltas, from the start of the session', async () => {
    expect(await values('jobs_total', 720)).toEqual([12]);
    expect(await values('rate(jobs_total[2m])', 720)).toEqual([0.1]);
    expect(await values('jobs_total{job="twin"}', 60)).toEqual([4]);
    expect(await values('batch_milliseconds_bucket', 120)).toEqual([6, 3]);
    const [{ histogram }] = await series('weight', 120);
    const buckets = [
      [1, '-4', '-2', '2'],
      [3, '-1e-128', '1e-128', '1'],
      [0, '1', '2', '1'],
    ];
    expect(histogram).toEqual([seconds(120), { count: '4', sum: '0', buckets }]);
  });

  test('that two resources write at once come with a warning', async () => {
    expect((await ask('shared', 60)).warnings).toEqual([expect.stringContaining('service.instance.id')]);
  });

  test.each([
    ['histogram_count(size)', 120, 6],
    ['histogram_avg(size * 2 + size)', 60, 2],
    // Halfway through (2,4], on a log scale.
    ['histogram_quantile(0.75, size)', 120, 2 * Math.SQRT2],
    ['histogram_fraction(0, 2, sum(rate(size[2m])))', 120, 0.5],
    ['histogram_stdvar(size)', 180, (Math.SQRT2 - 10 / 7) ** 2],
    // 4 more in 60 s, and it was empty 30 s before.
    ['histogram_count(sum by (job) (increase(size[2m])))', 120, 6],
    ['histogram_sum(irate(size[2m])) * 60', 120, 10],
    // The count rose, but a bucket fell.
    ['resets(size[5m])', 180, 1],
    ['histogram_count(irate(size[2m])) * 60', 180, 7],
    ['histogram_count(sum_over_time(size[5m]))', 180, 15],
  ])('of exponential histograms give %s', async (query, time, value) => {
    expect(await values(query, time)).toEqual([expect.closeTo(value, 9)]);
  });
});

describe('the routes', () => {
  test('list labels, their values and series', async () => {
    expect(await data('labels', { 'match[]': '{"http.requests"}' })).toEqual([
      '__name__',
      'http_route',
      'instance',
      'job',
    ]);
    expect(await data('label/U__http_2e_route/values')).toEqual(['/a', '/b']);
    expect(await data('label/le/values', { 'match[]': '{"http.duration_bucket"}' })).toEqual([
      '+Inf',
      '0.0000001',
      '5',
    ]);
    expect(await data('label/__name__/values', { start: seconds(600) })).toEqual(['jobs_total', 'target_info']);
    expect(await data('series', { 'match[]': 'lag{quantile!="1"}' })).toEqual([
      { __name__: 'lag', quantile: '0.5', ...OF_CART },
    ]);
    expect(await engine.get(`${V1}/label/job/values`, { limit: 1 })).toMatchObject({
      data: ['shop/cart'],
      warnings: ['results truncated due to limit'],
    });
  });

  test('give metadata and exemplars', async () => {
    expect(await data('metadata', { metric: 'http_requests_total' })).toEqual({
      http_requests_total: [{ type: 'counter', help: 'Requests', unit: '' }],
    });
    const query = 'histogram_quantile(0.9, rate(http_duration_milliseconds_bucket[5m]))';
    expect(await data('query_exemplars', { query, start: seconds(50), end: seconds(56) })).toEqual([
      {
        seriesLabels: { __name__: 'http_duration_milliseconds_bucket', le: '5', ...OF_CART },
        exemplars: [{ labels: { trace_id: traceId(7) }, value: '3', timestamp: seconds(55) }],
      },
    ]);
    expect(await data('query_exemplars', { query, start: seconds(56) })).toEqual([]);
  });

  test('take a form, and the token as a password', async () => {
    const post = (path: string, password: string, body: string) =>
      fetch(engine.origin + path, {
        method: 'POST',
        headers: { authorization: `Basic ${btoa(`any:${password}`)}` },
        body: new URLSearchParams(body),
      });
    const response = await post(`${V1}/query?time=1970-01-01T01:00:04.5%2B01:00`, engine.token, 'query=1%2B1');
    await checkResponse('POST', response);
    expect(await response.json()).toEqual({ status: 'success', data: { resultType: 'scalar', result: [4.5, '2'] } });
    const both = await post(`${V1}/series`, engine.token, 'match[]=bare&match[]=shared');
    expect(((await both.json()) as any).data).toHaveLength(2);
    expect((await post(`${V1}/query`, 'wrong', 'query=1')).status).toBe(401);
    expect((await post('/api/sql', engine.token, '')).status).toBe(401);
    expect((await post(`${V1}/query`, engine.token, `query=${'1'.repeat(1_100_000)}`)).status).toBe(413);
  });

  test.each<[string, Record<string, string>, string]>([
    ['query', {}, '400 bad_data: query: is required'],
    ['query', { query: 'sum(' }, '400 bad_data: 1:5: parse error'],
    ['query', { query: '1', time: 'noon' }, '400 bad_data: time: expected seconds'],
    ['query', { query: '1', session: 'gone' }, '404 not_found'],
    ['query', { query: 'label_replace(bare, "a", "", "b", "(")' }, '422 execution: invalid regular expression'],
    [
      'query',
      { query: 'sum_over_time(vector(1)[1y:1ms])' },
      '422 execution: query processing would load too many samples',
    ],
    ['query_range', { query: '1', start: '2', end: '1', step: '1' }, '400 bad_data: end timestamp must not be before'],
    ['query_range', { query: '1', start: '0', end: '1', step: '0' }, '400 bad_data: step: must be'],
    ['query_range', { query: '1', start: '0', end: '11001', step: '1' }, '400 bad_data: exceeded maximum resolution'],
    [
      'query_range',
      { query: 'a[1m]', start: '0', end: '1', step: '1' },
      '400 bad_data: invalid expression type "range vector"',
    ],
    ['series', {}, '400 bad_data: no match[] parameter provided'],
    ['labels', { 'match[]': 'sum(a)' }, '400 bad_data: match[]: "sum(a)" is not a series selector'],
    ['targets', {}, '404 not_found: There is no route'],
  ])('refuse %s with %o', async (path, params, start) => {
    expect((await refusal(path, params)).slice(0, start.length)).toBe(start);
  });

  test('write a long result whole', async () => {
    const { result } = await data('query_range', { query: 'time()', start: 0, end: 11_000, step: 1 });
    expect(result[0].values).toEqual(Array.from({ length: 11_001 }, (_, time) => [time, String(time)]));
  });
});

describe('a query that would take hours', () => {
  const ENDLESS = { query: 'quantile_over_time(0.5, vector(time())[1d:1s])', start: '0', end: '11000', step: '1' };

  test('ends when its time is up', async () => {
    expect(await refusal('query_range', { ...ENDLESS, timeout: '50ms' })).toBe(
      '503 timeout: query timed out after 0.05s',
    );
  });

  test('lets ingest go on, and makes way when its client leaves', async () => {
    const client = new AbortController();
    const url = `${engine.origin}${V1}/query_range?${new URLSearchParams(ENDLESS)}`;
    let ended = 0;
    const options = { headers: { authorization: `Bearer ${engine.token}` }, signal: client.signal };
    const queries = [1, 2, 3].map(() => fetch(url, options).finally(() => ended++));
    // They fill every slot, so another query waits until its own time is up.
    await expect
      .poll(() => refusal('query', { query: '1', timeout: '1' }), { timeout: 20_000 })
      .toContain('503 timeout');
    await engine.send(batch('metrics', [gauge('meanwhile', [numberPoint(0, 0, 1)])], {}));
    expect(ended).toBe(0);
    client.abort();
    await Promise.allSettled(queries);
    expect(await data('query', { query: 'meanwhile', time: seconds(0), timeout: '10s' })).toMatchObject({
      result: [{}],
    });
  });
});

test('reads a past session by its id', async () => {
  const [session] = (await engine.get('/api/sessions')).sessions;
  await engine.call('POST', '/api/sessions', {});
  expect(await series('bare', 0)).toEqual([]);
  expect((await data('query', { query: 'bare', time: seconds(0), session: session.id })).result).toHaveLength(1);
});

test('workers with one resource get a warning, and a restart gets none', async () => {
  const own = await testEngine();
  const lives = (name: string, ...points: [start: number, time: number][]) =>
    counter(
      name,
      points.map(([start, time]) => numberPoint(start, time, time - start)),
    );
  await own.send(
    metrics([lives('workers', [0, 10], [1, 11], [0, 20], [1, 21]), lives('restarted', [0, 10], [0, 20], [25, 35])]),
  );
  const warningsOf = async (query: string) => (await own.get(`${V1}/query`, { query, time: seconds(40) })).warnings;
  expect(await warningsOf('rate(workers_total[1m])')).toEqual([expect.stringContaining('service.instance.id')]);
  expect(await warningsOf('rate(restarted_total[1m])')).toBeUndefined();
});
