/** The expected documents are worked out from the source of the Collector's exporter. */
import { expect, test } from 'vitest';
import { toAttributes } from '../../../../electron/otlp/attributes';
import { httpBackend } from '../../../support/backends';
import { startExporter } from '../../../support/components';
import { eventually } from '../../../support/scraping';
import { batch, log, span, spanId, START, traceId } from '../../../support/telemetry';
import { BUCKETS, event, EXPONENTIAL, ids, link, map, metric, point } from './inputs';
import { deliver, textOf } from './support';

const QUICK = { sending_queue: { batch: { flush_timeout: '1ms' } }, retry: { initial_interval: '1ms' } };
const CART = { 'service.name': 'cart' };
const inMode = (mode: string) => ({ attributes: toAttributes({ 'elastic.mapping.mode': mode }) });

function pairsIn(request) {
  const lines = textOf(request).trim().split('\n');
  return lines.flatMap((line, at) => (at % 2 ? [] : [[JSON.parse(line).create, JSON.parse(lines[at + 1])]]));
}

const elasticsearch = (resultOf: (document, request: number) => object = () => ({ status: 201 })) =>
  httpBackend((request, index) => ({
    body: JSON.stringify({ items: pairsIn(request).map(([, document]) => ({ create: resultOf(document, index) })) }),
  }));

async function index(input, settings = {}, resultOf?) {
  const { origin, requests } = await elasticsearch(resultOf);
  const delivery = await deliver('elasticsearch', { endpoint: origin, ...QUICK, ...settings }, [input]);
  const pairs = requests.flatMap(pairsIn);
  return { ...delivery, requests, actions: pairs.map(([action]) => action), documents: pairs.map(([, each]) => each) };
}

const SPAN = span({
  ...ids(2),
  parentSpanId: spanId(1),
  name: 'pay',
  kind: 3,
  startTime: START + 5000n,
  statusCode: 2,
  statusMessage: 'declined',
  attrs: { 'db.system': 'redis' },
  events: [event('retry', { n: 1n })],
  links: [link(9)],
});

test('otel: a span, and each of its events among the logs', async () => {
  const { actions, documents, requests } = await index(batch('traces', [SPAN], CART, { name: 'pg' }), {
    api_key: 'made-up',
  });
  const common = { trace_id: traceId(2), span_id: spanId(2), resource: { attributes: CART }, scope: { name: 'pg' } };
  expect(requests[0].url).toMatch(/^\/_bulk\?.*require_data_stream=true/);
  expect(requests[0].headers).toMatchObject({ authorization: 'ApiKey made-up', 'content-encoding': 'gzip' });
  expect(actions).toEqual([{ _index: 'traces-generic.otel-default' }, { _index: 'logs-generic.otel-default' }]);
  expect(documents).toEqual([
    {
      ...common,
      '@timestamp': '1700000000000.005000',
      data_stream: { type: 'traces', dataset: 'generic.otel', namespace: 'default' },
      parent_span_id: spanId(1),
      name: 'pay',
      kind: 'Client',
      duration: 1_000_000,
      attributes: { 'db.system': 'redis' },
      links: [{ trace_id: traceId(9), span_id: spanId(9), trace_state: 'a=b' }],
      status: { message: 'declined', code: 'Error' },
    },
    {
      ...common,
      '@timestamp': '1700000000000.500000',
      data_stream: { type: 'logs', dataset: 'generic.otel', namespace: 'default' },
      event_name: 'retry',
      attributes: { n: 1, 'event.name': 'retry' },
    },
  ]);
});

