import { afterAll, beforeAll, expect, test } from 'vitest';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { openEngine, type TestEngine } from '../../support/engine';
import { log, logs, MS, START } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine();
});
afterAll(() => engine.stop());

/** Each test has a service of its own. */
const send = (service: string, records: Parameters<typeof log>[0][], resource = {}) =>
  engine.send(logs(records.map(log), { 'service.name': service, ...resource }));
const bodies = (answer: any) => answer.logs.map(({ body }: any) => body).join(' ');
const at = (ms: number) => START + BigInt(ms) * MS;

test('pages hold each log once, though times are equal and logs arrive in between', async () => {
  await send(
    'paged',
    [...'abcde'].map((body) => ({ body })),
  );
  const page = (cursor = '') => engine.get('/api/logs', { q: 'service=paged', limit: 2, cursor });
  const first = await page();
  await send('paged', [{ body: 'f' }]);
  const second = await page(first.nextCursor);
  const third = await page(second.nextCursor);
  expect([first, second, third].map(bodies)).toEqual(['e d', 'c b', 'a']);
  expect(third.total).toBe(6);
  expect(third.nextCursor).toBeUndefined();
  expect(await page('0-0')).toEqual({ logs: [], total: 6 });
  await expect(page('next')).rejects.toThrow(/400.*cursor: expected the nextCursor/);
});

test('a column is the attribute of the log, else of its resource', async () => {
  const attrs = { zone: 'own', 'a"b, c': 1, big: 2n ** 60n + 1n, long: 'x'.repeat(1e6) };
  await send('columns', [{ attrs }, {}], { zone: 'shared' });
  const columns = ['zone', 'resource.zone', 'a"b, c', 'big', 'long'].map((key) => `column=${encodeURIComponent(key)}`);
  const answer = await engine.get(`/api/logs?q=service%3Dcolumns&${columns.join('&')}`);
  expect(answer.logs.map((row: any) => row.columns)).toEqual([
    ['shared', 'shared', null, null, null],
    ['own', 'shared', '1.0', '1152921504606846977', `${'x'.repeat(200)}…`],
  ]);
});

test('the histogram counts by level in round bins', async () => {
  await send('binned', [
    { time: at(300), severityNumber: 9 },
    { time: at(999), severityNumber: 10 },
    { time: at(1000), severityText: 'ERROR' },
    { time: at(100_000) },
  ]);
  const { startMs, stepMs, levels } = await engine.get('/api/logs/histogram', { q: 'service=binned' });
  expect([startMs, stepMs]).toEqual([1_700_000_000_000, 1000]);
  const bins = (counts: object) => Object.assign(Array(101).fill(0), counts);
  expect(levels).toEqual([
    { level: 'error', counts: bins({ 1: 1 }) },
    { level: 'info', counts: bins({ 0: 2 }) },
    { level: 'unset', counts: bins({ 100: 1 }) },
  ]);
  const widest = await engine.get('/api/logs/histogram', { q: 'service=binned', from: 0, to: '9'.repeat(20) });
  expect(widest.levels[0].counts.length).toBeLessThanOrEqual(120);
  expect((await engine.get('/api/logs/histogram', { q: 'service=none' })).levels).toEqual([]);
});

test('the lines around a log are its neighbours in time', async () => {
  await send(
    'around',
    [...'abcdefg'].map((body, index) => ({ body, time: at(index >> 1) })),
  );
  const [hit] = (await engine.get('/api/logs', { q: 'service=around body=c' })).logs;
  const around = (limit: number) => engine.get(`/api/logs/${hit.key}/context`, { q: 'service=around', limit });
  expect(await around(1).then((answer) => [bodies(answer), answer.hasMore])).toEqual(['d c b', true]);
  expect(await around(4).then((answer) => [bodies(answer), answer.hasMore])).toEqual(['g f e d c b a', false]);
});

test('patterns are counted, and each is a search for its logs', async () => {
  await send('patterns', [
    { body: 'paid 3 (EUR)', severityNumber: 9 },
    { body: 'paid 45 (EUR)', severityNumber: 13, time: at(5) },
    { body: 'said "no"\nat main()' },
  ]);
  const { patterns } = await engine.get('/api/logs/patterns', { q: 'service=patterns' });
  expect(patterns).toMatchObject([
    { pattern: 'paid <*> (EUR)', count: 2, isEstimate: false, level: 'warn', lastTime: String(at(5)) },
    { pattern: 'said "no<...>', count: 1, services: ['patterns'] },
  ]);
  for (const { pattern, count } of patterns) {
    expect((await engine.get('/api/logs', { q: searchTerm('body', '=', pattern) })).total).toBe(count);
  }
});

test('among more logs than are read, a rare message keeps its exact count', async () => {
  const common = Array.from({ length: 21_000 }, (_, index) => ({ body: `served request ${index}` }));
  await send('many', [{ body: 'disk is full' }, ...common]);
  expect((await engine.get('/api/logs/patterns', { q: 'service=many' })).patterns).toMatchObject([
    { pattern: 'served request <*>', count: 21_000, isEstimate: true },
    { pattern: 'disk is full', count: 1, isEstimate: false },
  ]);
}, 30_000);
