import { expect, test } from 'vitest';
import { Shop } from '../../../electron/features/demo/shop/shop';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { testEngine } from '../../support/engine';
import { MS, span, START } from '../../support/telemetry';
import { childOf, from, sharedEngine, times } from './support';

const { find, read, engine } = sharedEngine();
const faulty = () => [
  from('web', span({ attrs: { 'http.method': 'GET' } })),
  from('cart', span({ attrs: { password: 'hunter2' } })),
];
const rulesOf = (findings: { rule: string }[]) => findings.map(({ rule }) => rule);

test('lists the most serious first, within the search and the limit', async () => {
  expect(rulesOf(await find(...faulty()))).toEqual(['secret-in-telemetry', 'deprecated-attribute']);
  expect(rulesOf((await read({ q: 'service=web' })).findings)).toEqual(['deprecated-attribute']);
  expect(await read({ limit: 1 })).toMatchObject({ findings: [{ level: 'error' }], total: 2 });
  expect((await engine().request('GET', '/api/findings?q=duration>soon')).status).toBe(400);
});

test('a mute holds in the next session, until it is undone', async () => {
  const [{ id }] = (await find(...faulty())) as any;
  await engine().call('POST', `/api/findings/${id}/mute`);
  expect(rulesOf(await find(...faulty()))).toEqual(['deprecated-attribute']);
  expect(await read()).toMatchObject({ total: 1, muted: [{ id }] });
  await engine().call('DELETE', `/api/findings/${id}/mute`);
  expect(await read()).toMatchObject({ total: 2, muted: [] });
  expect((await engine().request('POST', '/api/findings/clock-skew/mute')).status).toBe(400);
});

test('a refused request is a finding of the live session alone', async () => {
  await find(from('web', span()));
  const { sessionId: past } = await engine().status();
  expect(await find(from('web', span()))).toEqual([]);
  for (let n = 0; n < 2; n++) await engine().post('traces', '{', { 'user-agent': 'cart-exporter' });
  const { findings } = await read();
  expect(findings).toMatchObject([
    { rule: 'rejected-request', count: 2, fix: expect.stringContaining('Content-Type') },
  ]);
  expect(findings[0]!.title).toContain('cart-exporter');
  expect((await read({ session: past })).findings).toEqual([]);
  await engine().call('DELETE', '/api/refusals');
});

test('the demo shop has its N+1, and nothing false', async () => {
  const startMs = Date.now() - 300_000;
  const found = await find(...new Shop('lamps', startMs).advanceTo(startMs + 300_000));
  // The table of retired names has a test of its own, against the conventions.
  expect(found.filter(({ rule }) => rule !== 'deprecated-attribute')).toMatchObject([
    { rule: 'repeated-query', services: ['catalog'], detail: 'SELECT available FROM stock WHERE sku = ?' },
  ]);
});

test('in a file, a parent is missing only if the file goes on for a minute after its trace', async () => {
  const orphanAt = (seconds: bigint) => childOf(span({ startTime: START + seconds * 1000n * MS }));
  const file = encodeProtobuf(from('cart', orphanAt(0n), orphanAt(50n), orphanAt(70n)));
  const { sessionId } = await engine().call('POST', '/api/import', file);
  expect(await read({ session: sessionId })).toMatchObject({
    findings: [{ rule: 'missing-parent', count: 1 }],
    awaitingParents: 2,
  });
});

test('a span that came through two pipelines is one sibling', async () => {
  const pipeline = '{ receivers: [otlp], exporters: [viewer] }';
  const twice = await testEngine({
    yaml: `
      receivers: { otlp: { protocols: { http: { endpoint: "127.0.0.1:0" } } } }
      exporters: { viewer: }
      service: { pipelines: { traces/a: ${pipeline}, traces/b: ${pipeline} } }`,
  });
  const parent = span();
  await twice.send(
    from('shop', parent, ...times(6, () => childOf(parent, { attrs: { 'db.query.text': 'SELECT a FROM b' } }))),
  );
  expect((await twice.status()).counts.spans).toBe(14);
  expect((await twice.get('/api/findings')).findings).toEqual([]);
});
