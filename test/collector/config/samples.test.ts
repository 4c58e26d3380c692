/** Rehearses each public sample config, and checks what reaches the viewer against a reading of its YAML. */
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadConfig } from '../../../electron/collector/config/load';
import { Collector } from '../../../electron/collector/service/collector';
import { cloneBatch } from '../../../electron/otlp/clone';
import { newHistogramPoint } from '../../../electron/otlp/create';
import { decodeProtobuf, encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { TRACE_IDS } from '../../support/components';
import { gauge, metric, point } from '../../support/metric-points';
import { requestsIn, SAMPLES, samplesIn } from '../../support/samples';
import { attributesOf, batch, itemsOf, log, span } from '../../support/telemetry';
import { UNSET_GOOGLE_LABELS } from '../component/ottl/support';

// Several of the configs print all that they get.
vi.mock('../../../electron/collector/component/output', async (original) => ({
  ...(await original<object>()),
  writeOutput: async () => {},
}));

const pathOf = (name: string) => join(SAMPLES!, 'configs', name);

const JAEGER_PROTOCOLS = ['grpc', 'thrift_http', 'thrift_compact', 'thrift_binary'];
const OTHER_PORTS = {
  'google-gke-ingest': ['otlp/self-metrics.protocols.grpc'],
  'releases-contrib-default': ['zipkin', ...JAEGER_PROTOCOLS.map((protocol) => `jaeger.protocols.${protocol}`)],
};

/** Sends the batches over OTLP, and stops, so that all that is held back comes out. Returns what each pipeline shows. */
async function rehearse(name: string, ...batches) {
  const set = (OTHER_PORTS[name] ?? []).map((section) => `receivers.${section}.endpoint=localhost:0`);
  const config = await loadConfig({ config: [pathOf(`${name}.yaml`)], set, rehearse: true, grpcPort: 0, httpPort: 0 });
  const shown: Record<string, any[]> = {};
  const collector = new Collector({
    logger: pino({ enabled: false }),
    dataDir: '',
    viewerSink: async (sent, pipeline) => void (shown[pipeline] ??= []).push(cloneBatch(sent)),
    savedSwitch: () => undefined,
    onActivity() {},
  });
  await collector.run(config);
  try {
    const { port } = collector.endpoints.find(({ component }) => component === 'otlp')!;
    for (const each of batches) {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/x-protobuf' },
        body: encodeProtobuf(each),
      };
      expect((await fetch(`http://127.0.0.1:${port}/v1/${each.signal}`, request)).status).toBe(200);
    }
  } finally {
    await collector.shutdown();
  }
  return Object.assign((pipeline: string) => itemsOf(...(shown[pipeline] ?? [])), { shown });
}

const names = (items) => items.map(({ name }) => name).sort();
const total = (metrics, name: string) =>
  metrics
    .filter((each) => each.name === name)
    .at(-1)
    .data.points.reduce((sum, { value }) => sum + Number(value), 0);
const spanIn = (index: number, resource = {}) =>
  batch('traces', [span({ name: `s${index}`, traceId: TRACE_IDS[index] })], resource);
const everyTrace = () =>
  batch(
    'traces',
    TRACE_IDS.map((traceId) => span({ traceId, name: 'GET' })),
    { 'service.name': 'a' },
  );

afterEach(() => void vi.unstubAllEnvs());

