import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { attributeKey, searchTerm } from '../../electron/store/search/syntax/terms';
import { openEngine } from '../support/engine';
import type { TestEngine } from '../support/engine';
import { itemsIn, log, logs, MS, span, spanId, START, traceId, traces } from '../support/telemetry';

const ODD_KEYS = ['__proto__', 'name', 'a"b', 'with space', 'attr.x', 'a\x1fb', "it's"];
let engine: TestEngine;

beforeAll(async () => {
  engine = await openEngine();
  const at = (ms: bigint, lasts: bigint) => ({ startTime: START + ms * MS, endTime: START + (ms + lasts) * MS });
  const event = {
    name: 'exception',
    time: START,
    attributes: [{ key: 'm', value: 'Gateway TIMEOUT' }],
    droppedAttributesCount: 0,
  };
  await engine.send(
    traces(
      [
        span({
          traceId: traceId(1),
          spanId: spanId(1),
          name: 'pay',
          kind: 2,
          ...at(0n, 250n),
          attrs: { 'http.route': '/pay', code: 200n },
        }),
        span({
          traceId: traceId(2),
          name: 'browse',
          kind: 2,
          ...at(10n, 20n),
          attrs: { 'http.route': '/payments', code: '200', ratio: 1, big: 9007199254740993n },
        }),
      ],
      { 'service.name': 'web', region: 'eu' },
    ),
    traces(
      [
        span({
          traceId: traceId(1),
          parentSpanId: spanId(1),
          name: 'charge',
          statusCode: 2,
          ...at(5n, 50n),
          events: [event],
          attrs: { code: 503n },
        }),
        span({
          traceId: traceId(3),
          name: 'sweep',
          ...at(20n, 1n),
          attrs: { region: 'us', zip: '007', ratio: NaN, tags: ['Écru'], 'timeout.ms': 5n },
        }),
      ],
      { 'service.name': 'cart' },
    ),
    logs([
      log({ body: 'by number', severityNumber: 14, traceId: traceId(1), spanId: spanId(1) }),
      log({ body: 'by text', severityText: 'WARNING' }),
      log({ body: 'failure', severityNumber: 17, attrs: { status: 'error' } }),
      log({ body: '100% plain_', severityText: 'debug' }),
      log({ body: 'odd', attributes: ODD_KEYS.map((key) => ({ key, value: `${key} \\ 'v'` })) }),
      log({
        body: 'repeated',
        attributes: [
          { key: 'k', value: 'first' },
          { key: 'k', value: 'last' },
        ],
      }),
    ]),
  );
});
afterAll(() => engine.stop());

const tracesFor = async (q: string, more = {}) =>
  (await engine.get('/api/traces', { q, ...more })).traces.map((trace: any) => trace.rootName);
const logsFor = async (q: string) => (await engine.get('/api/logs', { q })).logs.map((row: any) => row.body).sort();

const TRACE_CASES: [string, string[]][] = [
  ['service=cart', ['sweep', 'pay']],
  ['service!=cart', ['browse', 'pay']],
  ['status=error', ['pay']],
  ['kind=SERVER', ['browse', 'pay']],
  ['duration>50ms', ['pay']],
  ['duration>40ms10000us', ['pay']],
  ['duration>1m30s', []],
  ['duration<=0.02s', ['sweep', 'browse']],
  ['name~^(br|sw)', ['sweep', 'browse']],
  ['pipeline=traces', ['sweep', 'browse', 'pay']],
  [`trace_id=${traceId(2)}`, ['browse']],
  [traceId(3), ['sweep']],
  ['http.route="/pay"', ['pay']],
  ['http.route!=/pay', ['browse']],
  ['http.route~ments$', ['browse']],
  ['has:http.route', ['browse', 'pay']],
  ['code=200', ['browse', 'pay']],
  ['code>=500', ['pay']],
  ['ratio=1.0', ['browse']],
  ['ratio>0', ['browse']],
  ['big>9007199254740992', ['browse']],
  ['zip=007', ['sweep']],
  ['zip=7', []],
  ['has:region', ['sweep', 'browse', 'pay']],
  ['has:attr.region', ['sweep']],
  ['resource.region=eu', ['browse', 'pay']],
  ['timeout', ['pay']],
  ['"gateway time"', ['pay']],
  ['écru', ['sweep']],
  ['severity=error', []],
];