test('otel: logs, routed and identified by their attributes', async () => {
  const values = {
    whole: 2,
    raw: new Uint8Array([255]),
    'client.geo.location.lat': 1.5,
    'client.geo.location.lon': 2.5,
  };
  const logs = [
    log({
      severityNumber: 9,
      attrs: { ...values, 'data_stream.dataset': 'My-App', 'elasticsearch.document_id': 'a1' },
    }),
    log({ body: ['a'], attrs: { 'elasticsearch.index': 'audit', 'elasticsearch.ingest_pipeline': 'geo' } }),
    log({ body: map({ a: true }) }),
    log({ attrs: { 'elasticsearch.mapping.hints': ['_noindex'] } }),
  ];
  const on = { enabled: true };
  const input = batch('logs', logs, { 'data_stream.namespace': 'eu west' }, { name: 'x/receiver/filelogreceiver' });
  const { actions, documents, requests } = await index(input, { logs_dynamic_id: on, logs_dynamic_pipeline: on });
  expect(actions).toEqual([
    { _index: 'logs-my_app.otel-eu_west', _id: 'a1' },
    { _index: 'audit', pipeline: 'geo' },
    { _index: 'logs-filelogreceiver.otel-eu_west' },
  ]);
  expect(documents.map(({ body }) => body)).toEqual([
    { text: 'log' },
    { structured: { value: ['a'] } },
    { structured: { a: true } },
  ]);
  expect(textOf(requests[0])).toContain(
    '"severity_number":9,"attributes":{"whole":2.0,"raw":"ff","client.geo.location":[2.5,1.5]}',
  );
});

test('otel: points of one time and one set of attributes share a document', async () => {
  const delta = { temporality: 1 };
  const hints = { 'elasticsearch.mapping.hints': ['aggregate_metric_double', '_doc_count'] };
  const { actions, documents, sent, failed, logged } = await index(
    batch('metrics', [
      metric('a', 'sum', [point({ value: 5n }), point({ value: 6n })]),
      metric('b', 'histogram', [point(BUCKETS), point(BUCKETS, { n: 1n, ...hints })], delta),
      metric('c', 'exponentialHistogram', [point(EXPONENTIAL)], delta),
      metric('total', 'histogram', [point(BUCKETS)]),
      metric('heat', 'gauge', [point({ value: NaN })]),
    ]),
  );
  expect(actions[0].dynamic_templates).toEqual({
    'metrics.a': 'counter_long',
    'metrics.b': 'histogram',
    'metrics.c': 'histogram',
  });
  expect(documents).toMatchObject([
    {
      '@timestamp': 1_700_000_001_500,
      metrics: {
        a: 5,
        b: { counts: [1, 3, 2], values: [0.5, 5.5, 10] },
        c: { counts: [1, 1, 2, 3], values: [-1.5, 0, 3, 12] },
      },
      // The published XXH64 of "abc".
      _metric_names_hash: '44bc2cf5ad770999',
    },
    { metrics: { b: { sum: 31.5, value_count: 6 } }, _doc_count: 6 },
  ]);
  expect({ sent, failed }).toEqual({ sent: 4, failed: 3 });
  expect(logged[0]).toContain('another point has the same name');
});

test('ecs: new names in nested objects', async () => {
  const resource = { 'host.name': 'box', 'k8s.pod.name': 'p', 'telemetry.sdk.name': 'otel' };
  const inherited = { host: { name: 'box', hostname: 'box' }, kubernetes: { pod: { name: 'p' } } };
  const attrs = { 'exception.type': 'E', 'error.type.sub': 'lost', app: 'shop', 'app.tier': 'web' };
  const logs = await index(
    batch('logs', [log({ severityText: 'WARN', severityNumber: 13, attrs })], resource, inMode('ecs')),
  );
  expect(logs.documents).toEqual([
    {
      ...inherited,
      '@timestamp': '2023-11-14T22:13:20.000000000Z',
      data_stream: { type: 'logs', dataset: 'generic', namespace: 'default' },
      elastic: { mapping: { mode: 'ecs' } },
      app: { value: 'shop', tier: 'web' },
      error: { type: 'E' },
      event: { severity: 13 },
      log: { level: 'WARN' },
      message: 'log',
    },
  ]);
  expect((await index(batch('traces', [SPAN], resource, inMode('ecs')))).documents).toMatchObject([
    { ...inherited, span: { name: 'pay', kind: 'CLIENT', db: { type: 'redis' } }, event: { outcome: 'failure' } },
  ]);
  const metrics = await index(
    batch('metrics', [metric('queue.depth', 'gauge', [point({ value: 3n })])], {}, inMode('ecs')),
  );
  expect(metrics.documents).toMatchObject([{ queue: { depth: 3 } }]);
});

