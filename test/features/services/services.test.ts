import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { ServiceDetailResponse, ServicesResponse } from '../../../electron/features/services/contract';
import { newSpanLink } from '../../../electron/otlp/create';
import type { Span, Value } from '../../../electron/otlp/model';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import { gauge, numberPoint } from '../../support/metric-points';
import { log, logs, metrics, MS, span, START, traces } from '../../support/telemetry';

const [INTERNAL, SERVER, CLIENT, PRODUCER, CONSUMER] = [1, 2, 3, 4, 5];
type Fields = Parameters<typeof span>[0];

const under = (parent: Span, fields: Fields) =>
  span({ traceId: parent.traceId, parentSpanId: parent.spanId, ...fields });
const linkTo = ({ traceId, spanId }: Span) => [{ ...newSpanLink(), traceId, spanId }];

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

async function capture(services: Record<string, Span[]>) {
  await engine.call('DELETE', `/api/sessions/${(await engine.status()).sessionId}/data`);
  await engine.send(...Object.entries(services).map(([name, spans]) => traces(spans, { 'service.name': name })));
}

const map = (params = {}) => engine.get<ServicesResponse>('/api/services', params);
const detail = (params: Record<string, string>) => engine.get<ServiceDetailResponse>('/api/services/detail', params);
const edges = async (params = {}) =>
  (await map(params)).edges.map(({ from, to, count }) => `${from} > ${to} ×${count}`);
const tracesFound = async (q: string) => (await engine.get('/api/traces', { q })).total;

describe('a hundred calls of 1 to 100 ms, one a second, of which every tenth fails', () => {
  const roots = Array.from({ length: 100 }, (_, i) =>
    span({ kind: SERVER, startTime: START + BigInt(i) * 1000n * MS }),
  );
  const clients = roots.map((root) =>
    under(root, { kind: CLIENT, startTime: root.startTime, attrs: { 'server.address': 'localhost' } }),
  );
  const servers = clients.map((client, i) =>
    under(client, {
      kind: SERVER,
      name: i < 80 ? 'GET /cart (all)' : 'POST /cart',
      startTime: client.startTime,
      endTime: client.startTime + BigInt(i + 1) * MS,
      statusCode: i % 10 === 0 ? 2 : 0,
    }),
  );
  beforeAll(() =>
    capture({
      web: [...roots, ...clients],
      cart: [...servers, ...servers.map((server) => under(server, { kind: INTERNAL }))],
    }),
  );

  test('give the edge and its service their figures', async () => {
    const { nodes, edges, seconds } = await map();
    const figures = { count: 100, errors: 10, perSecond: 100 / 99.1, p50Ns: 50e6, p95Ns: 95e6, p99Ns: 99e6 };
    expect(seconds).toBe(99.1);
    expect(edges).toEqual([{ from: 'service:web', to: 'service:cart', ...figures }]);
    expect(nodes).toMatchObject([
      { name: 'cart', ...figures },
      { name: 'web', count: 100, errors: 0 },
    ]);
  });

  test('are split by operation, with searches and examples that lead to their traces', async () => {
    const { operations, search } = await detail({ node: 'service:cart', caller: 'service:web' });
    expect(operations).toMatchObject([
      {
        name: 'GET /cart (all)',
        count: 80,
        errors: 8,
        p50Ns: 40e6,
        slowestTraceId: roots[79]!.traceId,
        failedTraceId: roots[70]!.traceId,
      },
      { name: 'POST /cart', count: 20, errors: 2, p50Ns: 90e6, slowestTraceId: roots[99]!.traceId },
    ]);
    expect(await Promise.all([search, ...operations.map((each) => each.search)].map(tracesFound))).toEqual([
      100, 80, 20,
    ]);
  });

  test('follow the search and the time range', async () => {
    expect(await edges({ q: 'status=error' })).toEqual(['service:web > service:cart ×10']);
    expect(await edges({ q: '-status=error' })).toEqual(['service:web > service:cart ×90']);
    expect(await edges({ from: START + 75_000n * MS })).toEqual(['service:web > service:cart ×25']);
    expect((await map({ q: 'service=nobody' })).nodes).toEqual([]);
  });

  test('are cut to the limit, which says what it left out', async () => {
    expect(await map({ limit: 1 })).toMatchObject({ nodes: [{ name: 'cart' }], edges: [], totalNodes: 2 });
    expect((await engine.request('GET', '/api/services/detail')).status).toBe(400);
  });
});

