import { readFile } from 'node:fs/promises';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { toAttributes } from '../../electron/otlp/attributes';
import { signalOfJson } from '../support/client';
import { openEngine, type TestEngine } from '../support/engine';
import { CLI, runCli } from '../support/product';
import { log, logs, span, START, traces } from '../support/telemetry';

const client = new Client({ name: 'test', version: '1' });
let engine: TestEngine;

beforeAll(async () => {
  engine = await openEngine();
  for (const name of ['dotnet-template-log.json', 'ansi-log.json', 'long-stack.jsonl']) {
    const text = await readFile(new URL(`../fixtures/inputs/${name}`, import.meta.url), 'utf8');
    await engine.post(signalOfJson(text), text);
  }
  const failure = { 'exception.type': 'IOError', 'exception.message': 'disk full' };
  const traceback = `Traceback (most recent call last):${'\n  File "/app/a.py", line 1, in f'.repeat(40)}\nKeyError: 7`;
  const records = [log({ eventName: 'cart.saved', body: 'gave up', attrs: failure }), log({ body: traceback })];
  await engine.send(logs(records, { 'service.name': 'kiln' }));
  const args = [CLI, 'mcp', '--data-dir', engine.dataDir];
  await client.connect(new StdioClientTransport({ command: process.execPath, args }));
});

afterAll(async () => {
  await client.close();
  await engine.stop();
});

async function ask(name: string, args: Record<string, unknown>): Promise<string> {
  const { content }: any = await client.callTool({ name, arguments: args });
  expect(content[0].text.length).toBeLessThan(17_000);
  return content[0].text;
}

async function recordOf(type: 'span' | 'log', q: string, more = {}) {
  const { logs: rows = [], traces: found = [] } = await engine.get(type === 'log' ? '/api/logs' : '/api/traces', { q });
  const [{ key }] = type === 'log' ? rows : (await engine.get(`/api/traces/${found[0].traceId}`)).spans;
  return ask('get_record', { type, key, ...more });
}

const listLogs = async (...args: string[]) => (await runCli(['logs', ...args, '--data-dir', engine.dataDir])).stdout;

test.each([
  ['the CLI', () => listLogs('service=kiln')],
  ['MCP', () => ask('search_logs', { query: 'service=kiln' })],
])('%s lists messages, event names, exceptions and milliseconds', async (_, list) => {
  const text = await list();
  expect(text).toMatch(/:20\.010.* Order 4711 shipped to Springfield in 12\.5 ms$/m);
  expect(text).toMatch(/:20\.011.* 14:13:20 INFO server ready on port 3000$/m);
  expect(text).toMatch(/ \[cart\.saved\] gave up \(IOError: disk full\)$/m);
  expect(text).toMatch(/ Traceback .* \(KeyError: 7\)/m);
});

test('JSON keeps terminal codes, escaped', async () => {
  expect(await listLogs('"server ready"', '--json')).toContain('server \\u001b[36mready');
});

test('a log in full has its logger, its message and its template', async () => {
  expect(await recordOf('log', 'OrderId=4711')).toMatch(
    /scope Kiln\.Orders\.Shipper[^]*\nbody: Order 4711 shipped.*\ntemplate: Order \{OrderId\}/,
  );
  expect(await recordOf('log', '"server ready"')).toContain('body: 14:13:20 INFO server ready on port 3000');
});