test.each([
  ['none', 'Attributes.', 'Events.'],
  ['raw', '', ''],
])('%s: dotted names, here by the header of the request', async (mode, attributes, events) => {
  const client = { address: '', metadata: new Map([['x-elastic-mapping-mode', [mode]]]) };
  const settings = {
    traces_index: 'spans',
    metadata_keys: ['X-Elastic-Mapping-Mode'],
    logstash_format: { enabled: true },
  };
  const { actions, documents } = await index({ ...batch('traces', [SPAN], CART), client }, settings);
  expect(actions[0]._index).toMatch(/^spans-20\d\d\.\d\d\.\d\d$/);
  expect(documents[0]).toMatchObject({
    '@timestamp': '2023-11-14T22:13:20.000005000Z',
    Kind: 'SPAN_KIND_CLIENT',
    Duration: 1000,
    TraceStatus: 2,
    Link: `[{"attribute":{},"spanID":"${spanId(9)}","traceID":"${traceId(9)}"}]`,
    'Resource.service.name': 'cart',
    [`${attributes}db.system`]: 'redis',
    [`${events}retry.n`]: 1,
  });
});

test('bodymap: the body is the document, and what a mode can not take is dropped with the reason', async () => {
  const { documents, lastError } = await index(
    batch('logs', [log({ body: map({ a: 1n }) }), log()], {}, inMode('bodymap')),
  );
  expect(documents).toEqual([{ a: 1 }]);
  expect(lastError).toBe('the mapping mode bodymap needs a body that is a map');
  const refused = await index(batch('logs', [log()], {}, inMode('ecs')), {
    mapping: { mode: 'ecs', allowed_modes: ['otel'] },
  });
  expect(refused).toMatchObject({ warned: ['mapping.mode'], lastError: 'the mapping mode "ecs" is not one of otel' });
});

test('drops refused documents, and repeats throttled ones twice, however long the answer', async () => {
  const logs = [...Array(5000).fill('ok'), 'bad', 'slow', 'stuck'].map((body) => log({ body }));
  const { requests, sent, failed, logged, lastError } = await index(batch('logs', logs), {}, ({ body }, request) => {
    if (body.text === 'bad') return { status: 400, error: { type: 'document_parsing_exception', reason: 'private' } };
    return { status: body.text === 'stuck' || (body.text === 'slow' && request === 0) ? 429 : 201 };
  });
  expect(requests.map((request) => pairsIn(request).length)).toEqual([5003, 2, 1]);
  expect({ sent, failed }).toEqual({ sent: 5001, failed: 2 });
  expect(logged).toContain(
    'Dropped 1 item(s): Elasticsearch answered 400 for logs-generic.otel-default: document_parsing_exception',
  );
  expect(lastError).toContain('answered 429');
});

test('tries the next endpoint, and takes no success from a server that is not Elasticsearch', async () => {
  const [busy, other] = [await httpBackend(() => ({ status: 429 })), await httpBackend(() => ({ body: 'Welcome' }))];
  const config = { endpoints: [busy.origin, other.origin], user: 'me', password: 'made-up', ...QUICK };
  const { lastError } = await deliver('elasticsearch', config, [batch('logs', [log()])]);
  expect(other.requests[0].headers.authorization).toBe(`Basic ${btoa('me:made-up')}`);
  expect(lastError).toContain('not the result of each document');
  await expect(startExporter('elasticsearch', { cloudid: 'name:nonsense' })).rejects.toThrow('is not the id of');
});

test('a batch that fills the queue goes before its time is up', async () => {
  const { origin, requests } = await elasticsearch();
  const { exporter } = await startExporter('elasticsearch', { endpoint: origin, flush: { interval: '1h' } });
  for (let count = 0; count < 10; count++) await exporter.export(batch('logs', [log()]), 'logs');
  await eventually(() => expect(requests.map((request) => pairsIn(request).length)).toEqual([10]));
});