describe.skipIf(!SAMPLES)('in rehearsal', () => {
  test.each(SAMPLES ? readdirSync(pathOf('')) : [])('%s is valid', async (name) => {
    expect((await loadConfig({ config: [pathOf(name)], rehearse: true })).pipelines).not.toEqual([]);
  });

  test.each([
    'collector-example-local',
    'releases-contrib-default',
    'dynatrace-filtering-user-data',
    'dynatrace-redaction',
    'dynatrace-spanmetrics',
    'google-gke-ingest',
    'otel-demo',
  ])('%s keeps every span of a real capture', async (name) => {
    const { path, counts } = samplesIn('otlp').find((sample) => sample.name.endsWith('demo-traces-4-sdks.pb'))!;
    const items = await rehearse(name, decodeProtobuf('traces', requestsIn(path)[0]!.body as Uint8Array));
    expect(items('traces')).toHaveLength(counts.spans);
  });

  test('common logs become a count', async () => {
    const bodies = ['an http call made to route /a', 'started', 'http call made to route /b'];
    const items = await rehearse(
      'cookbook-logs-to-metrics',
      batch(
        'logs',
        bodies.map((body) => log({ body })),
      ),
    );
    expect(Object.keys(items.shown).sort()).toEqual(['logs/everything-else', 'metrics/count-common-events']);
    expect(items('logs/everything-else').map(({ body }) => body)).toEqual(['started']);
    expect(total(items('metrics/count-common-events'), 'log.record.count')).toBe(2);
  });

  test('tenants are routed', async () => {
    const items = await rehearse(
      'cookbook-routing-tenants',
      ...['acme', 'ecorp', 'x'].map((tenant, n) => spanIn(n, { tenant })),
    );
    expect(['acme', 'ecorp', 'outros'].map((name) => names(items(`traces/${name}`)))).toEqual([['s0'], ['s1'], ['s2']]);
  });

  test('traces are sampled by condition', async () => {
    const resources = [{ cluster: 'prod-1' }, { cluster: 'dev' }, { aaa: 'bbb' }];
    const items = await rehearse('cookbook-tail-sampling-ottl', ...resources.map((resource, n) => spanIn(n, resource)));
    expect(names(items('traces'))).toEqual(['s0', 's2']);
  });

  test('span metrics count all traces, while a tenth is kept', async () => {
    const fnv1a = (bytes: Buffer) =>
      bytes.reduce((hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n);
    const isKept = (id: string) =>
      fnv1a(Buffer.concat([Buffer.from('default-hash-seed'), Buffer.from(id, 'hex')])) < 2n ** 64n / 10n;
    const items = await rehearse('cookbook-tail-sampling-spanmetrics', everyTrace());
    expect(
      items('traces/export')
        .map(({ traceId }) => traceId)
        .sort(),
    ).toEqual(TRACE_IDS.filter(isKept).sort());
    expect(items('traces/export')).not.toEqual([]);
    expect(items('metrics').findLast(({ name }) => name.endsWith('duration')).data.points[0].count).toBe(40n);
    expect(Object.keys(items.shown).sort()).toEqual(['metrics', 'traces/export']);
  });

  test('user data is masked in every signal', async () => {
    const attributes = { 'user.email': 'a@b.io', kept: 'yes' };
    const items = await rehearse(
      'dynatrace-filtering-user-data',
      batch('traces', [span({ attrs: attributes })]),
      batch('logs', [log({ attrs: attributes })]),
      batch('metrics', [gauge('m', [point({ value: 1, attrs: attributes })])]),
    );
    for (const item of [items('traces')[0], items('logs')[0], items('metrics')[0].data.points[0]]) {
      expect(attributesOf(item)).toMatchObject({ 'user.email': '****', kept: 'yes' });
    }
  });

  test('card numbers are masked and unlisted keys removed', async () => {
    const attributes = { description: 'card 4111111111111111', other: 'x' };
    const kept = attributesOf(
      (await rehearse('dynatrace-redaction', batch('traces', [span({ attrs: attributes })])))('traces')[0],
    );
    expect([kept.description, kept.other]).toEqual(['card ****', undefined]);
  });

  test('span metrics lose their histogram for its count and sum', async () => {
    const metrics = (await rehearse('dynatrace-spanmetrics', everyTrace()))('metrics');
    expect(names(metrics)).toEqual(['requests.calls', 'requests.duration_count', 'requests.duration_sum']);
    expect([total(metrics, 'requests.calls'), total(metrics, 'requests.duration_count')]).toEqual([40, 40]);
    expect(metrics.find(({ name }) => name === 'requests.calls').unit).toBe('{requests}');
  });

  test('a histogram is split', async () => {
    const histogram = metric('h', {
      type: 'histogram',
      temporality: 1,
      points: [point({ count: 3n, sum: 7.5 }, newHistogramPoint())],
    });
    const metrics = (await rehearse('dynatrace-split-histogram', batch('metrics', [histogram])))('metrics/otlp');
    expect(metrics.map(({ name, data }) => [name, data.type, Number(data.points[0].value)])).toEqual([
      ['h_count', 'sum', 3],
      ['h_sum', 'gauge', 7.5],
    ]);
  });

  test('reserved labels are renamed for Google, and its project is added', async () => {
    vi.stubEnv('GOOGLE_CLOUD_PROJECT', 'shop');
    const sent = batch('metrics', [gauge('m', [point({ value: 1, attrs: { job: 'j' } })])], {
      'k8s.job.name': 'n',
    });
    const items = await rehearse('google-gke-ingest', sent);
    expect(attributesOf(items('metrics/otlp')[0].data.points[0])).toEqual({
      ...UNSET_GOOGLE_LABELS,
      exported_job: 'j',
      top_level_controller_type: 'Job',
      top_level_controller_name: 'n',
    });
    expect(attributesOf(items.shown['metrics/otlp']![0].resources[0].resource)['gcp.project_id']).toBe('shop');
  });

  test('long values are cut for New Relic', async () => {
    // The test runner's own heap is over the default limit.
    vi.stubEnv('NEW_RELIC_MEMORY_LIMIT_MIB', '2000');
    const items = await rehearse('newrelic-nrdot-host', batch('traces', [span({ attrs: { long: 'x'.repeat(5000) } })]));
    expect(attributesOf(items('traces')[0]).long).toHaveLength(4095);
  });

  test("the demo's payment details are hidden", async () => {
    const attributes = {
      'demo.payment.card_cvv': '123',
      'demo.payment.card_number': '1111-2222-3333-4444',
      'user.email': 'a@b.io',
    };
    const items = await rehearse('otel-demo', batch('traces', [span({ attrs: attributes })]));
    expect(attributesOf(items('traces')[0])).toEqual({
      'demo.payment.card_number': '****-****-****-4444',
      'user.hash': createHash('sha256').update('a@b.io').digest('hex'),
    });
  });
});
