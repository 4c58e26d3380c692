import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loneTerm } from '../../electron/features/search/analysis/search-text';
import type { Value } from '../../electron/otlp/model';
import { queryOn } from '../../electron/store/database/database';
import { sql } from '../../electron/store/database/sql';
import { eventsContain } from '../../electron/store/search/text-conditions';
import { selfContained } from '../../electron/store/search/syntax/tokens';
import { openEngine, testEngine } from '../support/engine';
import type { TestEngine } from '../support/engine';
import { log, logs, span, spanId, START, traceId, traces } from '../support/telemetry';

const pairs = (attrs: Record<string, Value>) => Object.entries(attrs).map(([key, value]) => ({ key, value }));
const map = (attrs: Record<string, Value>) => ({ entries: pairs(attrs) });
const event = (name: string, attrs: Record<string, Value>, time = START) => ({
  name,
  time,
  attributes: pairs(attrs),
  droppedAttributesCount: 0,
});
const words = (text: string) => text.split(' ').filter(Boolean);

const LINES = [
  '404 NOT FOUND',
  'found it',
  'dial db:5432 host:port',
  'f(x) (see below',
  "it's 'ok' to {Name} {}",
  'was NOT ready',
  'ΟΔΟΣ',
  'a OR',
];
let engine: TestEngine;

beforeAll(async () => {
  engine = await openEngine();
  for (const [signal, name] of [
    ['traces', 'search-spans'],
    ['logs', 'map-body-logs'],
  ] as const) {
    const sent = readFileSync(new URL(`../fixtures/inputs/${name}.json`, import.meta.url));
    await engine.post(signal, sent, { 'content-type': 'application/json' });
  }
  const node = (trace: number, id: number, parent: number, name: string, more = {}) =>
    span({ traceId: traceId(trace), spanId: spanId(id), parentSpanId: parent ? spanId(parent) : '', name, ...more });
  const thrown = event('exception', {
    'exception.type': 'IOError',
    tries: -3n,
    wait: 0.25,
    fatal: true,
    hops: ['a', 7n],
    at: map({ file: 'C:\\data\\a.txt', deep: [map({ n: 2n })] }),
  });
  const batch = traces(
    [
      node(1, 1, 0, 'top'),
      node(1, 2, 1, 'mid', { attrs: { n: 'inf', q: "'x'" } }),
      node(1, 3, 2, 'leaf', {
        events: [thrown, event('retry', { 'exception.type': 'Late' }, 0n)],
        statusMessage: 'gave up',
      }),
      node(2, 1, 0, 'flat', { attrs: { n: Infinity, paths: ['D:\\x\\y', 'one\ntwo'], raw: 'a\x1fb' } }),
      node(2, 3, 1, 'leaf', {
        links: [
          {
            traceId: traceId(9),
            spanId: spanId(9),
            traceState: '',
            flags: 0,
            droppedAttributesCount: 0,
            attributes: pairs({ linked: 'yes' }),
          },
        ],
      }),
      node(3, 1, 2, 'loop'),
      node(3, 2, 1, 'loop'),
    ],
    { 'service.name': 'tree', zone: 'moonbase' },
    { name: 'lib', version: '1.2', attributes: pairs({ team: 'red' }) },
  );
  await engine.send(batch, logs(LINES.map((body) => log({ body }))));
});
afterAll(() => engine.stop());

/** Traces go by the end of their ids: 1e is kiln's, 1f glaze's and 20 wheel's. */
const tracesFor = async (q: string) =>
  (await engine.get('/api/traces', { q })).traces.map((trace: any) => trace.traceId.slice(-2)).sort();
const logsFor = async (q: string) => (await engine.get('/api/logs', { q })).logs.map((row: any) => row.body).sort();

