/**
 * A real SDK's traffic, in a real Prometheus and in Spanlight. SPANLIGHT_PROMETHEUS names a Prometheus 3, which then
 * gets the SDK's own requests. Otherwise the one on the path gets them by remote write, and is asked what 2 and 3 agree on.
 */
import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { AggregationTemporality, AggregationType, MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { expect, test } from 'vitest';
import { testEngine } from '../../support/engine';
import { HAS_PROMETHEUS, startPrometheus } from '../../support/prometheus';
import { eventually } from '../../support/scraping';
import { isClose } from './script';

const PROMETHEUS_3 = process.env.SPANLIGHT_PROMETHEUS;
const REPORTS = 8;

const QUERIES = [
  '{job=~".+", __name__!~"target_info|payload.*"}',
  'sum by (http_route) (rate(http_server_requests_total[5m]))',
  'increase(http_server_requests_total{http_response_status_code=~"5.."}[1m])',
  'irate(http_server_requests_total[1m]) / ignoring (http_response_status_code) group_left sum without (http_response_status_code) (irate(http_server_requests_total[1m]))',
  'histogram_quantile(0.9, sum by (le, job) (rate(http_server_request_duration_seconds_bucket[5m])))',
  'rate(http_server_request_duration_seconds_sum[5m]) / rate(http_server_request_duration_seconds_count[5m])',
  'topk(2, max_over_time(queue_size_bytes[1m]))',
  'quantile_over_time(0.3, cpu_utilization_ratio[1m]) + stddev_over_time(cpu_utilization_ratio[1m])',
  'delta(queue_size_bytes[1m]) + deriv(queue_size_bytes[1m]) + predict_linear(queue_size_bytes[1m], 10)',
  'timestamp(queue_size_bytes offset 30ms)',
  'count by (job) (queue_size_bytes) * on (job) group_left (host_name) max by (job, host_name) (target_info)',
  'label_replace(changes(cpu_utilization_ratio[1m]), "app", "$1", "job", "shop/(.*)")',
  'histogram_count(payload_bytes) + histogram_sum(payload_bytes)',
];

const QUERIES_FOR_3 = [
  'target_info',
  'payload_bytes',
  'sum by (job) (rate(payload_bytes[1m]))',
  // Not round, since a rank that falls just between two buckets can go either way.
  ...[0, 0.1013, 0.5171, 0.9907].map((q) => `histogram_quantile(${q}, sum(increase(payload_bytes[1m])))`),
  'histogram_fraction(-3, 70, payload_bytes) + histogram_stddev(payload_bytes) + histogram_avg(payload_bytes)',
  'histogram_fraction(0.01, 0.3, http_server_request_duration_seconds_bucket)',
  'avg_over_time(sum(http_server_requests_total)[200ms:20ms])',
];

class ManualReader extends MetricReader {
  protected async onForceFlush() {}
  protected async onShutdown() {}
}

/** Each collection goes to every URL, so all get the same times. */
async function runService(name: string, temporality: AggregationTemporality, urls: string[]) {
  const isUpDown = (type: string) => type.includes('UP_DOWN');
  const reader = new ManualReader({
    aggregationTemporalitySelector: (type) => (isUpDown(type) ? AggregationTemporality.CUMULATIVE : temporality),
  });
  const attributes = {
    'service.namespace': 'shop',
    'service.name': name,
    'service.instance.id': '1',
    'host.name': 'box',
  };
  const views = [{ instrumentName: 'payload', aggregation: { type: AggregationType.EXPONENTIAL_HISTOGRAM } as const }];
  const provider = new MeterProvider({ readers: [reader], resource: resourceFromAttributes(attributes), views });
  const meter = provider.getMeter('shop', '1.0');
  const requests = meter.createCounter('http.server.requests', { unit: '{request}', description: 'Requests' });
  const advice = { explicitBucketBoundaries: [0.005, 0.1, 0.25, 1, 2.5] };
  const duration = meter.createHistogram('http.server.request.duration', { unit: 's', advice });
  const payload = meter.createHistogram('payload', { unit: 'By' });
  const queue = meter.createUpDownCounter('queue.size', { unit: 'By' });
  const cpu = meter.createGauge('cpu.utilization', { unit: '1' });
  const exporters = urls.map((url) => new OTLPMetricExporter({ url }));

  for (let report = 1; report <= REPORTS; report++) {
    // Versions 2 and 3 extrapolate differently from a counter that has only just left 0.
    const calls = report === 1 && !PROMETHEUS_3 ? 2000 : 10 + report * name.length;
    for (let call = 0; call < calls; call++) {
      const route = { 'http.route': `/item/${call % 3}` };
      requests.add(1, { ...route, 'http.response.status_code': call % 4 ? 200 : 503 });
      duration.record(((call * report) % 17) / 11, route);
      payload.record((call * 1.37) ** (1 + report / 4), route);
    }
    queue.add(name.length * (report % 3 ? 7 : -4));
    cpu.record(((report * name.length) % 7) / 10);
    const { resourceMetrics } = await reader.collect();
    for (const exporter of exporters) {
      expect(await new Promise((done) => exporter.export(resourceMetrics, done))).toEqual({ code: 0 });
    }
    // Prometheus keeps one sample a millisecond.
    await sleep(15);
  }
  await Promise.all([provider, ...exporters].map((each) => each.shutdown()));
}

/** Ours, with each number that is as good as theirs replaced by theirs. */
function rounded(ours: any, theirs: any): any {
  if (typeof ours === 'string')
    return ours !== '' && isClose(Number(ours), Number(theirs), 1e-9) && !isNaN(Number(ours)) ? theirs : ours;
  if (Array.isArray(ours)) return ours.map((item, index) => rounded(item, theirs?.[index]));
  if (typeof ours !== 'object') return ours;
  return Object.fromEntries(
    Object.entries(ours).map(([key, value]) => [key, key === 'metric' ? value : rounded(value, theirs?.[key])]),
  );
}

const sorted = (list: any[]) =>
  list.toSorted((a, b) => (JSON.stringify(a.metric ?? a) < JSON.stringify(b.metric ?? b) ? -1 : 1));

test.skipIf(!HAS_PROMETHEUS)('agrees with Prometheus, and answers promtool', async () => {
  const prometheus = await startPrometheus([], PROMETHEUS_3);
  const remoteWrite = { endpoint: prometheus.writeUrl, disable_scope_info: true };
  const pipeline = { receivers: ['otlp'], exporters: PROMETHEUS_3 ? ['viewer'] : ['viewer', 'prometheusremotewrite'] };
  const engine = await testEngine({
    yaml: JSON.stringify({
      receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } },
      exporters: { viewer: {}, prometheusremotewrite: { ...remoteWrite, remote_write_queue: { enabled: false } } },
      service: { pipelines: { metrics: pipeline } },
    }),
  });
  const urls = [`${engine.otlpOrigin}/v1/metrics`, ...(PROMETHEUS_3 ? [prometheus.otlpUrl] : [])];
  const start = Date.now() / 1000;
  await runService('cart', AggregationTemporality.CUMULATIVE, urls);
  // Remote write has no deltas.
  await runService('checkout', PROMETHEUS_3 ? AggregationTemporality.DELTA : AggregationTemporality.CUMULATIVE, urls);
  const end = Date.now() / 1000 + 1;
  const stored = 'sum(count_over_time(cpu_utilization_ratio[5m]))';
  await eventually(async () => expect(await prometheus.values(stored)).toEqual([2 * REPORTS]));

  const ours = async (path: string, params = {}) => (await engine.get(`/prometheus/api/v1/${path}`, params)).data;
  const times = {
    query: { time: end.toFixed(3) },
    query_range: { start: start.toFixed(3), end: end.toFixed(3), step: `${Math.ceil((end - start) * 25)}ms` },
  };
  for (const query of [...QUERIES, ...(PROMETHEUS_3 ? QUERIES_FOR_3 : [])]) {
    for (const [path, params] of Object.entries(times)) {
      const theirs = sorted((await prometheus.api(path, { query, ...params })).result);
      expect(theirs, query).not.toHaveLength(0);
      expect.soft(rounded(sorted((await ours(path, { query, ...params })).result), theirs), query).toEqual(theirs);
    }
  }
  for (const path of ['labels', 'label/__name__/values', 'label/le/values', 'series']) {
    const params = { 'match[]': '{job=~".+"}' };
    expect.soft(sorted(await ours(path, params)), path).toEqual(sorted(await prometheus.api(path, params)));
  }

  const server = `${engine.origin.replace('//', `//any:${engine.token}@`)}/prometheus`;
  const promtool = async (...args: string[]) => (await promisify(execFile)('promtool', ['query', ...args])).stdout;
  expect(await promtool('instant', server, stored)).toMatch(/^\{} => 16 @/);
  expect(await promtool('range', '--step=1s', `--start=${end}`, `--end=${end + 1}`, server, stored)).toMatch(
    /^\{} =>\n16 @.*\n16 @/,
  );
  expect(await promtool('labels', server, 'job')).toBe('shop/cart\nshop/checkout\n');
  expect(await promtool('series', '--match=queue_size_bytes', server)).toContain('job="shop/cart"');
});
