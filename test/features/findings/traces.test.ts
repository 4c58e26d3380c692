import { describe, expect, test } from 'vitest';
import type { Span } from '../../../electron/otlp/model';
import { log, logs, MS, span, spanId, START, traces } from '../../support/telemetry';
import { childOf, CLIENT, CONSUMER, from, INTERNAL, PRODUCER, SERVER, sharedEngine, times } from './support';

const { find, read, engine } = sharedEngine();

describe('broken-propagation', () => {
  const call = (url: string, fields = {}) =>
    span({
      kind: CLIENT,
      endTime: START + 50n * MS,
      attrs: { 'http.request.method': 'GET', 'url.full': url },
      ...fields,
    });
  const served = (path: string, attrs = {}, fields = {}) =>
    span({
      kind: SERVER,
      startTime: START + 5n * MS,
      attrs: { 'http.request.method': 'GET', 'url.path': path, ...attrs },
      ...fields,
    });

  test('pairs an HTTP or gRPC call with the root that served it', async () => {
    const [client, root] = [call('http://stock:8080/items?n=1'), served('/items')];
    const attrs = { 'rpc.method': 'shop.Tax/Quote' };
    const found = await find(
      from('web', client, call('', { attrs })),
      from('stock', root),
      from('tax', served('', {}, { attrs })),
    );
    expect(found.map(({ rule, services, count }) => [rule, services, count])).toEqual([
      ['broken-propagation', ['stock', 'web'], 1],
      ['broken-propagation', ['tax', 'web'], 1],
    ]);
    expect(found[0]!.examples).toMatchObject([client, root].map(({ traceId, spanId }) => ({ traceId, spanId })));
    expect(found[0]!.fix).toMatch(/W3C.*B3.*Jaeger/);
  });

  test.each([
    [{ 'telemetry.sdk.language': 'webjs' }, {}],
    [{}, { name: '@opentelemetry/instrumentation-xml-http-request' }],
  ])('tells a page to send the header to other origins', async (resource, scope) => {
    const page = traces([call('http://127.0.0.1:8080/items')], { 'service.name': 'page', ...resource }, scope);
    const [{ fix }] = await find(page, from('stock', served('/items')));
    expect(fix).toContain(String.raw`propagateTraceHeaderCorsUrls: [/127\.0\.0\.1:8080/]`);
    expect(fix).not.toContain('OTEL_PROPAGATORS');
  });

  test('pairs a call of under a millisecond, whose start the SDK cut to a whole one', async () => {
    const quick = call('http://stock/items', { endTime: START + 700_000n });
    const found = await find(from('web', quick), from('stock', served('/items', {}, { startTime: START + MS })));
    expect(found).toMatchObject([{ rule: 'broken-propagation', count: 1 }]);
  });

  test('sees past the caller’s own root, when it passes a path on', async () => {
    const incoming = served('/items', {}, { startTime: START - MS });
    const onward = call('http://stock/items', { traceId: incoming.traceId, parentSpanId: incoming.spanId });
    expect(await find(from('gateway', incoming, onward), from('stock', served('/items')))).toMatchObject([
      { title: 'Traces break between gateway and stock' },
    ]);
  });

  test('is quiet when the root is another request, or a new trace on purpose', async () => {
    const [answered, linked] = [call('http://stock/answered'), call('http://linked/linked')];
    const link = { ...linked, attributes: [], droppedAttributesCount: 0 };
    const later = (index: number) => ({
      startTime: START + BigInt(index) * 1000n * MS,
      endTime: START + BigInt(index * 1000 + 50) * MS,
    });
    const found = await find(
      from('web', answered, linked, call('http://a/late'), call('http://b/verb'), call('http://c/path')),
      from(
        'web',
        call('https://api.example.com/host'),
        call('http://localhost:1/port'),
        call('http://web/self'),
        served('/self'),
      ),
      from('web', ...times(5, (index) => call('http://outside/by-chance', later(index)))),
      from(
        'stock',
        childOf(answered, { kind: SERVER }),
        served('/answered'),
        served('/linked', {}, { links: [link] }),
        served('/late', {}, { startTime: START + 60n * MS }),
        served('/verb', { 'http.request.method': 'POST' }),
        served('/other'),
        served('/host', { 'server.address': 'localhost' }),
        served('/port', { 'server.address': 'localhost', 'server.port': 2n }),
        served('/by-chance'),
      ),
    );
    expect(found).toEqual([]);
  });
});

describe('missing-parent', () => {
  test('reports a parent that is overdue, until it arrives', async () => {
    const parent = span();
    const child = childOf(parent);
    expect(await find(from('cart', child))).toMatchObject([
      { rule: 'missing-parent', count: 1, examples: [{ spanId: child.spanId }] },
    ]);
    await engine().send(from('cart', parent));
    expect((await read()).findings).toEqual([]);
  });

  test('waits while the trace is active, and takes a parent id of zeros for none', async () => {
    const now = BigInt(Date.now()) * MS;
    const running = span({ startTime: now - 600_000n * MS });
    const children = [childOf(running), childOf(running, { startTime: now })];
    expect(await find(from('cart', ...children, span({ parentSpanId: spanId(0) })))).toEqual([]);
    expect((await read()).awaitingParents).toBe(2);
  });
});

