/** Expected values follow the Collector's translators, and AWS's description of the embedded metric format. */
import { expect, test } from 'vitest';
import {
  counter,
  exponentialPoint,
  gauge,
  histogram,
  histogramPoint,
  metric,
  point,
  summaryPoint,
} from '../../../support/metric-points';
import { log, logs, metrics, spanId, traceId } from '../../../support/telemetry';
import { NOW, NOW_MS, previewOf } from './support';

const STREAM = { log_group_name: '/app/{ServiceName}', log_stream_name: '{InstanceId}' };
const SHOP = { 'service.name': 'shop' };
const now = (fields) => point({ time: NOW, ...fields });
const emf = (config, items, resource: any = SHOP, earlier: any[] = []) =>
  previewOf('awsemf', config, metrics(items, resource, { name: 'lib' }), earlier);
const directivesOf = (document) => document._aws?.CloudWatchMetrics;

test('a log is wrapped in JSON, and its stream is named from its resource', async () => {
  const record = log({
    time: NOW,
    body: 'paid',
    severityNumber: 9,
    traceId: traceId(1),
    spanId: spanId(2),
    eventName: 'pay',
    attrs: { n: 1n },
  });
  const { documents, destinations, lost } = await previewOf(
    'awscloudwatchlogs',
    STREAM,
    logs([record], SHOP, { name: 'lib' }),
  );
  expect(documents).toEqual([
    {
      body: 'paid',
      severity_number: 9,
      trace_id: traceId(1),
      span_id: spanId(2),
      attributes: { n: 1 },
      scope: { name: 'lib' },
      resource: SHOP,
    },
  ]);
  expect(destinations[0]).toContain('/app/shop, stream undefined');
  expect(lost).toEqual(['eventName']);
});

test('a raw log is its body, may name its own group, and is cut between characters', async () => {
  const bodies = ['{"_aws":{"LogGroupName":"own"}}', '€'.repeat(100_000)];
  const batch = logs(
    bodies.map((body) => log({ time: NOW, body, attrs: { a: 'b' } })),
    {},
  );
  const { texts, destinations, lost } = await previewOf('awscloudwatchlogs', { ...STREAM, raw_log: true }, batch);
  expect(texts).toEqual([bodies[0], `${'€'.repeat(Math.floor((262_144 - 26 - 14) / 3))}[Truncated...]`]);
  expect(destinations[0]).toContain('to own,');
  expect(lost).toEqual(['attributes["a"]']);
});

test('points with the same labels share a document, with rolled-up dimensions', async () => {
  const attrs = { route: '/cart', code: 200n };
  const items = [gauge('size', [now({ value: 3n, attrs })], 'By'), gauge('fill', [now({ value: 0.5, attrs })], '1')];
  const { documents, destinations, lost } = await emf({}, items, { ...SHOP, 'service.namespace': 'eu', host: 'a' });
  expect(documents).toEqual([
    {
      route: '/cart',
      code: '200',
      OTelLib: 'lib',
      size: 3,
      fill: 0.5,
      Version: '1',
      _aws: {
        Timestamp: NOW_MS,
        CloudWatchMetrics: [
          {
            Namespace: 'eu/shop',
            Dimensions: [['OTelLib', 'code', 'route'], ['OTelLib'], ['OTelLib', 'route'], ['OTelLib', 'code']],
            Metrics: [
              { Name: 'size', Unit: 'Bytes', StorageResolution: 60 },
              { Name: 'fill', StorageResolution: 60 },
            ],
          },
        ],
      },
    },
  ]);
  expect(destinations[0]).toContain('/metrics/eu/shop, stream otel-stream-');
  expect(lost.sort()).toEqual(['metric.unit', 'resource.attributes["host"]']);
});

test('a total is sent as its growth, for each resource apart', async () => {
  const total = (value, host) => metrics([counter('orders', [now({ value })])], { ...SHOP, host }, { name: 'lib' });
  const sent = async (config, batch, ...earlier) =>
    (await previewOf('awsemf', config, batch, earlier)).documents.map((each) => each.orders);
  expect(await sent({}, total(10n, 'a'))).toEqual([]);
  expect(await sent({ retain_initial_value_of_delta_metric: true }, total(10n, 'a'))).toEqual([10]);
  expect(await sent({}, total(14n, 'a'), total(10n, 'a'), total(1n, 'b'))).toEqual([4]);
  expect(await sent({}, total(3n, 'a'), total(10n, 'a'))).toEqual([3]);
});

