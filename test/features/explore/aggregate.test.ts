import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { AggregateResponse, RecordsResponse } from '../../../electron/features/explore/contract';
import { urlOf } from '../../../electron/features/common/route';
import type { UrlParams } from '../../../electron/features/common/route';
import { toAttributes } from '../../../electron/otlp/attributes';
import type { Batch, Span, Value } from '../../../electron/otlp/model';
import { openEngine, tempFolder, testEngine, type TestEngine } from '../../support/engine';
import { log, logs, MS, span, START, traces } from '../../support/telemetry';

const [SERVER, CLIENT] = [2, 3];
const SECOND = 1000n * MS;
type Fields = NonNullable<Parameters<typeof span>[0]>;

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

async function capture(...batches: Batch[]) {
  await engine.call('DELETE', `/api/sessions/${(await engine.status()).sessionId}/data`);
  await engine.send(...batches);
}

const lasting = (ms: number, { startTime = START, ...fields }: Fields = {}) =>
  span({ startTime, endTime: startTime + BigInt(ms) * MS, ...fields });
const under = (parent: Span, fields: Fields) =>
  span({ traceId: parent.traceId, parentSpanId: parent.spanId, ...fields });
const upTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);

const aggregate = (params: UrlParams = {}, on = engine): Promise<AggregateResponse> =>
  on.call('GET', urlOf('GET /api/aggregate', params));
const records = (params: UrlParams = {}): Promise<RecordsResponse> =>
  engine.call('GET', urlOf('GET /api/records', params));
const csv = async (path: string, params: UrlParams) =>
  (await engine.request('GET', urlOf(`GET ${path}`, params))).text();

/** Each group's values and count, after checking that its id lists just as many records, with those values. */
async function counts(params: UrlParams) {
  const { keys, groups } = await aggregate(params);
  for (const { id, count, values, missing } of groups) {
    expect(await records({ ...params, group: id })).toMatchObject({ total: count, group: { values, missing } });
  }
  return groups.map(({ values, missing, count }) => [
    ...keys.map((key) => (missing.includes(key) ? null : values[key])),
    count,
  ]);
}