describe('clock-skew', () => {
  const early = (ms: bigint) => ({ startTime: START - ms * MS });

  test('says by how much a server is behind its caller', async () => {
    const call = span({ kind: CLIENT });
    const found = await find(from('web', call), from('cart', childOf(call, { kind: SERVER, ...early(250n) })));
    expect(found).toMatchObject([{ rule: 'clock-skew', title: 'The clock of cart is behind that of web' }]);
    expect(found[0]!.why).toContain('250 ms');
  });

  test('is quiet on consumers, rounded clocks, one service and a parent without a start', async () => {
    const [call, send, untimed] = [
      span({ kind: CLIENT }),
      span({ kind: PRODUCER }),
      span({ startTime: 0n, endTime: START }),
    ];
    const found = await find(
      from('web', call, send, untimed, childOf(call, early(50n))),
      from('cart', childOf(send, { kind: CONSUMER, ...early(900n) }), childOf(call, { kind: SERVER, ...early(1n) })),
      from('cart', childOf(untimed, { kind: SERVER, ...early(50n) })),
    );
    expect(found).toEqual([]);
  });
});

describe('repeated-query', () => {
  function under(count: number, fieldsOf: (index: number) => object) {
    const parent = span({ name: 'GET /orders', kind: SERVER });
    return [parent, ...times(count, (index) => childOf(parent, { kind: CLIENT, ...fieldsOf(index) }))];
  }
  const query = (text: string, more = {}) => ({ attrs: { 'db.query.text': text, ...more } });
  const get = (url: string, more = {}) => ({ attrs: { 'http.request.method': 'GET', 'url.full': url, ...more } });

  test('finds ten statements or requests that differ only in their data', async () => {
    const found = await find(
      from('shop', ...under(10, (n) => query(`SELECT * FROM t1  WHERE id = ${n} AND name = 'it''s ${n}' /* ${n}x */`))),
      from('shop', ...under(12, (n) => get(`http://stock:8080/v2/items/sku${n}?lang=l${n}`))),
      from('shop', ...under(14, (n) => get(`http://stock:8080/v2/items/${n}?lang=en`))),
    );
    expect(found.map(({ title, detail, count }) => [title, detail, count])).toEqual([
      ['GET /orders repeats one request up to 14 times', 'GET stock:8080/v2/items/{id}?lang=?', 2],
      ['GET /orders repeats one query up to 10 times', 'SELECT * FROM t1 WHERE id = ? AND name = ?', 1],
    ]);
  });

  /** Each call under `depth` spans of its own. */
  const wrapped = (request: Span, count: number, depth: number, fields: object) =>
    times(count, () => {
      const chain = [request];
      for (let level = 0; level < depth; level++) chain.push(childOf(chain.at(-1)!, { kind: INTERNAL, name: 'orm' }));
      return [...chain.slice(1), childOf(chain.at(-1)!, { kind: CLIENT, ...fields })];
    }).flat();

  test('counts under the request, whatever an ORM or a framework puts in between', async () => {
    const [caller, select] = [span({ name: 'click' }), query('SELECT * FROM item WHERE id = ?')];
    const request = childOf(caller, { name: 'GET /cart', kind: SERVER });
    const handler = childOf(request, { name: 'handler' });
    const job = span({ name: 'nightly' });
    const found = await find(
      from('web', caller),
      from('shop', request, handler, ...wrapped(request, 4, 1, select), ...wrapped(handler, 8, 3, select)),
      from('jobs', job, ...wrapped(job, 10, 2, get('http://shop/items/7'))),
    );
    expect(found.map(({ title, count }) => [title, count])).toEqual([
      ['nightly repeats one request up to 10 times', 1],
      ['GET /cart repeats one query up to 12 times', 1],
    ]);
  });

  test('counts once a call that a library and its driver both record', async () => {
    const twice = (count: number, table: string) => {
      const [request, ...outer] = under(count, () => query(`SELECT * FROM ${table}`));
      return [
        request!,
        ...outer,
        ...outer.map((each) => childOf(each, { kind: CLIENT, ...query(`select a from ${table}`) })),
      ];
    };
    const found = await find(from('shop', ...twice(9, 'few'), ...twice(11, 'many')));
    expect(found).toMatchObject([
      { title: 'GET /orders repeats one query up to 11 times', detail: 'SELECT * FROM many' },
    ]);
  });

  test('is quiet on requests of one trace that each ask once', async () => {
    const caller = span();
    const requests = times(12, (n) => childOf(caller, { kind: n % 2 ? SERVER : CONSUMER }));
    const work = requests.flatMap((request) => wrapped(request, 1, 1, query('SELECT * FROM item')));
    expect(await find(from('shop', caller, ...requests, ...work))).toEqual([]);
  });

  test('is quiet on nine, retries, polling, paging, batches, transactions and different statements', async () => {
    const lookAlikes = [
      under(9, () => query('SELECT * FROM nine')),
      under(9, () => query('SELECT * FROM nine')),
      under(12, (n) => ({ ...query('UPDATE locked SET a = 1'), statusCode: n < 11 ? 2 : 0 })),
      under(12, (n) => get('http://a/resent', { 'http.request.resend_count': BigInt(n) })),
      under(12, () => get('http://a/unavailable', { 'http.response.status_code': 503n })),
      under(12, (n) => ({ ...get('http://a/jobs/7'), startTime: START + BigInt(n) * 1000n * MS })),
      under(12, (n) => get(`http://a/items?page=${n}`)),
      under(12, (n) => query(`SELECT * FROM items LIMIT 100 OFFSET ${n * 100}`)),
      under(12, () => query('INSERT INTO items VALUES (?)', { 'db.operation.batch.size': 500n })),
      under(12, () => query('COMMIT')),
      under(12, (n) => query(`SELECT * FROM table_${n}`)),
      under(12, () => ({ kind: INTERNAL, name: 'render' })),
    ];
    expect(await find(from('shop', ...lookAlikes.flat()))).toEqual([]);
  });
});

