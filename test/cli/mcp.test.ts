import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { newNumberPoint } from '../../electron/otlp/create';
import { openEngine, type TestEngine } from '../support/engine';
import { at, gauge, histogram, histogramPoint } from '../support/metric-points';
import { log, logs, metrics, MS, span, spanId, START, traceId, traces } from '../support/telemetry';

const SHOP = { 'service.name': 'shop' };
const client = new Client({ name: 'test', version: '1' });
const protocolErrors: Error[] = [];
let engine: TestEngine;
let dataDir: string;

const part = (trace: number, id: number, name: string, from: number, to: number, more = {}) =>
  span({
    traceId: traceId(trace),
    spanId: spanId(id),
    parentSpanId: id === 1 ? '' : spanId(1),
    name,
    startTime: START + BigInt(from) * MS,
    endTime: START + BigInt(to) * MS,
    ...more,
  });
const many = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));
const browsing = (ms: number) => many(40, (n) => part(100 + n, 1, 'browse', 0, ms + (n % 3), { kind: 2 }));

beforeAll(async () => {
  dataDir = await mkdtemp(join(tmpdir(), 'spanlight-'));
  engine = await openEngine({ dataDir });
  await engine.call('POST', '/api/sessions', { name: 'old' });
  await engine.send(traces(browsing(500), SHOP));
  await engine.call('POST', '/api/sessions', {});
  const declined = { statusCode: 2, statusMessage: 'declined', attrs: { card: 'visa' } };
  const point = (seconds: number, value: number) => ({ ...newNumberPoint(), time: at(seconds), value });
  await engine.send(
    traces([part(1, 1, 'GET /pay', 0, 100), part(1, 2, 'cache', 11, 16), part(1, 3, 'charge', 10, 90, declined)], SHOP),
    traces([part(2, 1, 'batch', 0, 900), ...many(3000, (n) => part(2, n + 2, 'x'.repeat(500), 1, 2))], SHOP),
    traces([part(2, 5000, 'needle', 1, 2, declined), part(2, 5001, 'slowest', 0, 800), ...browsing(10)], SHOP),
    logs(
      many(150, () => log({ body: `first\nsecond ${'y'.repeat(5000)}` })),
      SHOP,
    ),
    logs([log({ body: 'nameless' })], {}),
    metrics([gauge('queue', [point(0, 3), point(10, 7.5)])], SHOP),
  );
  client.onerror = (error) => protocolErrors.push(error);
  const args = [join(import.meta.dirname, '../../dist/electron/cli.js'), 'mcp', '--data-dir', dataDir];
  await client.connect(new StdioClientTransport({ command: process.execPath, args }));
});

afterAll(async () => {
  await client.close();
  await engine.stop();
  await rm(dataDir, { recursive: true, force: true });
});

async function ask(name: string, args: Record<string, unknown> = {}, isError?: true): Promise<string> {
  const result: any = await client.callTool({ name, arguments: args });
  const { text } = result.content[0];
  expect(result.isError, text).toBe(isError);
  expect(text.length).toBeLessThan(17_000);
  expect(protocolErrors).toEqual([]);
  return text;
}

test('every tool says that it only reads', async () => {
  const { tools } = await client.listTools();
  expect(new Set(tools.map(({ annotations }) => annotations?.readOnlyHint))).toEqual(new Set([true]));
});

test('an argument that a tool does not take is named', async () => {
  expect(await ask('search_traces', { q: 'name=charge' })).toMatch(/Ignored arguments: q\. This tool takes: .*query/);
  expect(await ask('search_traces', { query: 'name=charge' })).not.toContain('Ignored');
});

test('an agent gets from a failed trace to the attributes of its cause', async () => {
  expect(await ask('list_services')).toMatch(/^shop \| service \| \d+ calls/m);
  expect(await ask('search_traces', { query: 'name=charge status=error' })).toContain(
    `${traceId(1)} | 2023-11-14T22:13:20.000Z | shop: GET /pay | 100ms | 3 spans | 1 errors`,
  );
  const tree = await ask('get_trace', { traceId: traceId(1) });
  expect(
    tree
      .replace(/ \| key=\d+/g, '')
      .split('\n')
      .slice(-3),
  ).toEqual([
    '* shop: GET /pay | +0ms | 100ms | critical 20ms',
    '  * shop: charge | +10ms | 80ms | critical 80ms | ERROR declined',
    '  - shop: cache | +11ms | 5ms',
  ]);
  const key = Number(/declined \| key=(\d+)/.exec(tree)![1]);
  expect(await ask('get_record', { type: 'span', key })).toContain('\ncard = visa\n');
});

