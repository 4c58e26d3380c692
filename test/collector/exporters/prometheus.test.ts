import { spawnSync } from 'node:child_process';
import snappy from 'snappyjs';
import { describe, expect, test } from 'vitest';
import {
  newExemplar,
  newExponentialHistogramPoint,
  newHistogramPoint,
  newSummaryPoint,
} from '../../../electron/otlp/create';
import { httpBackend } from '../../support/backends';
import { startExporter } from '../../support/components';
import { testEngine } from '../../support/engine';
import { metric, point } from '../../support/metric-points';
import { HAS_PROMETHEUS, startPrometheus } from '../../support/prometheus';
import { requestsIn, samplesIn } from '../../support/samples';
import { eventually } from '../../support/scraping';
import { batch } from '../../support/telemetry';

const TRACE_ID = 'ab'.repeat(16);
const CUMULATIVE = { type: 'sum', isMonotonic: true, temporality: 2 };
const RESOURCE = { 'service.name': 'cart', 'service.instance.id': 'one', 'host.name': 'box' };
const nanosAgo = (ms: number) => BigInt(Date.now() - ms) * 1_000_000n;
const gauge = (name, fields = {}) =>
  batch('metrics', [metric(name, { type: 'gauge', points: [point({ value: 1, time: nanosAgo(2000), ...fields })] })]);

function shop() {
  const time = nanosAgo(2000);
  const exemplars = [{ ...newExemplar(), value: 0.5, time, traceId: TRACE_ID }];
  const sides = { positive: { offset: 2, bucketCounts: [3n, 1n] }, negative: { offset: 0, bucketCounts: [1n] } };
  const items = [
    {
      ...metric('net.sent', { ...CUMULATIVE, points: [point({ time, value: 7n, attrs: { 'url.path': '/a"\\\n' } })] }),
      unit: 'By',
    },
    metric('room', { type: 'gauge', points: [point({ time, value: -Infinity })] }),
    metric('wait', {
      type: 'histogram',
      temporality: 2,
      points: [
        point(
          { time, count: 4n, sum: 6, explicitBounds: [1, 2], bucketCounts: [1n, 2n, 1n], exemplars },
          newHistogramPoint(),
        ),
      ],
    }),
    metric('lag', {
      type: 'summary',
      points: [point({ time, count: 2n, sum: 3, quantiles: [{ quantile: 0.5, value: 1.25 }] }, newSummaryPoint())],
    }),
    metric('size', {
      type: 'exponentialHistogram',
      temporality: 2,
      points: [point({ time, count: 5n, sum: 30, scale: 0, ...sides }, newExponentialHistogramPoint())],
    }),
  ];
  return batch(
    'metrics',
    items.map((item) => ({ ...item, description: 'Some "help"' })),
    RESOURCE,
    { name: 'lib' },
  );
}

async function expectShop({ series, values, api }, labels = {}) {
  await eventually(async () => expect(await values('shop_net_sent_bytes_total')).toEqual([7]));
  expect((await series('shop_net_sent_bytes_total'))[0].metric).toEqual({
    __name__: 'shop_net_sent_bytes_total',
    ...{ job: 'cart', instance: 'one', otel_scope_name: 'lib', url_path: '/a"\\\n', ...labels },
  });
  expect((await series('shop_room'))[0].value[1]).toBe('-Inf');
  expect(await values('histogram_quantile(0.5, shop_wait_bucket)')).toEqual([1.5]);
  expect(await values('shop_lag{quantile="0.5"}')).toEqual([1.25]);
  expect(await values('shop_target_info{job="cart",host_name="box"}')).toEqual([1]);
  await eventually(async () =>
    expect(await api('query_exemplars', { query: 'shop_wait_bucket' })).toMatchObject([
      { seriesLabels: { le: expect.stringMatching(/^1/) }, exemplars: [{ labels: { trace_id: TRACE_ID } }] },
    ]),
  );
}

