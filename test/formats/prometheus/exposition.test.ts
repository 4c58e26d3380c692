import { describe, expect, test } from 'vitest';
import { negotiate, writeExposition } from '../../../electron/formats/prometheus/exposition';
import { toFamilies } from '../../../electron/formats/prometheus/families';
import { FamilySet } from '../../../electron/formats/prometheus/family-set';
import { labelName, metricName, otlpUnit } from '../../../electron/formats/prometheus/names';
import { Rejections } from '../../../electron/formats/prometheus/samples';
import {
  newExemplar,
  newExponentialHistogramPoint,
  newHistogramPoint,
  newSummaryPoint,
} from '../../../electron/otlp/create';
import { metric, point } from '../../support/metric-points';
import { batch } from '../../support/telemetry';

const COUNTER = { type: 'sum', isMonotonic: true, temporality: 2 };
const DELTA = { ...COUNTER, temporality: 1 };
const histogram = (name, fields, temporality = 2) =>
  metric(name, { type: 'histogram', temporality, points: [point(fields, newHistogramPoint())] });
const exponential = (fields, temporality = 2) =>
  metric('e', { type: 'exponentialHistogram', temporality, points: [point(fields, newExponentialHistogramPoint())] });

function expose(metrics, { resource = {}, scope = {}, translation = {}, dialect = {}, limit = Infinity } = {}) {
  const set = new FamilySet(limit);
  const rejections = new Rejections();
  set.add(toFamilies(batch('metrics', metrics, resource, scope).resources, translation, rejections), rejections);
  const lines = writeExposition(set.list(), dialect).body.split('\n').slice(0, -1);
  return { lines, samples: lines.filter((line) => !line.startsWith('#')), rejections };
}

describe('names', () => {
  test.each([
    ['http.server.duration', 's', {}, {}, 'http_server_duration_seconds'],
    ['system.io', 'By', COUNTER, {}, 'system_io_bytes_total'],
    ['total.requests', '{request}', COUNTER, {}, 'requests_total'],
    ['sent_bytes_total', 'By', COUNTER, {}, 'sent_bytes_total'],
    ['cpu.utilization', '1', {}, {}, 'cpu_utilization_ratio'],
    ['objects', '1', COUNTER, {}, 'objects_total'],
    ['speed', 'm/s', {}, {}, 'speed_meters_per_second'],
    ['rate', '{packet}/s', {}, {}, 'rate_per_second'],
    ['2xx..a__b', '', {}, {}, '_2xx_a_b'],
    ['io', 'By', COUNTER, { namespace: 'my-shop' }, 'my_shop_io_bytes_total'],
    ['a.b__c', 'By', COUNTER, { withoutUnits: true, withoutTypeSuffix: true }, 'a_b__c'],
    ['a.b', 'By', COUNTER, { withoutTypeSuffix: true }, 'a_b_bytes'],
    ['a.b', 'By', COUNTER, { keepsUtf8: true }, 'a.b_bytes_total'],
  ])('%s in %s', (name, unit, data, naming, expected) => {
    expect(metricName({ ...metric(name, { type: 'gauge', ...data, points: [] }), unit } as any, naming)).toBe(expected);
  });

  test('labels and units', () => {
    const keys = ['http.route', '0a', '_a', '__a', '__name__', 'é'];
    expect(keys.map((key) => labelName(key, {}))).toEqual([
      'http_route',
      'key_0a',
      'key_a',
      '__a',
      'key__name__',
      'key_',
    ]);
    expect(['seconds', 'ratio', 'bytes_per_second', 'furlongs'].map(otlpUnit)).toEqual(['s', '1', 'By/s', 'furlongs']);
  });
});

test('writes the job, the scope, target_info and escapes', () => {
  const attributes = { 'a.b': 'x"\\\n', a_b: 2n, empty: '' };
  const gauge = {
    ...metric('g', { type: 'gauge', points: [point({ value: -Infinity, attrs: attributes })] }),
    description: 'one\n"two"',
  };
  const resource = { 'service.name': 'cart', 'service.namespace': 'shop', 'service.instance.id': 'i', 'os.type': 'x' };
  expect(expose([gauge], { resource, scope: { name: 'lib' } }).lines).toEqual([
    '# HELP g one\\n"two"',
    '# TYPE g gauge',
    'g{a_b="x\\"\\\\\\n;2",instance="i",job="shop/cart",otel_scope_name="lib"} -Inf',
    '# HELP target_info Target metadata',
    '# TYPE target_info gauge',
    'target_info{instance="i",job="shop/cart",os_type="x"} 1',
  ]);
});

