/** Telemetry that reaches the corners of each vendor's mapping. The recordings are of exactly this. */
import { toAttributes } from '../../../../electron/otlp/attributes';
import { newSpanEvent } from '../../../../electron/otlp/create';
import { batch, log, MS, span, spanId, START, traceId } from '../../../support/telemetry';

export const map = (values) => ({ entries: toAttributes(values) });
export const together = (...batches) => ({ ...batches[0], resources: batches.flatMap(({ resources }) => resources) });
export const event = (name: string, attrs = {}) => ({
  ...newSpanEvent(),
  name,
  time: START + MS / 2n,
  attributes: toAttributes(attrs),
});
export const link = (n: number, attrs = {}) => ({
  traceId: traceId(n),
  spanId: spanId(n),
  traceState: 'a=b',
  flags: 0,
  attributes: toAttributes(attrs),
  droppedAttributesCount: 0,
});
export const ids = (n: number) => ({ traceId: traceId(n), spanId: spanId(n) });

export const point = (fields, attrs = {}) => ({
  attributes: toAttributes(attrs),
  startTime: START,
  time: START + 1500n * MS,
  flags: 0,
  ...('quantiles' in fields ? {} : { exemplars: [] }),
  ...fields,
});
export const metric = (name: string, type: string, points, { unit = '', ...data }: any = {}) => ({
  name,
  description: `About ${name}`,
  unit,
  metadata: [],
  data: { type, temporality: 2, isMonotonic: true, points, ...data },
});
export const BUCKETS = { count: 6n, sum: 31.5, min: 0.5, max: 20, explicitBounds: [1, 10], bucketCounts: [1n, 3n, 2n] };
export const EXPONENTIAL = {
  ...{ count: 7n, sum: 14, min: null, max: null, scale: 0, zeroCount: 1n, zeroThreshold: 0 },
  positive: { offset: 1, bucketCounts: [2n, 0n, 3n] },
  negative: { offset: 0, bucketCounts: [1n] },
};

const SCOPE = { name: 'shop.http', version: '1.2.0' };
const CART = { 'service.name': 'cart', 'service.namespace': 'shop', 'service.instance.id': 'c-1', 'host.name': 'box' };
const VALUES = {
  text: 'a "b" <c> é',
  yes: false,
  int: 9007199254740993n,
  zero: 0n,
  double: 0.25,
  tiny: 1e-7,
  bytes: new Uint8Array([1, 2, 255]),
  list: ['x', 2n],
  deep: [map({ b: 1n, a: 2n })],
  map: map({ b: map({ c: true }), a: 'x' }),
  none: null,
};
const PLACES = [
  { 'cloud.platform': 'gcp_compute_engine', 'cloud.availability_zone': 'eu-a', 'host.id': '7' },
  { 'cloud.platform': 'aws_ec2', 'cloud.region': 'us-1', 'host.id': 'i-1', 'cloud.account.id': '12' },
  { 'cloud.platform': 'gcp_app_engine', 'faas.name': 'web', 'faas.version': '3', 'faas.instance': 'f1' },
  { 'cloud.platform': 'gcp_bare_metal_solution', 'cloud.region': 'eu', 'host.id': 'm' },
  { 'k8s.cluster.name': 'k', 'k8s.namespace.name': 'n', 'k8s.pod.name': 'p', 'k8s.container.name': 'c' },
  { 'k8s.cluster.name': 'k', 'k8s.pod.name': 'p', 'cloud.region': 'eu' },
  { 'k8s.cluster.name': 'k', 'k8s.node.name': 'o' },
  { 'k8s.cluster.name': 'k', 'gcp.project.id': 'other' },
  { 'service.name': 'unknown_service:node', 'service.instance.id': '1', 'faas.name': 'resize' },
  { 'service.name': 'unknown_service:node', 'service.instance.id': '2', 'service.namespace': '' },
  { 'host.name': 'box', 'com.splunk.index': 'own', 'com.splunk.source': 's', 'com.splunk.hec.access_token': 'other' },
];
const inPlaces = (signal, item) => PLACES.map((place) => batch(signal, [item], place));