describe('the scrape endpoint', () => {
  async function serve(settings = {}) {
    const yaml = JSON.stringify({
      receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } },
      exporters: { prometheus: { endpoint: '127.0.0.1:0', ...settings } },
      service: { pipelines: { metrics: { receivers: ['otlp'], exporters: ['prometheus'] } } },
    });
    const engine = await testEngine({ yaml });
    const host = `127.0.0.1:${(await engine.status()).endpoints.find(({ protocol }) => protocol === 'prometheus')!.port}`;
    return { engine, host, page: async () => (await fetch(`http://${host}/metrics`)).text() };
  }

  test('promotes resource attributes, counts what it leaves out, and serves only /metrics', async () => {
    const { engine, host, page } = await serve({
      resource_constant_labels: { included: ['host.*'] },
      const_labels: { 'a b': 1 },
      add_metric_suffixes: false,
      without_scope_info: true,
    });
    await engine.send(shop(), gauge('wait'));
    expect(await page()).toContain(
      '\nnet_sent{a_b="1",host_name="box",instance="one",job="cart",url_path="/a\\"\\\\\\n"} 7\n',
    );
    const [{ exporters }] = (await engine.get('/api/pipelines')).pipelines;
    expect(exporters[0].delivery).toMatchObject({
      sent: 5,
      failed: 1,
      lastError: 'the gauge "wait" clashes with the histogram "wait"',
    });
    expect((await fetch(`http://${host}/`)).status).toBe(404);
  });

  test('forgets a series after metric_expiration', async () => {
    const { engine, page } = await serve({ metric_expiration: '300ms' });
    await eventually(async () => {
      await engine.send(gauge('a'));
      expect(await page()).toContain('a 1');
    });
    await eventually(async () => expect(await page()).toBe(''));
  });

  test.runIf(HAS_PROMETHEUS)('passes promtool, and is scraped by Prometheus', async () => {
    const { engine, host, page } = await serve({ namespace: 'shop', enable_open_metrics: true });
    const check = async () => spawnSync('promtool', ['check', 'metrics'], { input: await page(), encoding: 'utf8' });
    await engine.send(shop());
    expect(await check()).toMatchObject({ status: 0, stderr: '' });

    for (const { signal, body } of samplesIn('otlp').flatMap(({ path }) => requestsIn(path))) {
      if (signal === 'metrics') expect((await engine.post(signal, body)).status).toBe(200);
    }
    // 3 is advice on style, which the samples' own names earn. A page that does not parse gives 1.
    const { status, stderr } = await check();
    expect([0, 3], stderr).toContain(status);

    const prometheus = await startPrometheus([
      { job_name: 'spanlight', scrape_interval: '2s', honor_labels: true, static_configs: [{ targets: [host] }] },
    ]);
    await expectShop(prometheus);
    expect(await prometheus.values('shop_size_bucket{le="8"}')).toEqual([4]);
    const lines = (await page()).split('\n').filter((line) => /^\w/.test(line));
    expect(await prometheus.values('count({__name__=~"shop_.*"})')).toEqual([lines.length]);
  });
});

describe('remote write', () => {
  async function write(config) {
    const { exporter, warned } = await startExporter('prometheusremotewrite', config);
    const send = async (sent) => {
      await exporter.export(sent);
      await eventually(() => expect(exporter.delivery('metrics').queued).toBe(0));
      return exporter.delivery('metrics');
    };
    return { send, warned };
  }

  test.runIf(HAS_PROMETHEUS)('is accepted by Prometheus, with native histograms and stale markers', async () => {
    const prometheus = await startPrometheus();
    const { send } = await write({
      endpoint: prometheus.writeUrl,
      timeout: '40s',
      namespace: 'shop',
      external_labels: { env: 'dev' },
      send_metadata: true,
    });
    expect(await send(shop())).toMatchObject({ sent: 5, failed: 0 });
    await expectShop(prometheus, { env: 'dev' });
    const [, { count, sum, buckets }] = (await prometheus.series('shop_size'))[0].histogram;
    expect([count, sum, buckets.map(([, ...rest]) => rest.join(' '))]).toEqual([
      '5',
      '30',
      ['-2 -1 1', '4 8 3', '8 16 1'],
    ]);

    const unordered = [1000, 3000].map((ago) => point({ value: ago, time: nanosAgo(ago) }));
    await send(batch('metrics', [metric('goes', { type: 'gauge', points: unordered })]));
    expect(await prometheus.values('sum_over_time(shop_goes[5m])')).toEqual([4000]);
    await send(gauge('goes', { flags: 1, time: nanosAgo(500) }));
    expect(await prometheus.series('shop_goes')).toEqual([]);
  });

  test('retries a 500, splits large batches, and counts the deltas that it leaves out', async () => {
    const { origin, requests } = await httpBackend((_request, index) => ({ status: index === 0 ? 500 : 204 }));
    const { send } = await write({
      http: { endpoint: origin, headers: { 'x-tenant': 'a' } },
      max_batch_size_bytes: 50,
    });
    const one = [point({ value: 1, time: 1n })];
    const sent = batch('metrics', [
      metric('first', { type: 'gauge', points: one }),
      metric('second', { type: 'gauge', points: one }),
      metric('d', { ...CUMULATIVE, temporality: 1, points: one }),
    ]);
    expect(await send(sent)).toMatchObject({
      sent: 2,
      failed: 1,
      lastError: expect.stringContaining('"d_total" has delta temporality'),
    });
    expect(
      requests.map(({ body }) =>
        snappy
          .uncompress(body)
          .toString()
          .match(/first|second/g),
      ),
    ).toEqual([['first'], ['first'], ['second']]);
    expect(requests[2].headers).toMatchObject({
      'content-encoding': 'snappy',
      'x-prometheus-remote-write-version': '0.1.0',
      'x-tenant': 'a',
    });
  });

  test('does not retry a 400, needs an endpoint, and warns of a write-ahead log', async () => {
    const { origin, requests } = await httpBackend(() => ({ status: 400, body: 'out of order sample' }));
    const { send, warned } = await write({
      endpoint: origin,
      wal: { directory: 'wal' },
      remote_write_queue: { num_consumers: 5 },
    });
    expect(await send(gauge('a'))).toMatchObject({
      failed: 1,
      lastError: expect.stringContaining('400: out of order sample'),
    });
    expect([requests.length, warned]).toEqual([1, ['remote_write_queue.num_consumers', 'wal']]);
    await expect(write({})).rejects.toThrow('needs an endpoint');
  });
});
