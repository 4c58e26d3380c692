import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLES } from '../../../electron/features/sql/analysis/examples';
import { columnsOf } from '../../../electron/features/sql/analysis/views';
import { toAttributes } from '../../../electron/otlp/attributes';
import { openEngine, tempFolder, testEngine, type TestEngine } from '../../support/engine';
import {
  counter,
  exponentialPoint,
  gauge,
  histogram,
  histogramPoint,
  metric,
  numberPoint,
  summaryPoint,
} from '../../support/metric-points';
import { runCli } from '../../support/product';
import { log, logs, metrics, MS, span, spanId, START, traceId, traces } from '../../support/telemetry';
import { query, records } from './support';

const SHOP = { 'service.name': 'shop', 'host.cpus': 8n };
const TRACE = 'ffeeddccbbaa99887766554433221100';
const AWKWARD = 'a\x1f\x1e\x1d\x1c\x10\x10_\'"\\\n\0é😀';
/** SQL's text can't hold a NUL. */
const ODD_KEY = AWKWARD.replace('\0', '');
const attributed = (attrs: Record<string, string>) => ({ attributes: toAttributes(attrs), droppedAttributesCount: 0 });
let engine: TestEngine;

beforeAll(async () => {
  engine = await openEngine();
  const root = span({
    traceId: TRACE,
    spanId: 'f00000000000000a',
    name: 'GET /pay',
    kind: 2,
    startTime: START + 123_456_789n,
    endTime: START + 125_956_790n,
    statusCode: 2,
    statusMessage: 'declined',
    attributes: [
      { key: 'twice', value: 'hidden' },
      ...toAttributes({ [ODD_KEY]: AWKWARD, '': '', big: 2n ** 63n - 1n, ok: true, list: ['a', 1n], twice: 'last' }),
    ],
    events: [{ time: START + 124_000_999n, name: 'exception', ...attributed({ 'exception.type': AWKWARD }) }],
    links: [{ traceId: traceId(7), spanId: spanId(8), traceState: '', flags: 0, ...attributed({}) }],
  });
  const child = span({ traceId: TRACE, spanId: spanId(2), parentSpanId: root.spanId, name: 'charge', kind: 9 });
  await engine.send(
    traces([root], SHOP, { name: 'http' }),
    traces([{ ...child, endTime: 0n }], { 'service.name': 'bank' }),
    traces([child, span({ name: 'backwards', endTime: START - MS })], { 'service.name': 'bank' }),
    logs(
      [
        log({
          body: 'Paid {Amount}',
          attrs: { Amount: 5n },
          severityText: 'WARNING',
          traceId: TRACE,
          spanId: spanId(2),
        }),
        log({ body: '\x1b[31mred\x1b[0m', time: START + MS, attrs: { 'event.name': 'paint' } }),
        log({ body: { entries: toAttributes({ a: 1n }) }, time: START + 2n * MS, severityNumber: 18 }),
      ],
      SHOP,
    ),
    metrics(
      [
        gauge('a', [numberPoint(undefined, 1, NaN)], 'By'),
        counter('b', [numberPoint(0, 1, 2n ** 53n + 1n)]),
        histogram('c', [histogramPoint(0, 1, [1, 5], [1, 0, 2], { sum: 30.5, min: 0.5, max: Infinity })], 1),
        metric('d', {
          type: 'exponentialHistogram',
          temporality: 2,
          points: [exponentialPoint(0, 1, { scale: -1, zero: 1, positive: [-2, 3, 4] })],
        }),
        metric('e', { type: 'summary', points: [summaryPoint(0, 1, 4, 10, [[0.5, 2]])] }),
      ],
      SHOP,
    ),
  );
});
afterAll(() => engine.stop());

