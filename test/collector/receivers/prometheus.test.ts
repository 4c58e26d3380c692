import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Counter, Gauge, Histogram, Registry, Summary } from 'prom-client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { relabel, relabelRules } from '../../../electron/collector/receivers/prometheus/relabel';
import { httpBackend } from '../../support/backends';
import { certificates } from '../../support/certificates';
import { tempFolder, testEngine } from '../../support/engine';
import { gauge, point } from '../../support/metric-points';
import { samplesIn } from '../../support/samples';
import { createReceiver, eventually, metricIn, pointsIn, startScraper } from '../../support/scraping';
import { attributesOf, batch as batchOf, itemsOf } from '../../support/telemetry';

const OPEN_METRICS = { 'content-type': 'application/openmetrics-text; version=1.0.0' };
const OFTEN = { scrape_interval: '300ms' };
const jobs = (...all) => ({ config: { scrape_configs: all.map((job) => ({ job_name: 'shop', ...job })) } });
const up = (batch) => pointsIn(batch, 'up')[0].value;

async function scrape(answer, { labels, ...job }: any = {}, settings = {}) {
  const backend = await httpBackend(typeof answer === 'string' ? () => ({ body: answer }) : answer);
  const { host } = new URL(backend.origin);
  const config = jobs({ scrape_timeout: '40s', static_configs: [{ targets: [host], labels }], ...job });
  return { host, ...backend, ...(await startScraper('prometheus', { ...config, ...settings })) };
}

test.each([Registry.PROMETHEUS_CONTENT_TYPE, Registry.OPENMETRICS_CONTENT_TYPE])(
  'reads prom-client in %s',
  async (type) => {
    const registry = new Registry<any>();
    registry.setContentType(type);
    const enableExemplars = type === Registry.OPENMETRICS_CONTENT_TYPE;
    const common = { help: 'Two\nlines', registers: [registry] };
    const orders = new Counter({ ...common, name: 'orders_total', labelNames: ['item'], enableExemplars });
    const labels = { item: 'a "b"\\\n' };
    if (enableExemplars) orders.inc({ labels, value: 3, exemplarLabels: { trace_id: 'ab'.repeat(16) } as any });
    else orders.inc(labels, 3);
    new Gauge({ ...common, name: 'room' }).set(-Infinity);
    const wait = new Histogram({ ...common, name: 'wait', buckets: [1, 5] });
    const size = new Summary({ ...common, name: 'size', percentiles: [0.5] });
    for (const value of [0.5, 2, 3, 4, 9]) for (const each of [wait, size]) each.observe(value);

    const answer = async () => ({
      headers: { 'content-type': type, 'content-encoding': 'gzip' },
      body: gzipSync(await registry.metrics()),
    });
    const { batch, host, refusals, counts } = await scrape(answer);
    const first = await batch();
    expect(refusals).toEqual([]);
    expect(attributesOf(first.resources[0].resource)).toEqual({
      'service.name': 'shop',
      'service.instance.id': host,
      'server.port': host.split(':')[1],
      'url.scheme': 'http',
    });
    expect(metricIn(first, 'orders_total')).toMatchObject({
      description: 'Two\nlines',
      data: { type: 'sum', isMonotonic: true },
    });
    const exemplars = enableExemplars ? [{ traceId: 'ab'.repeat(16), value: 3 }] : [];
    expect(pointsIn(first, 'orders_total')).toMatchObject([{ value: 3, attributes: labels, exemplars }]);
    expect(pointsIn(first, 'room')).toMatchObject([{ value: -Infinity }]);
    expect(pointsIn(first, 'wait')).toMatchObject([{ explicitBounds: [1, 5], bucketCounts: [1n, 3n, 1n], sum: 18.5 }]);
    expect(pointsIn(first, 'size')).toMatchObject([{ count: 5n, sum: 18.5, quantiles: [{ quantile: 0.5, value: 3 }] }]);
    expect([up(first), counts]).toEqual([1, [{ scraper: 'shop', scraped: 9, errored: 0 }]]);
  },
);