describe('a stack trace in MCP', () => {
  const many = (count: number, line: (n: number) => string) => Array.from({ length: count }, (_, n) => line(n));
  /** `#` in the frame stands for its number. */
  const layers = (frame: string) => many(200, (n) => frame.replaceAll('#', String(n)));
  const python = layers('  File "/v/lib/python3.12/site-packages/web/layer#.py", line 1, in call\n    next()');
  const traceback = [...python, '  File "/app/mine.py", line 7, in price', '    raise Outer()', 'Outer: no price'];

  /** Each has 200 library frames, then the own frame `mine`, and a cause `Root` that is thrown in `deep`. */
  const STACKS: Record<string, string[]> = {
    Java: [
      'shop.Outer: no price',
      ...layers('\tat org.hibernate.internal.layer#.call(Layer.java:1) ~[hibernate.jar:6]'),
      '\tat org.springframework.samples.shop.Cart.mine(Cart.java:7)',
      'Caused by: shop.Root: no row',
      ...layers('\tat app//com.zaxxer.hikari.layer#.call(Layer.java:1)'),
      '\tat shop.Store.deep(Store.java:9)',
      '\t... 201 more',
    ],
    Python: [
      'Traceback (most recent call last):',
      '  File "/app/deep.py", line 9, in read',
      'Root: no row',
      '\nThe above exception was the direct cause of the following exception:\n',
      'Traceback (most recent call last):',
      ...traceback,
    ],
    'a Python group': [
      '  + Exception Group Traceback (most recent call last):',
      traceback.join('\n').replace(/^/gm, '  | '),
      '  +-+---------------- 1 ----------------',
      '    | Traceback (most recent call last):\n    |   File "/app/deep.py", line 9, in read\n    | Root: no row',
    ],
    Node: [
      'Outer: no price',
      ...layers('\x1b[90m    at Layer.handle (/app/node_modules/router/layer#.js:1:2)\x1b[39m'),
      '    at async mine (file:///app/cart.js:7:1) {',
      '  [cause]: Root: no row',
      '      at deep (/app/store.js:9:1)',
      '}',
    ],
    '.NET': [
      'Shop.Outer: no price',
      ' ---> Shop.Root: no row',
      '   at Shop.Store.deep() in /app/Store.cs:line 9',
      '   --- End of inner exception stack trace ---',
      ...layers(
        '   at Microsoft.AspNetCore.layer#.Invoke(HttpContext c)\n--- End of stack trace from previous location ---',
      ),
      '   at Shop.Cart.mine(Int32 id) in /app/Cart.cs:line 7',
    ],
    Go: [
      'panic: Root [recovered]\n\tpanic: Outer\n\ngoroutine 1 [running]:',
      'main.deep(0x1)\n\t/app/store.go:9 +0x1d',
      ...layers('github.com/web/web.layer#(0xc0)\n\tgithub.com/web/web@v1.2.3/next.go:1 +0x2c'),
      'main.mine()\n\t/app/cart.go:7 +0x2c',
    ],
  };

  /** As an exception event after many long attributes, as a log's attribute, and as a printed body. */
  async function answersFor(stack: string, service: string) {
    const filler = Object.fromEntries(many(30, String).map((n) => [`filler.${n}`, 'x'.repeat(3000)]));
    const attrs = { ...filler, 'exception.stacktrace': stack };
    const event = { name: 'exception', time: START, attributes: toAttributes({ 'exception.stacktrace': stack }) };
    const resource = { 'service.name': service };
    await engine.send(
      traces([span({ attrs: filler, events: [{ ...event, droppedAttributesCount: 0 }] })], resource),
      logs([log({ attrs }), log({ body: stack })], resource),
    );
    const own = `service="${service}"`;
    return Promise.all([
      recordOf('span', own),
      recordOf('log', `${own} body=log`),
      recordOf('log', `${own} -body=log`),
    ]);
  }

  test.each(Object.entries(STACKS))('of %s keeps own frames and causes', async (language, stack) => {
    for (const answer of await answersFor(stack.join('\n'), language)) {
      for (const kept of ['Outer', 'mine', 'Root', 'deep', '… 200 library frames']) expect(answer).toContain(kept);
      expect(answer).not.toMatch(/layer100|u001b/);
    }
  });

  test('keeps every cause, where own frames alone are too many', async () => {
    const cause = (n: number) => [`Caused by: E${n}: why`, ...layers(`\tat shop.Step${n}.part#(Step.java:1)`)];
    for (const answer of await answersFor(many(12, (n) => cause(n).join('\n')).join('\n'), 'causes')) {
      expect(answer.match(/Caused by: E\d+: why\n.*part0 /g)).toHaveLength(12);
      expect(answer).toMatch(/… \d+ lines left out/);
    }
  });

  test('counts the turns of a recursion', async () => {
    const turns = many(500, () => '\tat shop.A.ping(A.java:1)\n\tat shop.A.pong(A.java:2)');
    const stack = ['StackOverflowError', ...turns, '\tat shop.A.main(A.java:3)'].join('\n');
    const [answer] = await answersFor(stack, 'recursion');
    expect(answer).toMatch(/ping.*\n.*pong.*\n.*the 2 lines above repeat 499 more times\n.*A\.main/);
  });

  test('lists library frames on request', async () => {
    const folded = await recordOf('span', 'name="GET /price"');
    expect(folded).toMatch(/45 library frames.*\n.*price \(\/app\/mine\.py:7\).*\n.*ValueError: no price/);
    expect((await recordOf('span', 'name="GET /price"', { libraryFrames: true })).match(/layer\d+/g)).toHaveLength(45);
  });
});

test('a search that finds nothing says why, and what to run', async () => {
  const { stdout, stderr } = await runCli(['logs', '--data-dir', engine.dataDir, 'service=kilm', '"gave up"']);
  expect(stdout).toBe('');
  expect(stderr).toContain(`service=kilm finds no logs.\nDid you mean: spanlight logs 'service=kiln "gave up"'\n`);
  expect(await ask('search_traces', { query: '"gave up"' })).toContain('search_logs {"query":"\\"gave up\\""}');
});