test('spans has each span once, in plain terms', async () => {
  const [root, backwards, child, ...others] = await records(engine, 'SELECT * FROM spans ORDER BY name');
  expect(root).toEqual({
    time: '2023-11-14T22:13:20.123456Z',
    service: 'shop',
    name: 'GET /pay',
    kind: 'server',
    duration_ms: 2.500001,
    status: 'error',
    status_message: 'declined',
    trace_id: TRACE,
    span_id: 'f00000000000000a',
    parent_span_id: null,
    attributes: { [ODD_KEY]: AWKWARD, '': '', big: '9223372036854775807', ok: 'true', list: '["a",1]', twice: 'last' },
    events: [{ time: '2023-11-14T22:13:20.124000Z', name: 'exception', attributes: { 'exception.type': AWKWARD } }],
    links: [{ trace_id: traceId(7), span_id: spanId(8), attributes: {} }],
    resource_attributes: { 'service.name': 'shop', 'host.cpus': '8' },
    scope: 'http',
    pipeline: 'traces',
    time_ns: '1700000000123456789',
    duration_ns: 2_500_001,
  });
  expect(backwards).toMatchObject({ duration_ms: null, duration_ns: null, kind: 'unspecified', status: 'unset' });
  expect(child).toMatchObject({ span_id: '0000000000000002', parent_span_id: 'f00000000000000a', duration_ms: 1 });
  expect(child).toMatchObject({ kind: '9', status_message: '', scope: '', events: [], links: [] });
  expect([child!.attributes, others]).toEqual([{}, []]);
});

test('looking a key up gives what the whole map holds', async () => {
  const keys = [ODD_KEY, '', 'twice', 'list', 'missing', 'o'].map(
    (key) => `attributes['${key.replaceAll("'", "''")}']`,
  );
  expect((await query(engine, `SELECT ${keys.join()} FROM spans WHERE kind = 'server'`)).rows).toEqual([
    [AWKWARD, '', 'last', '["a",1]', null, null],
  ]);
});

test('logs has the text that the list shows', async () => {
  const sql =
    'SELECT body, severity, severity_number, severity_text, event_name, trace_id, span_id FROM logs ORDER BY time';
  expect((await query(engine, sql)).rows).toEqual([
    ['Paid 5', 'warn', 13, 'WARNING', '', TRACE, spanId(2)],
    ['red', 'unset', 0, '', 'paint', null, null],
    ['{"a":1}', 'error', 18, '', '', null, null],
  ]);
});

test('metric_points has every type of point', async () => {
  expect(await records(engine, 'FROM metric_points ORDER BY name')).toMatchObject([
    { type: 'gauge', unit: 'By', value: 'NaN', int_value: null, count: null, temporality: null, start_time: null },
    { type: 'sum', int_value: '9007199254740993', is_monotonic: true, start_time: '2023-11-14T22:14:00.000000Z' },
    { temporality: 'delta', count: 3, sum: 30.5, max: 'Infinity', bucket_bounds: [1, 5], bucket_counts: [1, 0, 2] },
    {
      type: 'exponential_histogram',
      count: 8,
      min: null,
      exponential_buckets: { scale: -1, zero_count: 1, positive_offset: -2, positive_counts: [3, 4] },
    },
    { service: 'shop', value: null, count: 4, sum: 10, quantiles: [{ quantile: 0.5, value: 2 }] },
  ]);
});

test.each([
  ['a filter', "SELECT count(*) FROM spans WHERE attributes['ok'] = 'true' AND status = 'error'", 1],
  ['an order with a limit', 'SELECT name FROM spans ORDER BY duration_ms DESC LIMIT 1', 'GET /pay'],
  ['a whole row', "SELECT max(to_json(l) ->> '$.body') FROM logs AS l", '{"a":1}'],
  ['a natural join', 'SELECT name FROM spans NATURAL JOIN (SELECT trace_id, span_id FROM logs)', 'charge'],
  [
    'a shared WITH',
    'WITH s AS MATERIALIZED (FROM spans) SELECT max(a.kind) FROM s a, s b WHERE a.span_id = b.parent_span_id',
    'server',
  ],
  ['a correlated subquery', 'SELECT name FROM spans s WHERE EXISTS (FROM logs WHERE span_id = s.span_id);', 'charge'],
  ['SUMMARIZE', "SELECT max FROM (SUMMARIZE logs) WHERE column_name = 'severity_text' -- end", 'WARNING'],
])('the columns that only %s reads are there', async (_, sql, expected) => {
  expect((await query(engine, sql)).rows).toEqual([[expected]]);
});

test.each(EXAMPLES)('the example "$title" finds something', async ({ sql }) => {
  expect((await query(engine, sql)).rows).not.toEqual([]);
});