test.for(samplesIn('prometheus'))('scrapes $name whole', async ({ path }) => {
  const body = readFileSync(path, 'utf8');
  const { batch, refusals } = await scrape(() => ({
    body,
    headers: path.endsWith('.openmetrics') ? OPEN_METRICS : {},
  }));
  const metrics = itemsOf(await batch()).filter(({ name }) => !/^(up|scrape_.*)$/.test(name));
  expect(refusals).toEqual([]);

  const lines = body.split('\n').filter((line) => /^\w/.test(line));
  const written = lines.map((line) => /^(\w+)(?:\{.*?\})? (\S+)(?: # .*)?$/.exec(line)!);
  const hasLine = new Set(written.map(([, name]) => name));
  const kept = metrics.flatMap(({ name, data }) =>
    data.points.flatMap(({ value, count, sum, bucketCounts = [], quantiles = [], startTime }) => {
      let running = 0n;
      return [
        ...(value === undefined ? [] : [`${name} ${value}`]),
        ...bucketCounts.map((each) => `${name}_bucket ${(running += each)}`),
        ...quantiles.map((each) => `${name} ${each.value}`),
        ...(count !== undefined && hasLine.has(`${name}_count`)
          ? [`${name}_count ${count}`, `${name}_sum ${sum}`]
          : []),
        ...(startTime ? [`${name.replace(/_total$/, '')}_created ${Number(startTime / 1_000_000n) / 1000}`] : []),
      ];
    }),
  );
  const valueOf = (name, text) =>
    name.endsWith('_created') ? Math.round(text * 1000) / 1000 : Number(text.replace('Inf', 'Infinity'));
  expect(kept.sort()).toEqual(written.map(([, name, text]) => `${name} ${valueOf(name, text)}`).sort());
  const exemplars = metrics.flatMap(({ data }) => data.points.flatMap((point) => point.exemplars ?? []));
  expect(exemplars).toHaveLength(lines.filter((line) => line.includes(' # {')).length);
});

test('marks a series stale once, when it goes or its target fails', async () => {
  const steady = 'target_info{zone="z"} 1\n# TYPE h histogram\nh_bucket{le="1"} 1\nh_count 2\n';
  let answer: any = { body: `${steady}goes 1\ndated 1 5000\n` };
  const { batch, batches, refusals } = await scrape(() => answer, OFTEN);
  await batch(up);
  answer = { body: steady };
  await batch((each) => up(each) && pointsIn(each, 'goes')[0]?.flags !== 0);
  answer = { status: 500 };
  await eventually(() =>
    expect(refusals.filter((cause) => cause.endsWith('answered 500 Internal Server Error')).length).toBeGreaterThan(1),
  );
  const all = (name) => batches.flatMap((each) => pointsIn(each, name));
  expect(
    all('goes')
      .slice(-2)
      .map(({ flags }) => flags),
  ).toEqual([0, 1]);
  expect(all('h').slice(-2)).toMatchObject([{ flags: 0 }, { flags: 1, explicitBounds: [1] }]);
  expect(all('dated').at(-1)).toMatchObject({ flags: 0, time: 5_000_000_000n });
  expect([up(batches.at(-1)), attributesOf(batches.at(-1).resources[0].resource).zone]).toEqual([0, 'z']);
});

test('keeps the good lines of a page, and reports the bad', async () => {
  const { batch, refusals, counts, origin } = await scrape('a 1\nb one\nc{ 2\n');
  expect([up(await batch()), pointsIn(await batch(), 'a').length, counts[0].errored]).toEqual([1, 1, 2]);
  expect(refusals).toEqual([`scraping ${origin}/metrics: line 2: the value "one" is not a number (2 left out in all)`]);
});

test.each([
  ['no answer came within 50 ms', () => new Promise(() => {}), { scrape_timeout: '50ms' }],
  ['the body is over 1024 bytes', 'a 1\n'.repeat(300), { body_size_limit: '1KB' }],
  [
    'once decompressed',
    () => ({ body: gzipSync('\n'.repeat(9999)), headers: { 'content-encoding': 'gzip' } }),
    { body_size_limit: '1KB' },
  ],
  ['it has 2 samples, and sample_limit is 1', 'a 1\nb 1\n', { sample_limit: 1 }],
  ['over the label_limit of 3', 'a{b="c"} 1\n', { label_limit: 3 }],
  ['not in a Prometheus text format', '<html>', {}],
  ['redirects more than 10 times', () => ({ status: 302, headers: { location: '/again' } }), {}],
])('a scrape fails with "%s"', async (message, answer, job) => {
  const { batch, refusals, counts } = await scrape(answer, job);
  expect([up(await batch()), counts[0].errored, refusals]).toEqual([0, 1, [expect.stringContaining(message)]]);
});

test('follows a redirect only within its target', async () => {
  const other = await httpBackend();
  const { batch, refusals, requests } = await scrape(({ url }) => ({
    status: 302,
    headers: { location: url === '/metrics' ? '/moved' : other.origin },
  }));
  expect([up(await batch()), requests.length, other.requests]).toEqual([0, 2, []]);
  expect(refusals[0]).toContain(`redirects to ${other.origin}, which is not followed`);
});

test('scrapes over TLS, if it trusts the certificate', async () => {
  const { pem, ca_file } = await certificates();
  const server = createServer({ cert: pem.cert, key: pem.key }, (_request, response) => response.end('a 1\n'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const static_configs = [{ targets: [`127.0.0.1:${(server.address() as AddressInfo).port}`] }];
  const start = (tls_config) => startScraper('prometheus', jobs({ scheme: 'https', static_configs, tls_config }));
  const [trusting, wary] = [
    await start({ ca_file, server_name: 'collector.test', min_version: 'TLS13' }),
    await start({}),
  ];
  expect([up(await trusting.batch()), up(await wary.batch())]).toEqual([1, 0]);
  expect(wary.refusals[0]).toMatch(/can't be reached: .*certificate/);
});

test('sends the path, parameters and login, and relabels the target and its samples', async () => {
  const password_file = join(await tempFolder(), 'password');
  writeFileSync(password_file, 'secret\n');
  const { batch, requests } = await scrape('old_a{env="own",job="inner"} 1 5000\nnoise 1\n', {
    labels: { env: 'dev', __meta_path: 'stats', shard: 1 },
    params: { tag: ['a', 'b c'] },
    basic_auth: { username: 'me', password_file },
    http_headers: { 'X-Team': { values: ['red'] } },
    honor_timestamps: false,
    relabel_configs: [
      { source_labels: ['__meta_path'], target_label: '__metrics_path__', replacement: '/$1' },
      { target_label: 'instance', replacement: 'cart.test:80' },
    ],
    metric_relabel_configs: [
      { source_labels: ['__name__'], regex: 'noise', action: 'drop' },
      { source_labels: ['__name__'], regex: 'old_(.*)', target_label: '__name__', replacement: 'new_${1}' },
    ],
  });
  const first = await batch();
  expect(requests[0]).toMatchObject({
    url: '/stats?tag=a&tag=b+c',
    headers: { authorization: `Basic ${btoa('me:secret')}`, 'x-team': 'red' },
  });
  expect(attributesOf(first.resources[0].resource)).toMatchObject({
    'server.address': 'cart.test',
    'server.port': '80',
  });
  expect(pointsIn(first, 'new_a')[0].attributes).toEqual({
    env: 'dev',
    exported_env: 'own',
    exported_job: 'inner',
    shard: '1',
  });
  expect(pointsIn(first, 'new_a')[0].time).toBe(pointsIn(first, 'up')[0].time);
  expect(
    ['scraped', 'post_metric_relabeling'].map((name) => pointsIn(first, `scrape_samples_${name}`)[0].value),
  ).toEqual([2, 1]);
});

test("honours a page's own job, and can take start times from the process", async () => {
  const page = '# TYPE c counter\nc{job="inner"} 1\nprocess_start_time_seconds 12.5\n';
  const first = await (await scrape(page, { honor_labels: true }, { use_start_time_metric: true })).batch();
  expect(first.resources.map(({ resource }) => attributesOf(resource)['service.name'])).toEqual(['inner', 'shop']);
  expect(pointsIn(first, 'c')).toMatchObject([{ startTime: 12_500_000_000n }]);
});

test.each([
  [{ action: 'keep', source_labels: ['a'], regex: 'fo' }, false],
  [{ action: 'drop', source_labels: ['a', 'b'], regex: 'x|foo;Bar' }, false],
  [{ action: 'keepequal', source_labels: ['a'], target_label: 'b' }, false],
  [
    { action: 'dropequal', source_labels: ['a'], target_label: 'b' },
    { a: 'foo', b: 'Bar' },
  ],
  [{ source_labels: ['none'], target_label: 'a' }, { b: 'Bar' }],
  [
    { source_labels: ['a'], regex: '(?P<x>f)(.*)', target_label: '${x}', replacement: '$2' },
    { a: 'foo', b: 'Bar', f: 'oo' },
  ],
  [
    { action: 'Lowercase', source_labels: ['b'], target_label: 'b' },
    { a: 'foo', b: 'bar' },
  ],
  // The MD5 of "foo" ends in edef654fccc4a4d8, and 0xd8 is 216.
  [
    { action: 'hashmod', source_labels: ['a'], target_label: 'b', modulus: 256 },
    { a: 'foo', b: '216' },
  ],
  [
    { action: 'labelmap', regex: '(a)', replacement: 'x_$1' },
    { a: 'foo', b: 'Bar', x_a: 'foo' },
  ],
  [{ action: 'labeldrop', regex: 'a' }, { b: 'Bar' }],
  [{ action: 'labelkeep', regex: 'a' }, { a: 'foo' }],
])('relabels with %j', (rule, expected) => {
  const labels = new Map(Object.entries({ a: 'foo', b: 'Bar' }));
  expect(relabel(labels, relabelRules.parse([rule])) && Object.fromEntries(labels)).toEqual(expected);
});

describe('config', () => {
  test.each([
    [jobs({ scrape_intervall: '1s' }), 'scrape_intervall: unknown key'],
    [jobs({ scrape_interval: 15 }), '"15" is not a duration'],
    [jobs({}, {}), '1.job_name: is used by an earlier job'],
    [jobs({ relabel_configs: [{ regex: '(' }] }), 'is not an RE2 regular expression'],
    [jobs({ bearer_token: 'a', basic_auth: {} }), 'takes only one of'],
    [jobs({ static_configs: [{ targets: ['http://cart.test/metrics'] }] }), 'is not a host and port'],
  ])('%j is an error', (config, message) => expect(createReceiver('prometheus', config)).rejects.toThrow(message));

  test('discovery has no effect, and says so', async () => {
    const { warned } = await createReceiver('prometheus', jobs({ scrape_interval: '1d', kubernetes_sd_configs: [{}] }));
    expect(warned).toEqual(['config.scrape_configs.0.kubernetes_sd_configs']);
  });

  const sections = samplesIn('configs').flatMap(({ name, path }) =>
    Object.entries(
      parse(readFileSync(path, 'utf8').replace(/\$\{env:\w+_PORT\}/g, '1'), { merge: true }).receivers ?? {},
    )
      .filter(([id]) => /^(prometheus|host_?metrics)(\/|$)/.test(id))
      .map(([id, config]) => ({ name, id, config })),
  );
  test.for(sections)('$id of $name parses', async ({ id, config }) => {
    const { warned } = await createReceiver(id.split('/')[0], config);
    expect(warned.filter((path) => !/^(root_path|scrapers\.(paging|process|processes|system))$/.test(path))).toEqual(
      [],
    );
  });
});

test('scraped points reach the store and a remote write, but not in a rehearsal', async () => {
  const { origin, requests } = await httpBackend(() => ({ body: 'a 1\n' }));
  const yaml = JSON.stringify({
    receivers: {
      prometheus: jobs({ static_configs: [{ targets: [new URL(origin).host] }] }),
      hostmetrics: { initial_delay: '0s', scrapers: { cpu: null } },
      otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } },
    },
    exporters: { prometheusremotewrite: { endpoint: `${origin}/write` }, prometheus: { endpoint: '127.0.0.1:0' } },
    service: {
      pipelines: {
        metrics: {
          receivers: ['prometheus', 'hostmetrics', 'otlp'],
          exporters: ['prometheusremotewrite', 'prometheus'],
        },
      },
    },
  });
  const rehearsal = await testEngine({ yaml, rehearse: true });
  await rehearsal.send(batchOf('metrics', [gauge('sent', [point({ value: 1 })])]));
  expect(await rehearsal.status()).toMatchObject({ counts: { metricPoints: 1 }, endpoints: [{ protocol: 'http' }] });
  await rehearsal.stop();
  expect(requests).toEqual([]);

  const engine = await testEngine({ yaml });
  await eventually(async () => {
    expect(itemsOf(...(await engine.exported())).map(({ name }) => name)).toEqual(
      expect.arrayContaining(['a', 'up', 'system.cpu.time']),
    );
    expect(new Set(requests.map(({ url }) => url))).toEqual(new Set(['/metrics', '/write']));
  });
  await engine.stop();
});