describe('peers', () => {
  const cases: [string, Record<string, Value>[]][] = [
    [
      'database:postgresql@db/shop',
      [
        { 'db.system.name': 'postgresql', 'db.namespace': 'shop', 'server.address': 'db', 'server.port': 5432n },
        { 'db.system': 'postgresql', 'db.name': 'shop', 'net.peer.name': 'db' },
      ],
    ],
    ['database:redis', [{ 'db.system': 'redis' }]],
    [
      'external:api.example.com',
      [
        { 'server.address': 'api.example.com', 'server.port': 443n },
        { 'net.peer.name': 'api.example.com' },
        { 'url.full': 'https://user:secret@api.example.com/v1?to=a@b' },
        { 'http.url': 'https://api.example.com:443' },
      ],
    ],
    [
      'external:localhost:3001',
      [{ 'server.address': 'localhost', 'server.port': 3001n }, { 'http.host': 'localhost:3001' }],
    ],
    ['external:[::1]:9000', [{ 'network.peer.address': '::1', 'network.peer.port': 9000n }]],
    [
      'external:billing',
      [{ 'peer.service': 'billing', 'server.address': '10.0.0.7' }, { 'service.peer.name': 'billing' }],
    ],
    ['external:a\x1f"b', [{ 'peer.service': 'a\x1f"b' }]],
    [
      'queue:jobs@rabbitmq',
      [
        { 'messaging.system': 'rabbitmq', 'messaging.destination.name': 'jobs', 'messaging.operation.type': 'send' },
        { 'messaging.system': 'rabbitmq', 'messaging.destination': 'jobs' },
      ],
    ],
  ];
  beforeAll(() =>
    capture({
      app: [span({ kind: CLIENT }), ...cases.flatMap(([, all]) => all.map((attrs) => span({ kind: CLIENT, attrs })))],
    }),
  );

  test('are the same node under current and older conventions, and their search finds their calls', async () => {
    const inferred = (await map()).nodes.filter(({ type }) => type !== 'service');
    const found = await Promise.all(
      inferred.map(async ({ id, count, search }) => [id, [count, await tracesFound(search)]]),
    );
    expect(Object.fromEntries(found)).toEqual(
      Object.fromEntries(cases.map(([id, { length }]) => [id, [length, length]])),
    );
  });
});

test('an unanswered call goes to the service that is known at its address, or by that name', async () => {
  const call = (host: string, fields: Fields = {}) =>
    span({ kind: CLIENT, attrs: { 'server.address': host, 'server.port': 81n }, ...fields });
  const answered = call('localhost');
  await capture({
    web: [answered, call('localhost', { statusCode: 2 }), call('cart.shop.svc.cluster.local')],
    cart: [under(answered, { kind: SERVER })],
  });
  expect((await map()).edges).toMatchObject([{ from: 'service:web', to: 'service:cart', count: 3, errors: 1 }]);
  expect(await tracesFound((await detail({ node: 'service:cart', caller: 'service:web' })).failedSearch)).toBe(1);
});

test('a client span around another is one call, and a call to oneself is no edge', async () => {
  const attrs = { 'server.address': 'api' };
  const [outer, self] = [
    span({ kind: CLIENT, attrs }),
    span({ kind: CLIENT, attrs: { 'server.address': 'localhost' } }),
  ];
  const inner = under(outer, { kind: CLIENT, attrs });
  await capture({ web: [outer, inner, under(inner, { kind: INTERNAL }), self, under(self, { kind: SERVER })] });
  expect(await edges()).toEqual(['service:web > external:api ×1']);
});

test('a span id means nothing in another trace', async () => {
  const root = span();
  await capture({ web: [root], cart: [span({ kind: SERVER, parentSpanId: root.spanId })] });
  expect(await map()).toMatchObject({ edges: [], nodes: [{ count: 1 }, { count: 1 }] });
});