describe('groups of spans', () => {
  test('percentiles are by nearest rank, whatever the size of the group', async () => {
    const sizes = [...upTo(21), 60, 100, 101, 140, 200];
    await capture(traces(sizes.flatMap((size) => upTo(size).map((ms) => lasting(ms, { name: String(size) })))));
    const rank = (percent: number, size: number) => Math.ceil((percent * size) / 100) * 1e6;
    expect((await aggregate({ by: ['name'], order: 'asc' })).groups).toMatchObject(
      sizes.map((size) => ({
        count: size,
        p50Ns: rank(50, size),
        p95Ns: rank(95, size),
        p99Ns: rank(99, size),
        totalNs: (size * (size + 1) * 1e6) / 2,
      })),
    );
  });

  test('the search picks spans and not their traces, and no key gives one group', async () => {
    const root = lasting(10_000, { name: 'root' });
    await capture(traces([root, under(root, { name: 'child', statusCode: 2 }), under(root, { name: 'child' })]));
    expect(await aggregate({ q: 'name=child' })).toMatchObject({
      seconds: 10,
      groups: [{ values: {}, count: 2, errorCount: 1, p50Ns: 1e6, ratePerSecond: 0.2 }],
    });
    expect(await counts({ q: '-status=error', by: ['name'] })).toEqual([
      ['child', 1],
      ['root', 1],
    ]);
    expect(await counts({})).toEqual([[3]]);
    expect(await aggregate({ q: 'name=none', series: 3 })).toMatchObject({ groups: [], totalGroups: 0, totalCount: 0 });
  });

  test("a record's value wins over its resource's, and a missing one is not an empty one", async () => {
    const tier = (value: string) => span({ attrs: { tier: value } });
    await capture(
      traces([tier('gold'), span(), span()], { 'service.name': 'a', tier: 'base' }),
      traces([tier('gold'), tier('gold'), tier(''), span()], { 'service.name': 'b' }),
    );
    expect(await counts({ by: ['tier'] })).toEqual([
      ['gold', 3],
      ['base', 2],
      ['', 1],
      [null, 1],
    ]);
    expect(await counts({ by: ['attr.tier'] })).toEqual([
      ['gold', 3],
      [null, 3],
      ['', 1],
    ]);
    expect(await counts({ by: ['service', 'resource.tier', 'service'] })).toEqual([
      ['b', null, 4],
      ['a', 'base', 3],
    ]);
    expect((await aggregate({ by: ['tier', 'teir'] })).unknownKeys).toEqual(['teir']);
  });

  test('keys and values stay text', async () => {
    const values = ["'); DROP TABLE spans; --", 'a\x1fb\x1d\x10', 'two\nlines', 'ΟΔΟΣ'];
    for (const key of ['constructor', 'a.*(b"', 'k\x1e']) {
      await capture(traces(values.map((value) => span({ attributes: [{ key, value }] }))));
      expect((await counts({ by: [key] })).map(([value]) => value).sort()).toEqual(values.toSorted());
    }
  });

  test('built-in fields, and values of each type', async () => {
    const attrs = { n: 7n, ok: true, tags: ['a', 'b'], name: 'attribute' };
    const one = span({ name: 'op', kind: CLIENT, statusCode: 2, attrs });
    await capture(traces([one], { 'service.name': 'cart' }, { name: 'lib' }));
    const by = ['name', 'kind', 'status', 'scope', 'pipeline', 'trace_id', 'span_id', 'duration'];
    expect(await counts({ by })).toEqual([
      ['op', 'client', 'error', 'lib', 'traces', one.traceId, one.spanId, '1000000ns', 1],
    ]);
    expect(await counts({ by: ['n', 'ok', 'tags', 'attr.name', 'severity'] })).toEqual([
      ['7', 'true', '["a","b"]', 'attribute', null, 1],
    ]);
  });

  test('the keys that a search has beyond attributes: events, paths and the scope', async () => {
    const event = (name: string, attrs: Record<string, Value>) => ({
      name,
      time: START,
      attributes: toAttributes(attrs),
      droppedAttributesCount: 0,
    });
    const events = [
      event('exception', { 'exception.type': 'First' }),
      event('exception', { 'exception.type': 'Last' }),
      event('retry', { attempt: 2n }),
    ];
    const user = { entries: toAttributes({ plan: { entries: toAttributes({ tier: 'gold' }) }, 'a.b': 1n }) };
    await capture(
      traces(
        [span({ events, attrs: { user } }), span({ statusMessage: 'x', attrs: { user: '{not json' } })],
        {},
        { version: '1.2' },
      ),
      logs([log({ body: '{"order":{"id":7}}' }), log({ body: '{broken' })]),
    );
    const by = ['exception.type', 'event.attempt', 'event.name', 'user.plan.tier', 'user.a.b', 'scope.version'];
    expect(await counts({ by })).toEqual([
      ['Last', '2', 'retry', 'gold', '1', '1.2', 1],
      [null, null, null, null, null, '1.2', 1],
    ]);
    expect(await counts({ signal: 'logs', by: ['body.order.id'] })).toEqual([
      ['7', 1],
      [null, 1],
    ]);
  });

  test('a limit says what it left out, after sorting all groups', async () => {
    await capture(traces(upTo(5).flatMap((n) => upTo(n).map(() => lasting(100 - n, { name: `n${n}` })))));
    expect(await aggregate({ by: ['name'], sort: 'p95', limit: 2 })).toMatchObject({
      groups: [{ values: { name: 'n1' } }, { values: { name: 'n2' } }],
      totalGroups: 5,
      totalCount: 15,
      leftOut: { groups: 3, count: 12 },
    });
  });

  test('unusable times are counted, and kept out of rates, percentiles and the chart', async () => {
    await capture(
      traces([
        lasting(5),
        lasting(7, { startTime: START + 10n * SECOND }),
        span({ endTime: 0n }),
        span({ name: 'in millis', startTime: START / MS, endTime: START / MS + 5n }),
      ]),
    );
    const { groups, chart } = await aggregate({ by: ['name'], series: 1 });
    expect(groups).toMatchObject([
      { count: 3, p50Ns: 5e6, totalNs: 12e6 },
      { count: 1, p50Ns: null, ratePerSecond: 0 },
    ]);
    expect(chart).toMatchObject({ startMs: Number(START / MS), stepMs: 1000 });
    expect(chart?.series.map(({ steps }) => steps.map((step) => step?.p95Ns ?? 0))).toEqual([
      [5e6, 0, 0, 0, 0, 0, 0, 0, 0, 0, 7e6],
    ]);
    for (const [order, first] of [
      ['asc', 5e6],
      ['desc', 7e6],
    ] as const) {
      const durations = (await records({ sort: 'duration', order })).records.map(({ durationNs }) => durationNs);
      expect(durations).toEqual([first, 12e6 - first, null, null]);
    }
  });

  test('a span that two pipelines stored counts once, in whichever copy matches', async () => {
    const twice = await testEngine({
      yaml: `
receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
exporters: { viewer: }
service:
  pipelines:
    traces/a: { receivers: [otlp], exporters: [viewer] }
    traces/b: { receivers: [otlp], exporters: [viewer] }`,
    });
    await twice.send(traces([span(), span()]));
    for (const q of ['', 'pipeline=traces/a', 'pipeline=traces/b'])
      expect((await aggregate({ q }, twice)).totalCount).toBe(2);
    expect((await aggregate({ by: ['pipeline'] }, twice)).groups).toMatchObject([{ count: 2 }, { count: 2 }]);
  });
});

