/** Traces in the shapes that real frameworks send, from the request to the answer. */
import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { testEngine } from '../../support/engine';
import { log, logs, span, traces } from '../../support/telemetry';

async function engineWith(file: string) {
  const engine = await testEngine();
  const text = await readFile(`test/fixtures/inputs/${file}`, 'utf8');
  for (const body of file.endsWith('.jsonl') ? text.trim().split('\n') : [text]) {
    expect((await engine.post('traces', body)).status).toBe(200);
  }
  return engine;
}

test('a click that ends before its request is not blamed for it', async () => {
  const engine = await engineWith('short-root.jsonl');
  const { criticalPath } = await engine.get(`/api/traces/${'ab'.repeat(16)}/summary`);
  expect(criticalPath[0]).toMatchObject({ spanId: '0000000000000004', ns: 1960e6 });
});

test('an N+1 is found under the spans that an ORM wraps each query in', async () => {
  const { findings } = await (await engineWith('wrapped-n1.jsonl')).get('/api/findings');
  expect(findings.filter(({ level }) => level !== 'info')).toMatchObject([
    { rule: 'repeated-query', title: expect.stringMatching(/^GET /), count: 1 },
  ]);
});

test('a UUID that never varies is no id', async () => {
  const { findings } = await (await engineWith('constant-uuid.jsonl')).get('/api/findings');
  expect(findings.map(({ rule }) => rule)).not.toContain('id-in-span-name');
});

test('a start in milliseconds is named, and makes no trace long', async () => {
  const engine = await engineWith('start-in-millis.json');
  expect((await engine.get('/api/findings')).findings).toMatchObject([{ title: 'kiln sends times in milliseconds' }]);
  // From the first child's start to the last one's end.
  expect((await engine.get('/api/traces')).traces).toMatchObject([{ durationNs: 33e6, spanCount: 3 }]);
  expect((await engine.get('/api/traces', { q: 'duration>1s' })).total).toBe(0);
});

test('a span sent while it ran is shown once, finished', async () => {
  const engine = await engineWith('span-in-progress.jsonl');
  const { spans } = await engine.get('/api/traces/a1b2c3d4e5f60718293a4b5c6d7e0015');
  expect(spans.map(({ name, durationNs, timeProblem }) => [name, durationNs, timeProblem])).toEqual([
    ['fire kiln', 900e6, undefined],
    ['heat', 790e6, undefined],
  ]);
});

describe('services of one name', () => {
  test('are told apart by their namespaces, in every answer', async () => {
    const engine = await engineWith('two-namespaces.json');
    const inShop = { 'service.name': 'api', 'service.namespace': 'shop' };
    await engine.send(logs([log({ body: 'paid' })], inShop));

    const { nodes, edges } = await engine.get('/api/services');
    expect(Object.fromEntries(nodes.map(({ name, count, errors }) => [name, [count, errors]]))).toEqual({
      'shop/api': [1, 0],
      'billing/api': [1, 1],
    });
    expect(edges).toMatchObject([{ from: 'service:shop/api', to: 'service:billing/api', errors: 1 }]);
    const { spans } = await engine.get('/api/traces/a1b2c3d4e5f60718293a4b5c6d7e0017');
    expect(spans.map(({ service }) => service)).toEqual(['shop/api', 'shop/api', 'billing/api']);
    expect((await engine.get('/api/logs')).logs).toMatchObject([{ service: 'shop/api' }]);
    expect((await engine.get('/jaeger/api/services')).data).toEqual(['billing/api', 'shop/api']);
  });

  test.each([
    ['service=api status=error', 1],
    ['service=billing/api status=error', 1],
    ['service=shop/api status=error', 0],
    ['service!=billing/api status=error', 0],
    ['service!=shop/api status=error', 1],
    ['service!=api', 0],
    ['service~^billing/ status=error', 1],
    ['service~^api$', 1],
  ])('%s finds %i', async (q, total) => {
    expect((await (await engineWith('two-namespaces.json')).get('/api/traces', { q })).total).toBe(total);
  });

  test('keep their short name where it is enough, also beside captured output', async () => {
    const engine = await testEngine();
    await engine.send(
      traces([span()], { 'service.name': 'api', 'service.namespace': 'shop' }),
      traces([span()], { 'service.name': 'web', 'service.namespace': 'billing' }),
      logs([log()], { 'service.name': 'api' }, { name: 'spanlight.exec' }),
    );
    expect((await engine.get('/api/services')).nodes.map(({ name }) => name).sort()).toEqual(['api', 'web']);
  });
});