describe('messages', () => {
  const topic = (name: string) => ({ 'messaging.system': 'kafka', 'messaging.destination.name': name });
  const viaQueue = ['queue:orders@kafka > service:mail ×1', 'service:shop > queue:orders@kafka ×1'];
  const cases: [string, (producer: Span) => Span][] = [
    ['as a child', (producer) => under(producer, { kind: CONSUMER, attrs: topic('orders') })],
    ['by a link', (producer) => span({ kind: CONSUMER, links: linkTo(producer), attrs: topic('orders') })],
    ['by a link alone', (producer) => span({ kind: CONSUMER, name: 'j'.repeat(300), links: linkTo(producer) })],
    [
      'under another name',
      (producer) => span({ kind: CONSUMER, links: linkTo(producer), attrs: topic('subscription') }),
    ],
    ['with no context', () => span({ kind: CONSUMER, attrs: topic('orders') })],
    ['by polling', () => span({ kind: CLIENT, attrs: { ...topic('orders'), 'messaging.operation.type': 'receive' } })],
  ];

  test.each(cases)('consumed %s go through their queue', async (_, consume) => {
    const producer = span({
      traceId: 'fedcba9876543210f1e2d3c4b5a69788',
      spanId: 'ffeeddccbbaa9988',
      kind: PRODUCER,
      attrs: topic('orders'),
    });
    await capture({ shop: [producer], mail: [consume(producer)] });
    expect(await edges()).toEqual(viaQueue);
  });

  test('that name no queue join the two services by their link', async () => {
    const producer = span({ kind: PRODUCER });
    await capture({ shop: [producer], mail: [span({ kind: CONSUMER, links: linkTo(producer) })] });
    expect(await edges()).toEqual(['service:shop > service:mail ×1']);
  });
});

test('services with only logs or metrics are listed, and two with one instance id are two', async () => {
  const sdk = {
    'telemetry.sdk.name': 'opentelemetry',
    'telemetry.sdk.language': 'go',
    'telemetry.sdk.version': '1.30.0',
  };
  await capture({});
  await engine.send(
    logs([log()], { 'service.name': 'cron', 'service.instance.id': 'one', 'service.version': '1', ...sdk }),
    logs([log({ time: START + MS })], {
      'service.name': 'cron',
      'service.instance.id': 'one',
      'service.version': '2',
      ...sdk,
    }),
    logs([log()], { 'service.name': 'cron', 'host.name': 'box', 'process.pid': 7n }),
    metrics([gauge('load', [numberPoint(0, 1, 1)])], { 'service.name': 'agent', 'service.instance.id': 'one' }),
    traces([span()], {}),
  );
  expect((await map()).nodes).toMatchObject([
    { name: 'agent', signals: ['metrics'], count: 0 },
    { name: 'cron', signals: ['logs'], lastHeard: String(START + MS) },
    { name: 'unknown_service', signals: ['traces'] },
  ]);
  expect((await detail({ node: 'service:cron' })).instances).toMatchObject([
    { id: 'one', version: '2', sdk: 'opentelemetry go 1.30.0', lastHeard: String(START + MS) },
    { id: 'box, pid 7', sdk: '' },
  ]);
});

test('a silence of over an hour does not thin the rate out', async () => {
  const at = (seconds: number) =>
    span({ startTime: START + BigInt(seconds) * 1000n * MS, endTime: START + BigInt(seconds + 1) * 1000n * MS });
  await capture({ web: [at(0), at(9), at(86_400), at(86_409)] });
  expect(await map()).toMatchObject({ seconds: 20, nodes: [{ perSecond: 0.2 }] });
});

test('a span that came through two pipelines counts once', async () => {
  const twice = await testEngine({
    yaml: `
      receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
      exporters: { viewer: }
      service:
        pipelines:
          traces/a: { receivers: [otlp], exporters: [viewer] }
          traces/b: { receivers: [otlp], exporters: [viewer] }`,
  });
  const client = span({ kind: CLIENT });
  const server = under(client, { kind: SERVER });
  await twice.send(
    traces([client], { 'service.name': 'web' }),
    traces([server, under(server, { kind: CLIENT, attrs: { 'db.system.name': 'redis' } })], { 'service.name': 'cart' }),
  );
  expect((await twice.status()).counts.spans).toBe(6);
  const { nodes, edges } = await twice.get<ServicesResponse>('/api/services');
  expect([...nodes, ...edges].map(({ count }) => count)).toEqual([1, 1, 1, 1, 1]);
});