describe('id-in-span-name', () => {
  const named = (...names: string[]) => from('web', ...names.map((name) => span({ name })));

  const uuid = (n: number) => `0b7e4a52-91c3-4f0e-8a11-5d2f6c9e7b3${n}`;

  test('is quiet on a name that never varies, or only from one run to the next', async () => {
    const constant = [
      `SELECT ${uuid(0)}.item`,
      `SELECT ${uuid(0)}.cart`,
      'GET /feed?format=rss',
      'GET https://example.com/a',
    ];
    const run = (n: number) =>
      traces([span({ name: `SELECT ${uuid(n)}.item` })], { 'service.name': 'shop', 'process.pid': BigInt(n) });
    expect(await find(named(...constant, ...constant), ...times(4, run))).toEqual([]);
  });

  test('finds numbers that vary, UUIDs and raw URLs', async () => {
    const found = await find(
      named(
        'GET /users/1/cart',
        'GET /users/22/cart',
        'GET /users/333/cart',
        'GET /find?q=lamp',
        'GET /find?q=desk',
        ...['a', 'b', 'c'].map((path) => `GET https://example.com/${path}`),
      ),
      named(`load ${uuid(1)}`, `load ${uuid(2)}`, 'order 10001', 'order 10002', 'order 10003'),
    );
    expect(found.map(({ rule }) => rule)).toEqual(times(5, () => 'id-in-span-name'));
    expect(Object.fromEntries(found.map(({ detail, count }) => [detail, count]))).toEqual({
      'GET /users/{id}/cart': 3,
      'GET /find?{query}': 2,
      'GET https://example.com/a': 3,
      'load {id}': 2,
      'order {id}': 3,
    });
  });

  test('is quiet on templates, versions, status codes and steps', async () => {
    const found = await find(
      named(
        'GET /users/{id}',
        'GET /users/:id',
        'GET https://example.com/users/{id}',
        'POST /2010-04-01/Accounts',
        'HTTP/2',
      ),
      named(
        ...[1, 2, 3].flatMap((n) => [`GET /api/v${n}/items`, `HTTP 40${n}`, `attempt ${n}`]),
        'sha256',
        'SELECT a WHERE b=?',
      ),
    );
    expect(found).toEqual([]);
  });
});

describe('wrong-time-unit', () => {
  test.each([
    ['seconds', 1_000_000_000n],
    ['milliseconds', 1_000_000n],
    ['microseconds', 1000n],
  ])('names %s, in a start, an end, both, or a log’s time', async (unit, nanos) => {
    const [start, end, parent] = [START, START + 2000n * MS, span()];
    const spans = [
      childOf(parent, { startTime: start / nanos, endTime: end }),
      span({ startTime: start, endTime: end / nanos }),
      span({ startTime: start / nanos, endTime: end / nanos }),
    ];
    const found = await find(
      from('web', parent),
      from('kiln', ...spans),
      logs([log({ time: start / nanos })], { 'service.name': 'kiln' }),
    );
    expect(found).toMatchObject([{ rule: 'wrong-time-unit', title: `kiln sends times in ${unit}`, count: 4 }]);
  });

  test('is quiet on a clock that starts at zero, and on other bad times', async () => {
    const spans = [
      span({ startTime: 1_600_000_000n, endTime: 1_900_000_000n }),
      span({ startTime: 1000n, endTime: 2000n }),
      span({ endTime: 0n }),
      span({ endTime: START - MS }),
    ];
    expect(await find(from('kiln', ...spans))).toEqual([]);
  });
});
