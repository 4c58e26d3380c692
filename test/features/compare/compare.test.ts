import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { SessionComparison, TraceComparison } from '../../../electron/features/compare/contract';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import { runCli } from '../../support/product';
import { MS, span, START, traceId, traces } from '../../support/telemetry';
import { captureTwoRuns } from '../../support/two-runs';

let app: TestEngine;
let before: string;
beforeAll(async () => {
  app = await openEngine();
  before = await captureTwoRuns(app);
});
afterAll(() => app.stop());

const sessions = (params = {}) => app.get<SessionComparison>('/api/compare/sessions', { before, ...params });

describe('two sessions', () => {
  test('are compared by operation, with their sample sizes', async () => {
    expect(await sessions()).toMatchObject({
      before: { traces: 20, logs: 3 },
      after: { traces: 21, logs: 5 },
      counts: { changed: 2, unchanged: 1, tooFew: 1 },
      operations: [
        {
          name: 'GET /cart',
          changes: ['faster'],
          before: { count: 20, traces: 20, errors: 0, p50Ns: 220e6, p95Ns: 238e6, typicalTraceId: traceId(10) },
          after: { p50Ns: 70e6, p95Ns: 88e6, typicalTraceId: traceId(110) },
        },
        { name: 'SELECT items', changes: ['fewer-calls'], before: { count: 240, traces: 20 }, after: { count: 20 } },
        { name: 'render', changes: [], hasTooFew: false },
        { service: 'cron', changes: [], hasTooFew: true },
      ],
      caveats: [],
    });
  });

  test('have as new only the log patterns that differ in wording', async () => {
    expect((await sessions()).newLogPatterns).toMatchObject([
      { pattern: 'cache miss for <*>', count: 2, level: 'warn' },
    ]);
  });

  test('can be narrowed and cut short', async () => {
    expect(await sessions({ only: 'changes', limit: 1 })).toMatchObject({
      total: 2,
      operations: [{ name: 'GET /cart' }],
    });
    expect(await sessions({ q: 'service=cron' })).toMatchObject({ total: 1, totalNewLogPatterns: 0 });
  });
});

test('many spans of one trace are one observation, and a long name is cut but still found', async () => {
  const own = await testEngine();
  const name = '('.repeat(5000);
  const burst = (ms: bigint) =>
    traces(Array.from({ length: 200 }, () => span({ traceId: traceId(1), name, endTime: START + ms * MS })));
  const { sessionId } = await own.status();
  await own.send(burst(1n));
  await own.call('POST', '/api/sessions', { name: 'later' });
  await own.send(burst(500n));
  const { operations } = await own.get<SessionComparison>('/api/compare/sessions', { before: sessionId });
  expect(operations).toMatchObject([{ name: name.slice(0, 200), changes: [], hasTooFew: true }]);
  expect((await own.get('/api/traces', { q: operations[0]!.search })).total).toBe(1);
});

test('two traces of two sessions are aligned', async () => {
  const params = { before: traceId(1), beforeSession: before, after: traceId(101) };
  const compared = (more = {}) => app.get<TraceComparison>('/api/compare/traces', { ...params, ...more });
  expect(await compared()).toMatchObject({
    before: { spanCount: 14, durationNs: 202e6 },
    counts: { added: 0, removed: 11, slower: 0, faster: 1 },
    total: 14,
  });
  expect(await compared({ only: 'changes', limit: 2 })).toMatchObject({
    total: 12,
    rows: [
      { depth: 0, change: 'faster' },
      { depth: 1, change: 'removed', before: { name: 'SELECT items' } },
    ],
  });
});

test.each([
  ['sessions', 400, 'before: expected a session id'],
  ['sessions?before=nowhere', 404, 'no session "nowhere"'],
  ['traces?before=1&after=xyz', 400, 'after: a trace id is 32 hex digits'],
  ['traces?before=1&after=65', 404, `has no trace ${traceId(1)}`],
])('%s is refused with %i', async (path, status, message) => {
  const response = await app.request('GET', `/api/compare/${path}`);
  expect([response.status, await response.json()]).toMatchObject([
    status,
    { error: { message: expect.stringContaining(message) } },
  ]);
});

describe('spanlight compare', () => {
  const compare = (...args: string[]) => runCli(['--data-dir', app.dataDir, 'compare', ...args]);

  test('prints sessions, named or live', async () => {
    const { stdout, stderr } = await compare('first');
    expect(stdout).toMatch(/fewer calls +20 → 20 +240 → 20 +12\.0 → 1\.0 .* SELECT items\n/);
    expect(stdout).toMatch(/\(too few\) .*<i>warm<\/i>\\u001b\[2J\n/);
    expect(stdout).toMatch(/2 +warn +cart +cache miss for <\*>\n$/);
    expect(stderr).toContain('2 changed');
    expect(JSON.parse((await compare('mended', before, '--json', '--changes')).stdout).operations).toMatchObject([
      { changes: ['slower'] },
      { changes: ['more-calls'] },
    ]);
  });

  test('prints traces as a tree, and will not mix the two kinds', async () => {
    const { stdout } = await compare(`first:${traceId(1)}`, traceId(101), '--changes', '-n', '2');
    expect(stdout.split('\n')).toEqual([
      'CHANGE      BEFORE     AFTER  SERVICE  NAME',
      'faster   202.000ms  52.000ms  cart     GET /cart',
      'removed    1.000ms         -  cart       SELECT items',
      '',
    ]);
    expect(await compare('first', traceId(101))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('two trace ids'),
    });
  });
});