test('values come out exactly', async () => {
  const cases: [string, unknown][] = [
    ['9007199254740991', 9007199254740991],
    ['-9007199254740992', '-9007199254740992'],
    ['170141183460469231731687303715884105727', '170141183460469231731687303715884105727'],
    ['10.50', 10.5],
    ['100::DECIMAL(9, 0)', 100],
    ['0.12345678901234567890123', '0.12345678901234567890123'],
    ["['nan'::DOUBLE, '-inf', '-0.0', 1e999, 0.1]", ['NaN', '-Infinity', '-0', 'Infinity', 0.1]],
    ["'\\x00\\xFF'::BLOB", 'AP8='],
    ["MAP {1: {'a': [NULL, 18446744073709551615]}}", { 1: { a: [null, '18446744073709551615'] } }],
    ["TIMESTAMP_NS '2024-02-29 01:02:03.123456789'", '2024-02-29T01:02:03.123456789'],
    ["TIMESTAMPTZ '1969-12-31 23:59:59.000001+02'", '1969-12-31T21:59:59.000001Z'],
    ["'infinity'::TIMESTAMPTZ", 'infinity'],
    ["DATE '2024-02-29'", '2024-02-29'],
    ["INTERVAL '1 day 1.5 seconds'", '1 day 00:00:01.5'],
    ['NULL', null],
  ];
  const { columns, rows } = await query(engine, `SELECT ${cases.map(([sql]) => `${sql} AS same`).join(', ')}`);
  expect(rows).toEqual([cases.map(([, value]) => value)]);
  expect(columns).toEqual(cases.map(() => 'same'));
});

test('a search narrows every view', async () => {
  const sql =
    'SELECT (SELECT list(name) FROM spans), (SELECT count(*) FROM logs), (SELECT count(*) FROM metric_points)';
  expect((await query(engine, sql, `q=service=shop&from=${START + MS}`)).rows).toEqual([[['GET /pay'], 2, 5]]);
});

test('a span that two pipelines stored counts once, and namesakes are told apart', async () => {
  const pipeline = '{ receivers: [otlp], exporters: [viewer] }';
  const twice = await testEngine({
    yaml: `receivers: { otlp: { protocols: { http: { endpoint: "127.0.0.1:0" } } } }
exporters: { viewer: {} }
service: { pipelines: { traces/a: ${pipeline}, traces/b: ${pipeline} } }`,
  });
  for (const namespace of ['x', 'y']) await twice.send(traces([span()], { ...SHOP, 'service.namespace': namespace }));
  expect((await query(twice, 'SELECT service FROM spans ORDER BY 1')).rows).toEqual([['x/shop'], ['y/shop']]);
});

test('a Parquet export has the shape of its view, and whole traces', async () => {
  const path = join(await tempFolder(), 'spans.parquet');
  const response = await engine.request('GET', '/api/export?format=parquet&q=status=error');
  expect(response.headers.get('content-disposition')).toMatch(/-traces\.parquet"$/);
  await writeFile(path, Buffer.from(await response.arrayBuffer()));
  const reader = await (await DuckDBInstance.create()).connect();
  const result = await reader.runAndReadAll('SELECT * FROM read_parquet(?) ORDER BY name', [path]);
  expect(result.columnNames()).toEqual(columnsOf('spans').map(([name]) => name));
  expect(result.getRowObjectsJS()).toMatchObject([
    { name: 'GET /pay', trace_id: TRACE, time_ns: START + 123_456_789n },
    { name: 'charge', service: 'bank', time: new Date(1_700_000_000_000) },
  ]);

  const exported = (...args: string[]) => runCli(['export', '--data-dir', engine.dataDir, '-o', path, ...args]);
  expect(await exported('--signal', 'logs')).toMatchObject({ code: 0, stderr: '' });
  expect((await exported('no-such-text')).stderr).toContain('is left as it was');
  const bodies = await reader.runAndReadAll('SELECT body FROM read_parquet(?) ORDER BY time', [path]);
  expect(bodies.getRows().flat()).toEqual(['Paid 5', 'red', '{"a":1}']);
});

test('spanlight sql prints a table, says what it left out, and needs no running app', async () => {
  const dataDir = await tempFolder();
  const stopped = await testEngine({ dataDir });
  await stopped.send(traces([span({ name: 'a\x1b[2J' }), span({ name: 'b' })]));
  await stopped.stop();
  const sql = (...args: string[]) => runCli(['sql', '--data-dir', dataDir, ...args]);
  expect(await sql('SELECT duration_ms, name FROM spans ORDER BY name', '-n', '1')).toMatchObject({
    code: 0,
    stdout: 'duration_ms  name\n          1  a\\u001b[2J\n',
    stderr: expect.stringContaining('Only the first row is shown: the query has more.'),
  });
  expect(await sql('DROP TABLE spans')).toMatchObject({ code: 1, stderr: expect.stringContaining('Only a query') });
});