test('declarations choose the metrics and their dimensions', async () => {
  const config = {
    dimension_rollup_option: 'NoDimensionRollup',
    resource_to_telemetry_conversion: { enabled: true },
    metric_descriptors: [{ metric_name: 'kept', unit: 'Count' }],
    metric_declarations: [
      {
        dimensions: [['service.name', 'route'], ['absent'], []],
        metric_name_selectors: ['^kept$'],
        label_matchers: [{ label_names: ['service.name', 'route'], regex: '^shop;/a$' }],
      },
    ],
  };
  const points = ['/a', '/b'].map((route) => now({ value: 1, attrs: { route } }));
  const { documents } = await emf(config, [gauge('kept', points), gauge('other', points)]);
  expect(documents).toMatchObject([{ kept: 1, other: 1 }, { route: '/b' }]);
  expect(documents.map(directivesOf)).toEqual([
    [
      {
        Namespace: 'shop',
        Dimensions: [['route', 'service.name'], []],
        Metrics: [{ Name: 'kept', Unit: 'Count', StorageResolution: 60 }],
      },
    ],
    undefined,
  ]);
});

test('distributions become statistics, or values with counts', async () => {
  const at = (each, more = {}) => [{ ...each, time: NOW, ...more }];
  const summary = metric('s', {
    type: 'summary',
    points: at(
      summaryPoint(0, 1, 4, 10, [
        [0.5, 2],
        [0.9, 6],
      ]),
    ),
  });
  const exponential = exponentialPoint(0, 1, { zero: 1, positive: [1, 2, 0, 3], negative: [0, 4] });
  const { documents, lost } = await emf({}, [
    histogram('h', at(histogramPoint(0, 1, [10], [1, 2]), { sum: 45, min: 5, max: 20 }), 1),
    metric('e', {
      type: 'exponentialHistogram',
      temporality: 1,
      points: at(exponential, { sum: 36, min: -2, max: 15 }),
    }),
    summary,
    gauge('nan', [now({ value: NaN })]),
  ]);
  expect(documents).toMatchObject([
    { h: { Count: 3, Sum: 45, Min: 5, Max: 20 } },
    { e: { Values: [12, 3, 0, -1.5], Counts: [3, 2, 1, 4], Count: 10, Sum: 36, Min: -2, Max: 15 } },
    { s: { Count: 4, Sum: 10, Min: 2, Max: 6 } },
  ]);
  expect(lost).toEqual(expect.arrayContaining(['bucketCounts', 'the whole item']));
  expect((await emf({ detailed_metrics: true, version: 0 }, [summary])).documents).toMatchObject([
    { s_sum: 10, s_count: 4, Version: '0', Timestamp: String(NOW_MS), CloudWatchMetrics: [{ Namespace: 'shop' }] },
    { s: 2, quantile: '0.5' },
    { s: 6, quantile: '0.9' },
  ]);
});

test('a document keeps to 100 metrics, 100 values and 30 dimensions', async () => {
  const many = Array.from({ length: 150 }, (_, index) => gauge(`m${index}`, [now({ value: 1 })]));
  expect((await emf({}, many)).documents.map((each) => directivesOf(each)[0].Metrics.length)).toEqual([100, 50]);
  const wide = { ...exponentialPoint(0, 1, { scale: 4, positive: [0, ...Array(130).fill(1)] }), time: NOW, sum: 9 };
  const parts = (await emf({}, [metric('e', { type: 'exponentialHistogram', temporality: 1, points: [wide] })]))
    .documents;
  expect(parts.map(({ e }) => [e.Values.length, e.Count, e.Sum])).toEqual([
    [100, 100, 9],
    [30, 30, 0],
  ]);
  const attrs = Object.fromEntries(many.slice(0, 30).map(({ name }) => [name, 'x']));
  const { documents, lost } = await emf({}, [gauge('g', [now({ value: 1, attrs })])]);
  expect(Math.max(...directivesOf(documents[0])[0].Dimensions.map((set) => set.length))).toBe(2);
  expect(lost).toContain('the set of all labels');
});

test.each([
  ['awscloudwatchlogs', { log_group_name: 'a' }, 'log_stream_name'],
  ['awscloudwatchlogs', { ...STREAM, log_group_name: '{Nope}' }, 'placeholder'],
  ['awscloudwatchlogs', { ...STREAM, log_retention: 2 }, 'log_retention'],
  ['awsemf', { tags: { a: 'b!' } }, 'tags'],
  ['awsemf', { metric_declarations: [{ metric_name_selectors: ['('] }] }, 'metric_name_selectors'],
  ['awsxray', { region: 'eu-west-1/' }, 'region'],
])('%s refuses %j', async (type, config, cause) => {
  await expect(previewOf(type, config, logs([]))).rejects.toThrow(cause);
});
