import { expect, test } from 'vitest';
import { isWrapper, summariseSpan } from '../../../electron/features/traces/analysis/span-summary';
import { parseStackTrace } from '../../../electron/formats/log-text/stack-trace';

test.each([
  [
    'http.request.method=GET url.path=/a url.query=b http.route=/:x http.response.status_code=200',
    'HTTP: GET /a?b → 200',
  ],
  ['http.method=POST http.url=http://x/y http.status_code=503', 'HTTP: POST http://x/y → 503'],
  ['http.request.method=GET url.full=http://x error.type=timeout', 'HTTP: GET http://x → timeout'],
  [
    'db.system.name=postgresql db.namespace=shop db.operation.name=SELECT db.collection.name=cart db.response.returned_rows=3',
    'Database: postgresql shop · SELECT cart · 3 rows',
  ],
  ['db.system=redis db.statement=GET\n\tkey', 'Database: redis · GET key'],
  [
    'messaging.system=kafka messaging.operation=publish messaging.destination.name=orders messaging.destination.partition.id=0',
    'Messaging: kafka · publish orders · partition 0',
  ],
  [
    'rpc.system=grpc rpc.service=Cart rpc.method=Get rpc.grpc.status_code=14 http.method=POST',
    'RPC: grpc Cart/Get → UNAVAILABLE',
  ],
  [
    'gen_ai.provider.name=acme gen_ai.operation.name=chat gen_ai.request.model=m1 gen_ai.usage.input_tokens=12 gen_ai.usage.output_tokens=3 http.method=POST',
    'GenAI: acme · chat m1 · 12 tokens in, 3 tokens out',
  ],
  ['thread.id=1', undefined],
])('a span with %j is summed up', (pairs, expected) => {
  const summary = summariseSpan(new Map(pairs.split(' ').map((pair) => pair.split('=') as [string, string])));
  expect(summary && `${summary.kind}: ${summary.text}`).toBe(expected);
});

const COLUMNS = 'books.id AS books_id,\n books.title AS books_title, books.year AS books_year';

test.each([
  [{ 'db.statement': `SELECT ${COLUMNS} FROM books WHERE id = ?` }, 'SELECT … FROM books WHERE id = ?', undefined],
  [
    { 'db.system': 'h2', 'db.operation': 'SELECT', 'db.statement': 'select a, b from c' },
    'select a, b from c',
    undefined,
  ],
  [
    {
      'http.method': 'GET',
      'http.url': 'http://me/a/1',
      'http.target': '/a/1',
      'http.route': '/a/:id',
      'http.status_code': '404',
    },
    'GET /a/1',
    '404',
  ],
  [
    { 'messaging.system': 'kafka', 'messaging.operation.name': 'send', 'messaging.destination.name': 'orders' },
    'send orders (kafka)',
    undefined,
  ],
  [
    { 'llm.model_name': 'm', 'llm.token_count.prompt': '0', 'llm.token_count.completion': '3' },
    'm',
    '0 tokens in, 3 out',
  ],
  [{ 'ai.toolCall.name': 'weather', 'ai.model.id': 'm' }, 'weather', undefined],
  [{ 'server.address': 'db', 'server.port': '5432' }, 'db:5432', undefined],
])('the row of a span with %j says what happened', (attributes, action, outcome) => {
  expect(summariseSpan(new Map(Object.entries(attributes)))).toMatchObject({ action, outcome });
});

test('wrappers are told by their name or their framework', () => {
  const names = [
    'middleware - cors',
    'GET /a http send',
    'request handler',
    'load middleware',
    'GET /a websocket send',
  ];
  expect(names.map((name) => isWrapper(name, new Map()))).toEqual([true, true, true, false, false]);
  expect(isWrapper('onRequest', new Map([['fastify.type', 'hook']]))).toBe(true);
});

test.each([
  [
    'V8',
    'Error: no\n    at async pay (/app/a.js:1:2)\n    at /app/node_modules/x/i.js:3:4',
    ['Error: no', 'async pay @ /app/a.js:1:2', ' @ /app/node_modules/x/i.js:3:4 (library)'],
  ],
  ['Firefox', 'pay@http://x/a.js:1:2', ['pay @ http://x/a.js:1:2']],
  [
    'the JVM',
    'E: no\r\n\tat a.B.c(B.java:7) ~[a.jar]\r\nCaused by: F\r\n\tat java.base/java.lang.Thread.run(Native Method)\r\n\t... 3 more',
    [
      'E: no',
      'a.B.c @ B.java:7',
      'Caused by: F',
      'java.base/java.lang.Thread.run @ Native Method (library)',
      '\t... 3 more',
    ],
  ],
  [
    '.NET',
    '   at Shop.Cart.Get(String id) in C:\\My Shop\\Cart.cs:line 9\n   at System.Task.Wait(Int32 ms)',
    ['Shop.Cart.Get(String id) @ C:\\My Shop\\Cart.cs:line 9', 'System.Task.Wait(Int32 ms) @  (library)'],
  ],
  [
    'Python',
    'Traceback:\n  File "/app/a.py", line 3, in pay\n    x[0]\n    ~^^^\nKeyError: 0',
    ['Traceback:', 'pay @ /app/a.py:3 > x[0]\n~^^^', 'KeyError: 0'],
  ],
  [
    'Go',
    'goroutine 1 [running]:\nmain.(*S).Pay(0xc0)\n\t/app/s.go:8 +0x2c\nnet/http.serve()\n\t/usr/local/go/src/net/http/server.go:2',
    [
      'goroutine 1 [running]:',
      'main.(*S).Pay(0xc0) @ /app/s.go:8',
      'net/http.serve() @ /usr/local/go/src/net/http/server.go:2 (library)',
    ],
  ],
  ['Rust', '   4: shop::pay\n             at ./src/main.rs:4:5', ['shop::pay @ ./src/main.rs:4:5']],
  ['Ruby', "\tfrom /app/a.rb:5:in `pay'", ['pay @ /app/a.rb:5']],
  [
    'PHP',
    '#0 /app/vendor/x/A.php(12): A->run()\n#1 {main}',
    ['A->run() @ /app/vendor/x/A.php:12 (library)', '#1 {main}'],
  ],
  ['prose', 'failed at noon\n  look at this', ['failed at noon', '  look at this']],
])('a stack trace of %s is read', (_, stack, expected) => {
  const lines = parseStackTrace(stack).map((line) =>
    line.type === 'text'
      ? line.text
      : `${line.name} @ ${line.location}${line.isLibrary ? ' (library)' : ''}${line.source ? ` > ${line.source}` : ''}`,
  );
  expect(lines).toEqual(expected);
});