test('logs are grouped too, with errors by severity', async () => {
  await capture(
    logs([
      log({ severityNumber: 17, body: 'bad', attrs: { user: '\x1b[31mann\x1b[0m' } }),
      log({ severityText: 'FATAL', body: 'bad', attrs: { user: 'ann' } }),
      log({ severityNumber: 10, body: 'fine' }),
    ]),
  );
  expect((await aggregate({ signal: 'logs', by: ['user'], series: 2 })).groups).toMatchObject([
    { values: { user: 'ann' }, count: 2, errorCount: 2, p50Ns: null },
    { missing: ['user'], count: 1, errorCount: 0 },
  ]);
  expect(await counts({ signal: 'logs', by: ['body', 'severity'] })).toEqual([
    ['bad', 'error', 1],
    ['bad', 'fatal', 1],
    ['fine', 'info', 1],
  ]);
  expect((await records({ signal: 'logs', q: 'fine' })).records).toMatchObject([
    { name: 'fine', level: 'info', traceId: '' },
  ]);
});

describe('presets, with current and older attribute names', () => {
  test('endpoints', async () => {
    const server = (name: string, attrs: Fields['attrs']) => span({ name, kind: SERVER, attrs });
    await capture(
      traces([
        server('GET /pots/:id', { 'http.request.method': 'GET', 'http.route': '/pots/:id' }),
        server('/pots/:id', { 'http.method': 'GET', 'http.route': '/pots/:id' }),
        server('POST', { 'http.request.method': 'POST', 'url.path': '/carts/17' }),
        server('HTTP POST', { 'http.method': 'POST', 'http.target': '/carts/18?x=1' }),
        server('rpc', { 'rpc.service': 'shop.Cart', 'rpc.method': 'Add' }),
        span({ kind: CLIENT, attrs: { 'http.route': '/pots/:id' } }),
      ]),
    );
    expect(await counts({ preset: 'endpoints' })).toEqual([
      ['test', 'GET /pots/:id', 2],
      ['test', 'POST /carts/{id}', 2],
      ['test', 'shop.Cart/Add', 1],
    ]);
  });

  test('database statements, where a library and its driver record one call', async () => {
    const [one, two] = [span({ kind: SERVER }), span({ kind: SERVER })];
    const current = (id: number) => ({
      'db.system.name': 'pg',
      'db.query.text': `SELECT * FROM pots WHERE id = ${id}`,
    });
    const older = { 'db.system': 'pg', 'db.statement': "SELECT *  FROM pots\nWHERE id = 'x'" };
    const library = under(two, { attrs: older });
    await capture(
      traces([
        one,
        two,
        ...upTo(4).map((id) => under(one, { kind: CLIENT, attrs: current(id) })),
        library,
        ...['a17', '9-b'].map((id) =>
          under(two, { attrs: { 'db.system': 'redis', 'db.statement': `GET cart:${id}` } }),
        ),
        under(library, { kind: CLIENT, attrs: current(9) }),
        under(two, { name: 'HGET', kind: CLIENT, attrs: { 'db.system': 'redis' } }),
      ]),
    );
    expect(await counts({ preset: 'database' })).toEqual([
      ['test', 'pg', 'SELECT * FROM pots WHERE id = ?', 5],
      ['test', 'redis', 'GET cart:?', 2],
      ['test', 'redis', 'HGET', 1],
    ]);
    expect(
      (await aggregate({ preset: 'database', sort: 'calls' })).groups.map((group) => group.callsPerRequest),
    ).toEqual([2.5, 2, 1]);
  });

  test('outside calls', async () => {
    const client = (attrs: Fields['attrs']) => span({ name: 'call', kind: CLIENT, attrs });
    await capture(
      traces([
        client({ 'http.request.method': 'GET', 'url.full': 'https://me:secret@pay.test:443/v1/cards/12?key=1' }),
        client({ 'http.method': 'GET', 'http.url': 'https://pay.test/v1/cards/34' }),
        client({ 'rpc.service': 'Tax', 'rpc.method': 'Quote', 'net.peer.name': 'tax', 'net.peer.port': 50051n }),
        client({ 'db.system': 'redis', 'server.address': 'cache' }),
      ]),
    );
    expect(await counts({ preset: 'outside' })).toEqual([
      ['test', 'pay.test', 'GET /v1/cards/{id}', 2],
      ['test', 'tax:50051', 'Tax/Quote', 1],
    ]);
  });
});

