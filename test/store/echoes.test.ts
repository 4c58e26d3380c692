import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LineGrouper } from '../../electron/formats/console-output/entries';
import { recordOf } from '../../electron/formats/console-output/record';
import { toAttributes } from '../../electron/otlp/attributes';
import { newLogRecord, newResource, newScope } from '../../electron/otlp/create';
import type { Batch, LogRecord, Value } from '../../electron/otlp/model';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { openEngine, testEngine, type TestEngine } from '../support/engine';
import { SAMPLES } from '../support/samples';

const [INFO, WARN, ERROR] = [9, 13, 17];
const SECOND = 1_000_000_000n;
const now = () => BigInt(Date.now()) * 1_000_000n;

function batchOf(service: string, scope: string, items: LogRecord[]): Batch {
  const resource = { ...newResource(), attributes: toAttributes({ 'service.name': service }) };
  const scopes = [{ scope: { ...newScope(), name: scope }, schemaUrl: '', items }];
  return { signal: 'logs', resources: [{ resource, schemaUrl: '', scopes }] };
}

function record(body: Value, severityNumber = INFO, attributes: Record<string, Value> = {}): LogRecord {
  return { ...newLogRecord(), body, severityNumber, attributes: toAttributes(attributes) };
}

/** Each chunk is printed after a pause. */
function captured(time: bigint, ...chunks: string[]): LogRecord[] {
  const logs: LogRecord[] = [];
  const grouper = new LineGrouper((entry) => logs.push({ ...recordOf(entry), observedTime: time++ }));
  for (const chunk of chunks) {
    for (const line of chunk.split('\n')) grouper.add(line);
    grouper.flush();
  }
  return logs;
}

async function post(to: TestEngine, body: Uint8Array | string) {
  const { port } = (await to.get('/api/status')).endpoints.find(({ protocol }: any) => protocol === 'http');
  const headers = { 'content-type': typeof body === 'string' ? 'application/json' : 'application/x-protobuf' };
  expect((await fetch(`http://127.0.0.1:${port}/v1/logs`, { method: 'POST', headers, body })).status).toBe(200);
}

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

let commands = 0;

/** Each has a name and an hour of its own, so that no test meets another's logs. */
function command(to = engine, time = now() + BigInt(commands) * 3600n * SECOND) {
  const service = `app${commands++}`;
  const bodies = async (q: string) => (await to.get('/api/logs', { q })).logs.map(({ body }: any) => body).reverse();
  return {
    service,
    time,
    print: (...chunks: string[]) =>
      post(to, encodeProtobuf(batchOf(service, 'spanlight.exec', captured(time, ...chunks)))),
    send: (logs: LogRecord[], name = service, at = time) =>
      post(
        to,
        encodeProtobuf(
          batchOf(
            name,
            'shop.Cart',
            logs.map((log) => ({ ...log, time: at })),
          ),
        ),
      ),
    shown: () => bodies(`service=${service}`),
  };
}

const NODE_STACK = 'Error: no card\n    at pay (/app/a.js:3:9)\n    at /app/a.js:9:1';
const PYTHON_STACK = `Traceback (most recent call last):\n  File "a.py", line 2, in pay\n    cards[0]\nKeyError: 0\n\nThe above exception was the direct cause of the following exception:\n\nTraceback (most recent call last):\n  File "a.py", line 4, in pay\nValueError: no\ncard\n`;
const JAVA_STACK = `java.lang.IllegalStateException: no\n\tat shop.Pay.run(Pay.java:9)\n\tat shop.App.main(App.java:3)\nCaused by: java.io.IOException: gone\n\tat shop.Net.call(Net.java:4)\n\t... 2 more\n`;
const DOTNET_STACK = 'System.Exception: no\n   at Shop.Pay() in /app/Pay.cs:line 9';
const failure = (stack: string) => record('failed', ERROR, { 'exception.stacktrace': stack });

const ECHOES: [string, LogRecord, ...string[]][] = [
  ['a bare message', record('paid'), 'paid'],
  ['pino', record('paid', INFO, { n: 3n }), '{"level":30,"pid":1,"hostname":"h","n":3,"msg":"paid"}'],
  ['pino with no message', record('', INFO, { n: 3n }), '{"level":30,"n":3}'],
  ['pino under a runner', record('paid'), '[api] {"level":30,"msg":"paid"}'],
  ['pino-pretty', record('paid'), '[10:00:00.123] INFO (shop/71): paid\n    cart: {\n      "n": 3\n    }'],
  ['pino-pretty with no message', record('', INFO, { n: 3n }), '[10:00:00.123] INFO (71):\n    n: 3'],
  ['winston', record('two\nlines', WARN, { n: 3n }), 'warn: two\nlines {"n":3}'],
  ['bunyan', record('paid', INFO, { n: 3n }), '[2026-01-02T10:00:00.123Z]  INFO: shop/71 on box: paid (n=3)'],
  ['Python', record('paid'), 'INFO:shop.Cart:paid'],
  ['Python with a time', record('paid', 21), '2026-01-02 10:00:00,123 CRITICAL shop.Cart paid'],
  ['Python with dashes', record('paid'), '2026-01-02 10:00:00,123 - MainThread - shop.Cart - INFO - paid'],
  ['uvicorn', record('::1:5 - "GET / HTTP/1.1" 404'), 'INFO:     ::1:5 - "GET / HTTP/1.1" 404 Not Found'],
  [
    'structlog',
    record({ entries: toAttributes({ event: 'paid', n: 3n }) }),
    '2026-01-02 10:00:00 [info     ] paid          [shop.Cart] n=3',
  ],
  ['structlog as JSON', record('{"event": "paid", "level": "info"}'), '{"event": "paid", "level": "info"}'],
  ['Logback', record('[1] paid'), '10:00:00.123 [main] INFO shop.Cart -- [1] paid'],
  ['Spring', record('paid'), '2026-01-02T10:00:00.123+01:00  INFO 71 --- [shop] [  main] s.Cart    : paid'],
  ['JUL', record('paid', WARN), 'Jan 02, 2026 10:00:00 AM shop.Cart pay\nWARNING: paid'],
  ['.NET', record('two\nlines'), 'info: shop.Cart[0]\n      => RequestPath:/\n      two\n      lines'],
  ['an error of Node', failure(NODE_STACK), `error: failed\n${NODE_STACK}`],
  [
    'an error of .NET',
    failure(DOTNET_STACK),
    `fail: shop.Cart[0]\n${`failed\n${DOTNET_STACK}`.replace(/^/gm, '      ')}`,
  ],
  ['chained Python errors', failure(PYTHON_STACK), `ERROR:shop.Cart:failed\n${PYTHON_STACK}`],
  ['the same, a line at a time', failure(PYTHON_STACK), 'ERROR:shop.Cart:failed', ...PYTHON_STACK.split('\n')],
  [
    'an error of Logback, in chunks',
    failure(JAVA_STACK),
    '10:00:00.123 [main] ERROR shop.Cart - failed\n',
    ...JAVA_STACK.replaceAll(')', ') ~[app.jar:1]')
      .replace('more', 'common frames omitted')
      .split(/(?=Caused)/),
  ],
];