export const TRACES = together(
  batch(
    'traces',
    [
      span({
        ...ids(1),
        name: 'GET /cart',
        kind: 2,
        startTime: START + 123456789n,
        traceState: 'k=v',
        statusCode: 2,
        statusMessage: 'out of stock',
        attrs: { ...VALUES, 'http.method': 'GET', 'http.status_code': 500n, 'host.name': 'own' },
        events: [event('retry', { n: 1n }), event('done')],
        links: [link(9, { why: 'batch' }), link(8)],
      }),
      span({
        ...ids(2),
        parentSpanId: spanId(1),
        name: `x${'é'.repeat(70)}`,
        statusCode: 1,
        attrs: { long: 'v'.repeat(300), ['k'.repeat(129)]: 1n },
        events: Array.from({ length: 33 }, () => event('e')),
      }),
    ],
    { ...CART, pid: 7n },
    SCOPE,
  ),
  batch('traces', [span({ ...ids(3), name: 'bare', kind: 5 })]),
);

export const LOGS = together(
  batch(
    'logs',
    [
      log({ ...ids(1), time: START + 123456789n, flags: 1, severityNumber: 17, severityText: 'Error', attrs: VALUES }),
      log({ time: 0n, observedTime: START, severityText: 'notice', body: map({ a: 1n, b: [true, null, 'x'] }) }),
      log({ body: 42n, eventName: 'paid', severityNumber: 23, attrs: { 'com.splunk.sourcetype': 't' } }),
      log({ body: null }),
      log({ body: new Uint8Array([104, 105]), attrs: { 'service.name': 'own' } }),
      log({
        attrs: {
          'gcp.log_name': 'app/a b:c',
          'gcp.trace_sampled': true,
          'gcp.source_location': map({ file: 'a.ts', line: '12', function: 'pay' }),
          'gcp.http_request':
            '{"requestMethod":"GET","status":"200","responseSize":12,"latency":"1.5s","cacheHit":true}',
          'gcp.other': 1n,
        },
      }),
    ],
    CART,
    SCOPE,
  ),
  batch('logs', [log({ body: 'stack' })], {}, { name: 'otel.profiling' }),
  ...inPlaces('logs', log()),
);

const exemplar = (value, n) => ({ ...ids(n), value, time: START, filteredAttributes: toAttributes({ 'a.b': 1n }) });

export const METRICS = batch(
  'metrics',
  [
    metric('queue.depth', 'gauge', [point({ value: 0n }, { 'queue.name': 'a', '2xx': true, é: 1.5 })]),
    metric('heat', 'gauge', [
      point({ value: NaN }, { n: 1n }),
      point({ value: 2.5 }),
      point({ value: 1, flags: 1 }, { n: 2n }),
    ]),
    metric('up', 'gauge', [point({ value: 1n })], { unit: '{gcp.BOOL}' }),
    metric('orders', 'sum', [point({ value: 5n })], { unit: '1' }),
    metric('custom.googleapis.com/paid', 'sum', [point({ value: 0.5 })], { temporality: 1 }),
    metric('open', 'sum', [point({ value: -2n })], { isMonotonic: false }),
    metric('wait', 'histogram', [
      point({ ...BUCKETS, exemplars: [exemplar(9.5, 1), exemplar(2n, 2)] }),
      point({ ...BUCKETS, sum: null, explicitBounds: [0.00001, 2500000] }, { n: 1n }),
    ]),
    metric('size', 'exponentialHistogram', [
      point(EXPONENTIAL),
      point({ ...EXPONENTIAL, positive: { offset: 0, bucketCounts: [] } }, { n: 1n }),
    ]),
    metric('pause', 'summary', [point({ count: 4n, sum: 10, quantiles: [{ quantile: 0.99, value: 7 }] })]),
  ],
  CART,
  SCOPE,
);

export const PLACED_METRICS = together(...inPlaces('metrics', metric('up', 'gauge', [point({ value: 1n })])));

/** Counters with no start time, as a scrape gives them: a first reading, a rise, a reset, and a rise. */
export const COUNTERS = [10, 14, 3, 8].map((n, step) => {
  const times = { startTime: 0n, time: START + BigInt(step) * 1000n * MS };
  const totals = { ...times, count: BigInt(n), sum: n * 2 };
  return batch('metrics', [
    metric('orders', 'sum', [point({ ...times, value: BigInt(n) })]),
    metric('wait', 'histogram', [point({ ...BUCKETS, ...totals, bucketCounts: [1n, 1n, BigInt(n - 2)] })]),
    metric('size', 'exponentialHistogram', [
      point({ ...EXPONENTIAL, ...totals, positive: { offset: -step, bucketCounts: [BigInt(n), BigInt(n)] } }),
    ]),
    metric('pause', 'summary', [point({ ...totals, quantiles: [] })]),
  ]);
});