test('a huge trace keeps its failure and its critical path, and counts the rest', async () => {
  expect(await ask('get_trace', { traceId: traceId(2) })).toMatch(/rows \(4\):[^]* ×3000 \| \+1ms \| total 3000ms/);
  const tree = await ask('get_trace', { traceId: traceId(2), limit: 250, unfold: true });
  expect(tree).toMatch(/slowest .* critical 800ms[^]*needle .* ERROR/);
  const shown = tree.match(/key=/g)!.length;
  expect(tree).toContain(`Left out: ${3003 - shown} of 3003 rows. They hold 0 errors and 0ms of the critical path.`);
});

test('long logs are cut to a line each, and one can be read further', async () => {
  const list = await ask('search_logs', { query: 'service=shop', limit: 100 });
  expect(list).toContain(`Left out: ${150 - list.match(/^key=.*first\\nsecond/gm)!.length} of 150 logs.`);
  const key = Number(/key=(\d+)/.exec(list)![1]);
  expect(await ask('get_record', { type: 'log', key })).toContain('yyy…[1014 more characters]');
  expect(await ask('search_logs', { lastSeconds: 60 })).toMatch(
    /^No logs\.\n.*outside the time range\.\n.*search_logs .* without lastSeconds$/,
  );
});

test('groups, and spans with their attributes', async () => {
  expect(await ask('aggregate', { query: 'status=error', by: ['card'] })).toMatch(
    /^groups \(1\):\ncard=visa \| count 2 \| .* errors 2 \| p50 1ms \| p95 80ms .* total 81ms$/,
  );
  expect(await ask('search_spans', { query: 'name=charge', columns: ['card', 'bank'] })).toMatch(
    /shop: charge \| 80ms \| failed \| card=visa \| bank=\(not set\)$/,
  );
});

test('errors lead to their records', async () => {
  const text = await ask('list_errors');
  expect(text).toMatch(
    /^errors \(1\):\n2 times \| new since the previous session \| failed span \| declined \| shop\n/,
  );
  const key = Number(/span key=(\d+) in trace 0+1\b/.exec(text)?.[1]);
  expect(await ask('get_record', { type: 'span', key })).toContain('visa');
});

test('metrics, findings and a comparison', async () => {
  expect(await ask('list_metrics')).toContain('shop: queue | gauge | 1 series');
  expect(await ask('query_metric', { name: 'queue', groupBy: [] })).toMatch(/: 0 10\n[^]*values: 3 7.5$/);
  expect(await ask('query_promql', { query: 'sum(queue) * 2' })).toMatch(/^At .*\nseries \(1\):\n\{\} \| 15$/);
  expect(await ask('query_promql', { query: 'sum(queue)', range: true })).toMatch(/\{\} \| 3@0 .* 7.5@10$/);
  expect(await ask('get_findings')).toMatch(/missing-service-name[^]*fix: .*OTEL_SERVICE_NAME/);
  expect(await ask('list_sessions')).toMatch(/\| old \| .* 40 spans/);
  expect(await ask('compare_sessions', { before: 'old' })).toMatch(/shop: browse \| faster.* before: 40 calls/);
});

test('SQL reads the session that is named, and says what it left out', async () => {
  const sql = 'SELECT name, count(*) AS spans FROM spans GROUP BY name';
  expect(await ask('query_sql', { sql, session: 'old' })).toBe('columns: name | spans\nrows (1):\nbrowse | 40');
  expect(await ask('query_sql', { sql, limit: 2 })).toContain('Only the first 2 rows are shown');
});

test('a histogram from two writers has its count and its sum', async () => {
  const points = [histogramPoint(0, 10, [1], [0, 1], { sum: 30 }), histogramPoint(1, 11, [1], [0, 1], { sum: 300 })];
  await engine.send(metrics([histogram('tokens', points)], SHOP));
  expect(await ask('query_metric', { name: 'tokens', measure: 'total' })).toMatch(
    /counts observations[^]*values: 1 2$/,
  );
  expect(await ask('query_metric', { name: 'tokens', measure: 'sum' })).toMatch(/2 processes[^]*values: 30 330$/);
});

test('a faulty call is an error that names the cause', async () => {
  expect(await ask('search_traces', { query: 'duration>soon' }, true)).toContain('compared with a time');
  expect(await ask('get_trace', { traceId: 'abc' }, true)).toContain('has no trace');
  expect(await ask('search_logs', { session: 'nope' }, true)).toContain('no session "nope"');
});

test('once the app has stopped, the data folder answers', async () => {
  await engine.stop();
  const answers = await Promise.all([ask('search_traces'), ask('search_traces', { session: 'old' })]);
  expect(answers.map((text) => text.split('\n')[0])).toEqual(['traces (42):', 'traces (40):']);
});