test.each(ECHOES)('the echo of %s goes, whether it comes before or after its record', async (_name, log, ...chunks) => {
  const app = command();
  await app.print('before', ...chunks, ...chunks, 'between');
  await app.send([log, log, log]);
  await app.print(...chunks, 'after');
  const shown = await app.shown();
  const own = ['after', 'before', 'between'];
  expect([shown.length, shown.filter((body: string) => own.includes(body)).sort()]).toEqual([6, own]);
  expect((await engine.get('/api/logs', { q: `service=${app.service} severity>=info` })).total).toBe(3);
});

test('a line that only resembles a record stays', async () => {
  const app = command();
  const lines = [
    'undone',
    'migration done',
    'done already',
    '3 done',
    '[cache] done',
    'INFO 3 done',
    'INFO: migration done',
    'INFO step 3: done',
    'INFO done count=3',
    'ERROR: done',
    '10:00:00 INFO shop.Cart - migration - done',
    '{"level":"warn","msg":"done"}',
    '{"level":"info","msg":"done","order":2}',
  ];
  await app.print(...lines);
  await app.send(lines.map(() => record('done', INFO, { order: 1n })));
  expect(await app.shown()).toHaveLength(2 * lines.length);
});

test('each record takes one echo, and a stack trace that is printed again stays', async () => {
  const app = command();
  await app.send([record('tick'), record('tick'), failure(NODE_STACK)]);
  await app.print('tick', 'tick', 'tick', 'ERROR failed', 'other thread', NODE_STACK, NODE_STACK);
  expect((await app.shown()).sort()).toEqual([NODE_STACK, 'failed', 'other thread', 'tick', 'tick', 'tick']);
});

describe('a record under another service name', () => {
  test('takes a line of the same moment, and no other', async () => {
    const app = command();
    await app.print('up', 'ready');
    await app.send([record('up')], 'own-name');
    await app.send([record('ready')], 'bystander', app.time - 5n * SECOND);
    expect(await app.shown()).toEqual(['ready']);
  });

  test("leaves the line alone if the name is another command's", async () => {
    const one = command();
    const other = command(engine, one.time);
    await one.print('up');
    await other.print('starting');
    await other.send([record('up')]);
    expect(await one.shown()).toEqual(['up']);
  });
});

test('a record stored before the first line counts, and a follower meets each log once', async () => {
  const fresh = await testEngine();
  const app = command(fresh, now());
  await app.send([record('early')]);
  await app.print('INFO early', 'INFO late');
  const { logs } = await fresh.get('/api/log-tail', { after: 0 });
  await app.send([record('late')]);
  expect(logs).toHaveLength(2);
  expect((await fresh.get('/api/log-tail', { after: logs[1].key })).logs).toEqual([]);
  expect(await app.shown()).toEqual(['early', 'late']);
  expect((await fresh.get('/api/status')).counts.logs).toBe(2);
});

test.skipIf(!SAMPLES).each(['python-node', 'java-jpa'])('no echo is left of the real %s', async (name) => {
  const fresh = await testEngine();
  const lines = readFileSync(join(SAMPLES!, 'apps', `${name}.jsonl`), 'utf8').split('\n');
  for (const line of lines.filter((each) => each.includes('resourceLogs'))) await post(fresh, line);
  const { logs } = await fresh.get('/api/logs', { q: 'has:log.iostream', limit: 1000 });
  const echo = /served book|report took|fetching book|request failed|fine calculation|ZeroDivision| 15034 --- /;
  expect(logs.length).toBeGreaterThan(5);
  expect(logs.map(({ body }: any) => body).filter((body: string) => echo.test(body))).toEqual([]);
});

test('a record is found by what only it holds, though the line that it replaces was searched before', async () => {
  const own = await testEngine();
  const app = command(own);
  const found = async () => (await own.get('/api/logs', { q: 'tags=red' })).logs.map(({ exception }: any) => exception);
  await app.print('could not paint');
  await own.get('/api/logs');
  expect(await found()).toEqual([]);
  await app.send([record('could not paint', INFO, { tags: ['red'], 'exception.type': 'PaintError' })]);
  expect(await app.shown()).toEqual(['could not paint']);
  expect(await found()).toEqual(['PaintError']);
});
