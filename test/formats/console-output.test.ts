import { pino } from 'pino';
import { describe, expect, test } from 'vitest';
import { LineGrouper, type Entry } from '../../electron/formats/console-output/entries';
import { recordOf } from '../../electron/formats/console-output/record';

const read = (text: string) => recordOf({ text, isStackTrace: false });
const attributesOf = (text: string) => Object.fromEntries(read(text).attributes.map(({ key, value }) => [key, value]));
const TRACE = '0af7651916cd43dd8448eb211c80319c';
/** 2023-11-14T22:13:20Z */
const SECOND = 1_700_000_000_000_000_000n;

describe('JSON lines', () => {
  test.each([
    ['pino', `{"level":40,"time":1700000000123,"msg":"paid 3","trace_id":"${TRACE}"}`, 13, 123_000_000n],
    [
      'bunyan',
      `{"level":50,"msg":"paid 3","time":"2023-11-14T22:13:20.123Z","v":0,"trace_id":"${TRACE}"}`,
      17,
      123_000_000n,
    ],
    [
      'winston',
      `{"level":"silly","message":"paid 3","timestamp":"2023-11-14T22:13:20.000Z","traceId":"${TRACE}"}`,
      1,
      0n,
    ],
    ['zap', `{"level":"dpanic","ts":1700000000.123456,"msg":"paid 3","trace_id":"${TRACE}"}`, 19, 123_456_000n],
    ['logrus', `{"level":"warning","msg":"paid 3","time":"2023-11-14T23:13:20+01:00","trace_id":"${TRACE}"}`, 13, 0n],
    [
      'slog',
      `{"time":"2023-11-14T22:13:20.123456789Z","level":"INFO+2","msg":"paid 3","trace_id":"${TRACE}"}`,
      11,
      123_456_789n,
    ],
    [
      'structlog',
      `{"event":"paid 3","level":"critical","timestamp":"2023-11-14T22:13:20.000001Z","trace_id":"${TRACE}"}`,
      18,
      1000n,
    ],
    ['compact Serilog', `{"@t":"2023-11-14T22:13:20.0000001Z","@mt":"paid {N}","N":3,"@tr":"${TRACE}"}`, 9, 100n],
    [
      'Serilog',
      `{"Timestamp":"2023-11-14T22:13:20+00:00","Level":"Fatal","MessageTemplate":"paid {@N}","TraceId":"${TRACE}","Properties":{"N":3}}`,
      21,
      0n,
    ],
  ])('of %s', (_logger, line, severityNumber, nanos) => {
    expect(read(line)).toMatchObject({ body: 'paid 3', severityNumber, time: SECOND + nanos, traceId: TRACE });
  });

  test('an error logged by the real pino becomes exception attributes', () => {
    let line = '';
    const error = Object.assign(new TypeError('no card'), { code: 'E1' });
    pino({ base: undefined }, { write: (text) => (line = text.trim()) }).error(error);
    expect(attributesOf(line)).toEqual({
      'exception.type': 'TypeError',
      'exception.message': 'no card',
      'exception.stacktrace': error.stack,
      err: { entries: [{ key: 'code', value: 'E1' }] },
    });
  });

  test("the process and host of pino and bunyan get the conventions' names", () => {
    expect(attributesOf('{"msg":"m","pid":7,"hostname":"box"}')).toEqual({ 'process.pid': 7n, 'host.name': 'box' });
    expect(attributesOf('{"msg":"resolved","hostname":"db"}')).toEqual({ hostname: 'db' });
  });

  test('values keep their type, and fields that are not understood stay', () => {
    const line = `{"msg":"m","id":9007199254740993,"text":"9007199254740995","ratio":0.30000000000000004,"time":12,"trace_id":"abc"}`;
    expect(attributesOf(line)).toEqual({
      id: 9007199254740993n,
      text: '9007199254740995',
      ratio: 0.1 + 0.2,
      time: 12n,
      trace_id: 'abc',
    });
  });

  test.each(['{"msg":"cut', '{not json}', `${'{"a":'.repeat(150)}1${'}'.repeat(150)}`])('%# stays text', (line) => {
    expect(read(line)).toMatchObject({ body: line, attributes: [] });
  });
});

test.each([
  ['12:00:01 WARN slow', 13],
  ['ERROR:root:failed', 17],
  ['time=1 level=debug msg=x', 5],
  ['Dec 21, 2026 9:05:00 AM shop.App main\nFINE: x', 6],
  ['fail: Shop.App[0]\n      x', 17],
  ['10:00:00.123 [main] WARN shop.App -- slow', 13],
  ['no error was found', 0],
  ['[main] started', 0],
])('the level of "%s" is %i', (line, severityNumber) => expect(read(line).severityNumber).toBe(severityNumber));

function entriesOf(text: string) {
  const entries: Entry[] = [];
  const grouper = new LineGrouper((entry) => entries.push(entry));
  for (const line of text.split('\n')) grouper.add(line);
  grouper.flush();
  return entries;
}

const STACKS = {
  Node: `/app/a.js:3\n  throw error;\n  ^\n\nError: two\nlines\n    at pay (/app/a.js:3:9)\n    at node:internal/main:28:49 {\n  code: 'E1'\n}\n\nNode.js v20.20.0`,
  Python: `Traceback (most recent call last):\n  File "a.py", line 2, in <module>\n    pay()\nKeyError: 'card'\n\nDuring handling of the above exception, another exception occurred:\n\nTraceback (most recent call last):\n  File "a.py", line 4, in <module>\nshop.Declined: no`,
  Java: `Exception in thread "main" java.lang.IllegalStateException: no\n\tat shop.Pay.run(Pay.java:9)\nCaused by: java.io.IOException: gone\n\tat shop.Net.call(Net.java:4) ~[app.jar:1]\n\t... 1 more`,
  Go: `panic: runtime error: nil map\n[signal SIGSEGV: segmentation violation]\n\ngoroutine 7 [running]:\nmain.(*Shop).pay(0x0, {0x1, 0x2})\n\t/app/main.go:9 +0x1d\ncreated by main.main in goroutine 1\n\t/app/main.go:4 +0x25\nexit status 2`,
  '.NET': `Unhandled exception. System.Exception: outer\n ---> System.IO.IOException: inner\n   at Shop.Pay() in /app/Pay.cs:line 9\n   --- End of inner exception stack trace ---\n--- End of stack trace from previous location ---\n   at Program.Main(String[] args)`,
};

test.each(Object.entries(STACKS))('a stack trace of %s is one entry, also twice in a row', (_language, text) => {
  const [line, stack] = [
    { text: 'ok', isStackTrace: false },
    { text, isStackTrace: true },
  ];
  expect(entriesOf(`ok\n${text}\n${text}\n\nok`)).toEqual([line, stack, stack, line]);
});

test('lines that only look like the start of one stay apart', () => {
  const lines = ['Tests', '  passes', '  at least once', 'Error: no config', 'using defaults', '{"msg":"up"}'];
  expect(entriesOf(lines.join('\n'))).toEqual(lines.map((text) => ({ text, isStackTrace: false })));
});