describe('traces', () => {
  test.each([
    ['service=glaze AND status=unset', '1f'],
    ['service=glaze OR service=wheel', '1f 20'],
    ['NOT service=glaze', '01 02 03 1e 20'],
    ['service=glaze OR service=wheel name=spin', '20'],
    ['service=glaze OR service=wheel AND name=spin', '1f 20'],
    ['(service=glaze name=spin) OR (name~^(t|w)o)', '01 1e'],
    ['NOT(service=tree OR service=kiln)', '1f 20'],
    ['name=spin OR -name=leaf service=tree', '03'],
    ['service=tree AND NOT leaf', '03'],
    ['http.route=/pots/*', '1e'],
    ['http.route="/pots/*"', ''],
    ['http.route!=/pots/*', '1f'],
    ['http.response.status_code=5*', '1e'],
    ['service=*l* name!=w* status=un*', '1f 20'],
    ['/pots/*size', '1e'],
    ['tags=red', '1e'],
    ['tags!=red', ''],
    ['tags!=blue', '1e'],
    ['tags~^ta', '1e'],
    ['http.request.header.accept=application/json', '1e'],
    ['order.customer.tier=gold', '1e'],
    ['has:order.customer', '1e'],
    ['order.tier=gold', ''],
    ['http://localhost:3000/pots/7?size=2', '1e'],
    ['/pots/7?size=2', '1e'],
    ['0xa1b2c3d4e5f60718293a4b5c6d7e001e', '1e'],
    ['trace_id=0xa1b2c3d4e5f60718293a4b5c6d7e001e', '1e'],
    ['status:error', '1e'],
    ['name:"GET /health"', '1f'],
    ['http.response.status_code:>=500', '1e'],
    ['localhost:3000', '1e'],
    ["service='glaze'", '1f'],
    ["name='GET /health'", '1f'],
    ["q='x'", '01'],
    ['{resource.service.name="glaze"}', '1f'],
    ['{ span.http.response.status_code >= 500 && status = error }', '1e'],
    ['{.http.route=~"/h.*"||span:name="spin"}', '1f 20'],
    ['{.http.route=~"/h"}', ''],
    ['{.http.route !~ "/h.*"}', '1e'],
    ['{.tags != nil}', '1e'],
    ['{name=top} && {name=leaf}', '01'],
    ['{service=tree -name=leaf}', '01 02 03'],
    ['{name=top} > {name=leaf}', ''],
    ['{name=top}>>{name=leaf}', '01'],
    ['{} > {name=leaf}', '01 02'],
    ['{name=leaf} >> {name=top}', ''],
    ['{top} > {mid} > {leaf}', '01'],
    ['{name=loop} >> {name=loop}', '03'],
    ['has:exception.type', '01'],
    ['exception.type=IOError', '01'],
    ['exception.type=Late', '01'],
    ['exception.type!=Late', ''],
    ['exception.type~^IO tries=-3 tries<0 wait=0.25 wait>0.2 fatal=true', '01'],
    ['tries>0', ''],
    ['hops=a hops=7 at.deep.n=2 at.file=C:\\data\\a.txt has:at.deep', '01'],
    ['at.n=2', ''],
    ['has:linked', ''],
    ['event.name=retry event.name=exception {event.exception.type="Late"}', '01'],
    ['event.name=leaf', ''],
    ['scope=lib scope.name=lib scope.version=1.2 scope.team=red', '01 02 03'],
    ['scope.team=blue', ''],
    ['C:\\data\\a.txt', '01'],
    ['D:\\x\\y "one\ntwo"', '02'],
    ['ntwo', ''],
    ['"up\nexception"', ''],
    ['raw~^a.b$', '02'],
    ['_b', ''],
    ['moonbase', '01 02 03'],
    ['n>5', '02'],
  ])('%s, and its complement', async (q, expected) => {
    expect(await tracesFor(q)).toEqual(words(expected));
    expect(await tracesFor(`-(${q})`)).toEqual(words('01 02 03 1e 1f 20').filter((id) => !expected.includes(id)));
  });
});

describe('logs', () => {
  test.each([
    ['NOT FOUND', [0]],
    ['NOT ready', [5]],
    ['found NOT 404', [1]],
    ['host:port', [2]],
    ['f(x)', [3]],
    ['(see', [3]],
    ['(f(x) OR dial)', [2, 3]],
    ["it's", [4]],
    ["'ok'", [4]],
    ['{Name}', [4]],
    ['{}', [4]],
    ['οδος', [6]],
    ['dial OR', [2]],
    [`${selfContained('a OR')} dial`, [2]],
  ])('%s', async (q, lines) => expect(await logsFor(q)).toEqual(lines.map((line) => LINES[line]).sort()));

  test.each([
    ['body.shop.room=north', 'mixed'],
    ['body.batch=7', 'mixed'],
    ['body.batch>7', 'dried'],
    ['body.shop.room!=north', 'dried'],
    ['body.message=*dried', 'dried'],
  ])('%s', async (q, word) => expect(await logsFor(q)).toEqual([expect.stringContaining(word)]));
});

test.each([
  ['(service=a OR service=b', 'never closed', '('],
  ['{a=1} | count() > 2', 'not supported', '|'],
  ['{a=1} > {b', 'between two pairs', '{b'],
  ['a OR (status=broken)', 'unset, ok, error', 'broken'],
])('the faulty search %s is explained at its position', async (q, message, culprit) => {
  const response = await engine.request('GET', `/api/traces?q=${encodeURIComponent(q)}`);
  const { error }: any = await response.json();
  expect([response.status, q.slice(error.position.start, error.position.end)]).toEqual([400, culprit]);
  expect(error.message).toContain(message);
});

test.each([
  ['-a=1', 'a=1'],
  ['NOT (a OR b)', '(a OR b)'],
  ['a OR b', undefined],
  ['(a) (b)', undefined],
])('the lone term of %s', (q, term) => expect(loneTerm(q)).toBe(term));

test('a search finds the first array, map and colour that arrive after it has run', async () => {
  const fresh = await testEngine();
  const totals = () =>
    Promise.all(['k=v', 'body.k=v', '"so red"'].map(async (q) => (await fresh.get('/api/logs', { q })).total));
  await fresh.send(logs([log({ body: 'plain' })]));
  expect(await totals()).toEqual([0, 0, 0]);
  await fresh.send(logs([log({ body: 'so \x1b[31mred', attrs: { k: ['v'] } }), log({ body: map({ k: 'v' }) })]));
  expect(await totals()).toEqual([1, 1, 1]);
});

test('a search in the protobuf of events leaves it as it is', async () => {
  const instance = await DuckDBInstance.create(':memory:');
  const connection = await instance.connect();
  const rest = `${'61'.repeat(20)}F9FF`;
  await connection.run(`CREATE TABLE spans AS SELECT '["\\\\"]' AS rest_text, unhex('${rest}') AS rest FROM range(3)`);
  await queryOn(connection, sql`SELECT ${eventsContain({ type: 'text', text: '\\', isQuoted: true })} FROM spans`);
  const after = await queryOn(connection, sql`SELECT DISTINCT hex(rest) AS rest FROM spans`);
  connection.closeSync();
  instance.closeSync();
  expect(after).toEqual([{ rest }]);
});
