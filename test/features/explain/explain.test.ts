import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { ExplainResponse, TraceExplanation } from '../../../electron/features/explain/contract';
import { toAttributes } from '../../../electron/otlp/attributes';
import type { Batch } from '../../../electron/otlp/model';
import { openEngine, type TestEngine } from '../../support/engine';
import { log, logs, span, traces } from '../../support/telemetry';
import { batchesOf, durationMsOf, idOf, orders, seeded, startOf, type Order } from './support';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const FAILED = { selection: 'status=error' };
const SLOW = { slow: 'true' };

async function store(batches: Batch[]) {
  await engine.call('POST', '/api/sessions', {});
  await engine.send(...batches);
}
const ask = (params: Record<string, string | number>) => engine.get<ExplainResponse>('/api/explain', params);
async function explain(all: Order[], params: Record<string, string | number>) {
  await store(batchesOf(all));
  return ask(params);
}
const searches = ({ differences }: Pick<ExplainResponse, 'differences'>) => differences.map(({ search }) => search);
const shareOf = (all: Order[], has: (order: Order) => boolean) => all.filter(has).length / all.length;
const found = async (q: string) => (await engine.get('/api/traces', { q })).total;

describe('a planted cause', () => {
  test.each([1, 2, 3])('is all that is found, with both shares (seed %i)', async (seed) => {
    const isPlanted = ({ root }: Order) => root.customer === 'c7';
    const all = orders(seed, 600, (order, random) => (order.hasFailed = random() < (isPlanted(order) ? 0.7 : 0.03)));
    const [failed, rest] = [all.filter((order) => order.hasFailed), all.filter((order) => !order.hasFailed)];
    expect(await explain(all, FAILED)).toMatchObject({
      differences: [
        {
          key: 'customer',
          value: 'c7',
          selectedShare: shareOf(failed, isPlanted),
          restShare: shareOf(rest, isPlanted),
        },
      ],
      operations: [],
      selected: { count: failed.length },
      rest: { count: rest.length },
      isSampled: false,
    });
  });

  test('on a child span is found, with the operation that took the time', async () => {
    const all = orders(4, 500, (order) => order.query['db.shard'] === 's3' && (order.queries = 30));
    const answer = await explain(all, { selection: 'duration>100ms' });
    const slow = all.filter(({ queries }) => queries > 1);
    expect(searches(answer)).toEqual(['db.shard=s3']);
    expect(answer.operations).toMatchObject([{ service: 'shop', name: 'SELECT', selectedCalls: 30, restCalls: 1 }]);
    const meanMs = slow.reduce((sum, { queryMs }) => sum + 30 * queryMs, 0) / slow.length;
    expect(answer.operations[0]!.selectedNs / 1e6).toBeCloseTo(meanMs);
  });

  test("on another service's resource is found among the slowest tenth", async () => {
    const all = orders(
      5,
      500,
      (order) => order.stock['service.version'] === '1.2' && (order.stockMs += 200 + order.index),
    );
    const answer = await explain(all, SLOW);
    expect(searches(answer)[0]).toBe('service.version=1.2');
    expect(answer.operations).toMatchObject([{ service: 'stock', name: 'reserve' }]);
    expect(answer.slowFromNs).toBe(all.map(durationMsOf).sort((a, b) => b - a)[49]! * 1e6);
  });

  test.each([
    ['cart.items>=80', ({ root }: Order) => Number(root['cart.items']) >= 80],
    ['weight<=2', ({ root }: Order) => Number(root.weight) <= 2],
  ])('that is a number is found as %s', async (search, fails) => {
    const all = orders(6, 800, (order) => (order.hasFailed = fails(order)));
    expect(searches(await explain(all, FAILED))).toEqual([search]);
    expect(await found(search)).toBe(all.filter(fails).length);
  });

  test('that is one number among many is found as that number', async () => {
    const all = orders(7, 600, (order, random) => {
      order.root.tenant = BigInt(Math.floor(random() * 20));
      order.hasFailed = order.root.tenant === 18n;
    });
    expect(searches(await explain(all, FAILED))).toEqual(['tenant=18']);
  });

  test('that is rare is found in a sample, which the response owns up to', async () => {
    const all = orders(8, 7000, (order, random) => {
      if (order.index % 900 === 0) order.root.customer = 'tiny';
      order.hasFailed = order.root.customer === 'tiny' || random() < 0.02;
    });
    const answer = await explain(all, FAILED);
    expect(searches(answer)).toEqual(['customer=tiny']);
    expect(answer).toMatchObject({
      isSampled: true,
      rest: { sampled: 5000 },
      summary: expect.stringContaining('sample'),
    });
    expect(answer.selected.sampled).toBe(all.filter(({ hasFailed }) => hasFailed).length);
    expect(await ask(FAILED)).toEqual(answer);
  });

  test.each([
    ['an array', { tags: ['a', 'beta'] }, { tags: ['a'] }, 'tags=beta'],
    [
      'a map',
      { user: { entries: toAttributes({ tier: 'gold' }) } },
      { user: { entries: toAttributes({ tier: 'tin' }) } },
      'user.tier=gold',
    ],
    ['awkward text', { 'a "key"': 'x\x1f\\ *\n' }, { 'a "key"': 'x' }, '"a \\"key\\""="x\x1f\\\\ *\n"'],
    ['a key with a built-in name', { status: 'late' }, { status: 'ok' }, 'attr.status=late'],
    ['a very long value', { dump: 'x'.repeat(5000) }, {}, 'has:dump'],
    ['a missing key', {}, { token: 'yes' }, '-has:token'],
  ])('in %s comes with a search that finds it', async (_, slow, quick, search) => {
    const all = orders(9, 100, (order) => {
      Object.assign(order.root, order.index % 10 === 3 ? slow : quick);
      if (order.index % 10 === 3) order.stockMs = 500;
    });
    expect(searches(await explain(all, SLOW))).toEqual([search]);
    expect(await found(search)).toBe(10);
  });

  test('in a span event is found', async () => {
    const events = [
      { name: 'retry', time: 0n, attributes: toAttributes({ reason: 'lock' }), droppedAttributesCount: 0 },
    ];
    await store([traces(Array.from({ length: 60 }, (_, n) => span(n < 10 ? { statusCode: 2, events } : {})))]);
    expect(searches(await ask(FAILED))).toEqual(['reason=lock']);
  });

  test('is not buried by ten attributes that say one thing, nor by the outcome', async () => {
    const all = orders(10, 900, (order, random) => {
      for (let copy = 0; copy < 10; copy++) order.root[`host.fact${copy}`] = `of-${order.query['db.shard']}`;
      order.hasFailed = order.query['db.shard'] === 's1' || (order.root.customer === 'c2' && random() < 0.9);
      order.root['http.response.status_code'] = order.hasFailed ? 500n : 200n;
    });
    const answer = await explain(all, FAILED);
    expect(searches(answer)).toEqual(['http.response.status_code=500', 'db.shard=s1', 'customer=c2']);
    expect(answer.differences[1]!.alike).toHaveLength(10);
  });

  test('is not buried by what only comes with it, and a second cause is kept', async () => {
    const all = orders(12, 1500, (order, random) => {
      const isCheckout = random() < 0.15;
      Object.assign(order.root, {
        route: isCheckout ? '/checkout' : `/r${order.index % 9}`,
        method: isCheckout || random() < 0.3 ? 'POST' : 'GET',
      });
      order.hasFailed = isCheckout && random() < (order.query['db.shard'] === 's1' ? 1 : 0.2);
    });
    const answer = await explain(all, FAILED);
    expect(searches(answer)).toEqual(['route=/checkout', 'db.shard=s1']);
    expect(answer.differences[0]!.alike).toMatchObject([{ search: 'method=POST' }]);
  });

  test('in logs is found', async () => {
    const random = seeded(11);
    const records = Array.from({ length: 400 }, (_, n) => {
      const queue = `q${Math.floor(random() * 6)}`;
      return log({
        body: `job ${n}`,
        severityNumber: random() < (queue === 'q4' ? 0.8 : 0.05) ? 17 : 9,
        attrs: { queue },
      });
    });
    await store([logs(records)]);
    const answer = await ask({ signal: 'logs', selection: 'severity>=error' });
    expect(searches(answer)).toEqual(['queue=q4']);
    expect(answer.selected.count).toBe(records.filter(({ severityNumber }) => severityNumber === 17).length);
  });
});