describe('traces', () => {
  test.each(TRACE_CASES)('%s, and its exact complement', async (q, expected) => {
    expect(await tracesFor(q)).toEqual(expected);
    expect(await tracesFor(`-${q}`)).toEqual(['sweep', 'browse', 'pay'].filter((name) => !expected.includes(name)));
  });

  test('one span must meet all the positive terms', async () => {
    expect(await tracesFor('service=cart status=error')).toEqual(['pay']);
    expect(await tracesFor('service=web status=error')).toEqual([]);
    expect(await tracesFor('service = web -status=error')).toEqual(['browse']);
  });

  test('a time range and a limit narrow the list', async () => {
    expect(await tracesFor('', { from: String(START + 6n * MS), to: String(START + 19n * MS) })).toEqual(['browse']);
    expect(await engine.get('/api/traces', { limit: 1 })).toMatchObject({ traces: [{ rootName: 'sweep' }], total: 3 });
  });

  test('an export holds matching traces whole, and matching logs', async () => {
    const items = itemsIn(await engine.exported({ q: 'status=error' }));
    expect(items.map((item) => item.name ?? item.body).sort()).toEqual(['charge', 'failure', 'pay']);
  });
});

describe('logs', () => {
  test.each([
    ['severity=warn', ['by number', 'by text']],
    ['severity>warn', ['failure']],
    ['severity>=WARNING', ['by number', 'by text', 'failure']],
    ['severity<info', ['100% plain_']],
    ['severity=14', ['by number']],
    [`trace_id=${traceId(1)} span_id=${spanId(1)}`, ['by number']],
    ['BY -number', ['by text']],
    ['%', ['100% plain_']],
    ['k=last', ['repeated']],
    ['k=first', []],
    ['duration>1s', []],
  ])('%s', async (q, expected) => expect(await logsFor(q)).toEqual(expected));

  test('a negated term keeps the records that lack the field', async () => {
    expect(await logsFor(`-trace_id=${traceId(1)}`)).toHaveLength(5);
  });

  test.each(ODD_KEYS)('the key %j is an ordinary attribute', async (key) => {
    expect(await logsFor(searchTerm(attributeKey(key), '=', `${key} \\ 'v'`))).toEqual(['odd']);
  });
});

test.each([
  ['a "open', 'never closed', '"open'],
  ['a service=', 'needs a value', 'service='],
  ['=x', 'needs a key', '='],
  ['service==x', 'The operators are', '==x'],
  ['duration>fast', 'duration>100ms', 'fast'],
  ['status=broken', 'unset, ok, error', 'broken'],
  ['code>high', 'compares numbers', 'high'],
  ['name~(a', 'regular expression', '(a'],
])('the faulty search %s is explained at its position', async (q, message, culprit) => {
  const response = await engine.request('GET', `/api/traces?q=${encodeURIComponent(q)}`);
  const { error }: any = await response.json();
  expect([response.status, q.slice(error.position.start, error.position.end)]).toEqual([400, culprit]);
  expect(error.message).toContain(message);
});

test('any search gets an answer or a 400', async () => {
  const pieces = [
    'name',
    'duration',
    'severity',
    'trace_id',
    'attr.',
    'has:',
    '=',
    '!=',
    '>',
    '~',
    '"',
    "'",
    '\\',
    '-',
    ' ',
    '1',
    '1e999',
    '9'.repeat(40),
    'ms',
    '(',
    '?',
    '$1',
    '\0',
    'é',
  ];
  const search = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
  const property = fc.asyncProperty(fc.constantFrom('traces', 'logs'), search, async (route, q) => {
    const response = await engine.request('GET', `/api/${route}?q=${encodeURIComponent(q)}`);
    expect([200, 400], await response.text()).toContain(response.status);
  });
  await fc.assert(property, { seed: 4319, numRuns: 300 });
});