test('writes OpenMetrics with units, exemplars and timestamps', () => {
  const exemplars = [{ ...newExemplar(), value: 1.5, traceId: 'ab'.repeat(16), time: 1_500_000_000n }];
  const fields = { count: 6n, sum: 9, explicitBounds: [1, 2], bucketCounts: [1n, 2n, 3n], exemplars };
  const counter = { ...metric('c', { ...COUNTER, points: [point({ value: 3n, time: 2_250_000_000n })] }), unit: 'By' };
  const summary = point({ count: 2n, sum: 3, quantiles: [{ quantile: 0.5, value: NaN }] }, newSummaryPoint());
  const metrics = [counter, histogram('h', fields), metric('s', { type: 'summary', points: [summary] })];
  expect(expose(metrics, { dialect: { isOpenMetrics: true, withTimestamps: true } }).lines).toEqual([
    '# TYPE c_bytes counter',
    '# UNIT c_bytes bytes',
    'c_bytes_total 3 2.25',
    '# TYPE h histogram',
    'h_bucket{le="1"} 1',
    `h_bucket{le="2"} 3 # {trace_id="${'ab'.repeat(16)}"} 1.5 1.5`,
    'h_bucket{le="+Inf"} 6',
    'h_sum 9',
    'h_count 6',
    '# TYPE s summary',
    's{quantile="0.5"} NaN',
    's_sum 3',
    's_count 2',
    '# EOF',
  ]);
});

test('quotes names only for a scraper that asks', () => {
  const metrics = [metric('a.b', { type: 'gauge', points: [point({ value: 1, attrs: { 'c.d': 'e' } })] })];
  const samplesFor = (accept) =>
    expose(metrics, { translation: { keepsUtf8: true }, dialect: negotiate(accept) }).samples;
  expect(samplesFor('text/plain;version=1.0.0;escaping=allow-utf-8')).toEqual(['{"a.b","c.d"="e"} 1']);
  expect(samplesFor('*/*')).toEqual(['a_b{c_d="e"} 1']);
  expect(negotiate('text/plain;q=0.5,application/openmetrics-text;q=0.7').isOpenMetrics).toBe(true);
  expect(negotiate('application/openmetrics-text', false).isOpenMetrics).toBe(false);
});

test('adds deltas up, keeps the newest total, and ends a series with no recorded value', () => {
  const buckets = { count: 3n, sum: 2, explicitBounds: [1], bucketCounts: [1n, 2n] };
  const { samples } = expose([
    metric('d', { ...DELTA, points: [point({ value: 2n }), point({ value: 0.5 })] }),
    metric('c', { ...COUNTER, points: [point({ value: 9n, time: 2n }), point({ value: 5n, time: 1n })] }),
    metric('gone', { type: 'gauge', points: [point({ value: 1 }), point({ flags: 1 })] }),
    histogram('h', buckets, 1),
    histogram('h', buckets, 1),
  ]);
  expect(samples).toEqual([
    'c_total 9',
    'd_total 2.5',
    'h_bucket{le="1"} 2',
    'h_bucket{le="+Inf"} 6',
    'h_sum 4',
    'h_count 6',
  ]);
});

test('gives exponential histograms fixed buckets, at the coarser scale of their deltas', () => {
  const negative = { offset: 1, bucketCounts: [1n] };
  const { samples } = expose([
    exponential({ scale: 0, count: 4n, zeroCount: 1n, negative, positive: { offset: 0, bucketCounts: [2n] } }, 1),
    exponential({ scale: 1, count: 3n, positive: { offset: 1, bucketCounts: [1n, 2n] } }, 1),
  ]);
  const buckets = [
    [-2, 1],
    [0, 2],
    [2, 5],
    [4, 7],
    ['+Inf', 7],
  ].map(([le, n]) => `e_bucket{le="${le}"} ${n}`);
  expect(samples).toEqual([...buckets, 'e_count 7']);
});

test('leaves out, and counts, what would spoil the page or pass the limit', () => {
  const one = [point({ value: 1 })];
  const clash = expose([
    histogram('h', { count: 1n }),
    metric('h.count', { type: 'gauge', points: one }),
    metric('h', { type: 'gauge', points: one }),
    metric('…', { type: 'gauge', points: one }),
  ]);
  expect(clash.samples).toEqual(['h_bucket{le="+Inf"} 1', 'h_count 1']);
  expect(clash.rejections.count).toBe(3);
  const full = expose(
    [
      metric('a', { type: 'gauge', points: one }),
      metric('b', { type: 'gauge', points: one }),
      metric('a', { type: 'gauge', points: [point({ value: 2 })] }),
    ],
    { limit: 1 },
  );
  expect([full.samples, full.rejections.message]).toEqual([['a 2'], 'the limit of 1 series is reached']);
});