describe('with no cause', () => {
  test.each([20, 21, 22, 23, 24, 25, 26, 27])('nothing is found, and it says so (seed %i)', async (seed) => {
    await store(
      batchesOf(orders(seed, [40, 300, 1500][seed % 3]!, (order, random) => (order.hasFailed = random() < 0.2))),
    );
    for (const params of [FAILED, SLOW]) {
      expect(await ask(params)).toMatchObject({
        differences: [],
        summary: expect.stringContaining('No value sets them apart'),
      });
    }
  });

  test('ids and counters do not explain a stretch of time', async () => {
    const answer = await explain(orders(30, 400), { selectedFrom: String(startOf(300)) });
    expect(answer).toMatchObject({ differences: [], selected: { count: 100 }, rest: { count: 300 } });
  });
});

describe('the selection', () => {
  const all = orders(40, 400, (order) => {
    order.root.plan = ['c1', 'c2'].includes(String(order.root.customer)) ? 'trial' : 'paid';
  });
  beforeAll(() => store(batchesOf(all)));

  test.each(['customer=c1', 'attr.customer=c1', '{customer=c1} > {name=SELECT}', 'customer=c1 OR customer=none'])(
    '%s leaves out the fields that it names',
    async (selection) => expect(searches(await ask({ selection }))).toEqual(['plan=trial']),
  );

  test('is compared with the rest of the search only', async () => {
    const count = (customer: string) => all.filter(({ root }) => root.customer === customer).length;
    expect(await ask({ q: 'plan=trial', selection: 'customer=c1' })).toMatchObject({
      differences: [],
      selected: { count: count('c1') },
      rest: { count: count('c2') },
    });
  });

  test('can be a range of durations', async () => {
    const within = all.filter((order) => durationMsOf(order) >= 30 && durationMsOf(order) <= 35);
    expect((await ask({ minDuration: 30e6, maxDuration: 35e6 })).selected.count).toBe(within.length);
  });

  test.each([
    [{ selection: 'customer=none' }, 'holds none of the 400 traces'],
    [{ selection: 'service=shop' }, 'holds every trace'],
    [{ q: 'customer=none', ...SLOW }, 'no traces to compare'],
    [{ signal: 'logs', selection: 'x' }, 'no log records to compare'],
  ])('%o has nothing to compare', async (params, summary) => {
    expect(await ask(params)).toMatchObject({ differences: [], summary: expect.stringContaining(summary) });
  });

  test.each([
    [{}, 'Nothing is selected'],
    [{ selection: 'duration>soon' }, 'In the selection, at character 10'],
    [{ signal: 'logs', ...SLOW }, 'no duration'],
  ])('%o is refused', (params, message) => expect(ask(params)).rejects.toThrow(message));
});