test('pages of spans hold each once, with any key as a column', async () => {
  await capture(
    traces(
      upTo(7).map((n) => lasting(n % 3, { attrs: n > 1 ? { n: BigInt(n) } : {} })),
      { zone: 'eu' },
    ),
  );
  const params = { sort: 'duration', column: ['n', 'zone'], limit: 3 };
  const seen: unknown[] = [];
  let cursor: string | undefined;
  do {
    const page = await records({ ...params, cursor });
    seen.push(...page.records.map(({ columns }) => columns));
    cursor = page.nextCursor;
  } while (cursor);
  expect(seen).toEqual(['5', '2', '7', '4', null, '6', '3'].map((n) => [n, 'eu']));
});

test('CSV has every row, and nothing that a spreadsheet would run', async () => {
  const formula = lasting(2, { name: '=1+1', attrs: { '@k': '-2,"x"' } });
  await capture(traces([formula, span()]));
  expect((await csv('/api/aggregate/csv', { by: ['name', '@k'] })).split('\r\n')).toEqual([
    "name,'@k,count,per_second,errors,p50_ms,p95_ms,p99_ms,total_ms",
    `'=1+1,"'-2,""x""",1,1,0,2,2,2,2`,
    'span,(not set),1,1,0,1,1,1,1',
    '',
  ]);
  expect((await csv('/api/records/csv', { column: ['@k'], sort: 'duration', limit: 1 })).split('\r\n')).toEqual([
    "time,service,name,duration_ms,failed,trace_id,span_id,'@k",
    `2023-11-14T22:13:20.000000000Z,test,'=1+1,2,false,${formula.traceId},${formula.spanId},"'-2,""x"""`,
    '',
  ]);
  await capture(traces(upTo(2500).map(() => span())));
  expect((await csv('/api/aggregate/csv', { by: ['span_id'] })).split('\r\n')).toHaveLength(2502);
});

test.each([
  ['/api/aggregate?signal=metrics', /signal/],
  ['/api/aggregate?signal=logs&preset=database', /groups spans, not logs/],
  ['/api/aggregate/csv?signal=logs&sort=p95', /no p95.*count, rate, errors/],
  ['/api/aggregate?q=duration>soon', /compared with a time/],
  ['/api/records?group=x', /group's id/],
  ['/api/records/csv?signal=logs&sort=duration', /no duration/],
])('%s is refused', async (path, message) => {
  const response = await engine.request('GET', path);
  expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(message)]);
});

test('pinned groupings survive a restart, beside the pinned metrics', async () => {
  const dataDir = await tempFolder();
  const charts = [{ service: 'cart', name: 'latency', kind: 'histogram', unit: 'ms' }];
  const pins = [{ signal: 'traces', by: ['tier'], q: 'kind=server', figure: 'p95' }];
  const first = await testEngine({ dataDir });
  await first.call('PUT', '/api/aggregate/pins', { pins });
  await first.call('PUT', '/api/dashboard', { charts });
  await first.stop();
  const second = await testEngine({ dataDir });
  expect([await second.get('/api/aggregate/pins'), await second.get('/api/dashboard')]).toEqual([{ pins }, { charts }]);
});