describe('one trace', () => {
  const all = orders(50, 300, (order) => {
    order.root['cache.hit'] = order.index !== 7;
    if (order.index === 7) order.queryMs = 9000;
    else if (order.root.customer === 'c3') order.stockMs = 400;
  });
  const stranger = span({ name: 'POST /orders' });
  const why = (id: string) => engine.get<TraceExplanation>(`/api/traces/${id}/explain`);
  beforeAll(() => store([...batchesOf(all), traces([stranger], { 'service.name': 'other' })]));

  test('is explained by what it shares with other slow ones of its kind', async () => {
    const answer = await why(idOf(all.find(({ stockMs }) => stockMs === 400)!));
    expect(answer).toMatchObject({
      isSlow: true,
      peers: 299,
      operations: [{ name: 'reserve', selectedNs: 400e6 }],
      unusual: [],
    });
    expect(searches(answer)).toEqual(['customer=c3']);
  });

  test('that is slow alone has its unusual values listed, and no id', async () => {
    expect(await why(idOf(all[7]!))).toMatchObject({
      operations: [{ name: 'SELECT', selectedNs: 9e9 }],
      differences: [],
      unusual: [{ search: 'cache.hit=false', restShare: 0 }],
    });
  });

  test('that is quick, alone of its kind or unknown is said to be so', async () => {
    const quick = all.find((order) => durationMsOf(order) < 25)!;
    expect(await why(idOf(quick))).toMatchObject({
      isSlow: false,
      operations: [],
      summary: expect.stringContaining('not markedly'),
    });
    expect(await why(stranger.traceId)).toMatchObject({ peers: 0, summary: expect.stringContaining('no other trace') });
    await expect(why('abcdef')).rejects.toThrow('no trace');
  });
});
