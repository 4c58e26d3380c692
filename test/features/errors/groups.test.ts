import { expect, test } from 'vitest';
import { tempFolder, testEngine } from '../../support/engine';
import { runCli } from '../../support/product';
import { log, logs, traces } from '../../support/telemetry';
import { at, childOf, errorsOf, event, groupsOf, logIn, request, thrown } from './support';
import type { Thrown } from './support';

const throwing = (...exceptions: Thrown[]) =>
  traces(exceptions.map((exception, index) => request({ events: [event(exception, index)] })));

test('errors group by type and own top frame, or else by pattern, the commonest first', async () => {
  const app = await testEngine();
  await app.send(
    throwing(
      thrown('TypeError', 'no card'),
      thrown('RangeError', 'too much'),
      thrown('RangeError', 'too little', 'charge (/app/pay.js:30:2)'),
      thrown('RangeError', 'too much', 'refund (/app/pay.js:50:2)'),
      ...['ann', 'bo', 'cy', 'di'].map((user) => ({ type: 'Missing', message: `no user ${user} here` })),
      { type: 'Missing', message: 'the cart is gone' },
      ...['odd', 'even', 'prime'].map((message) => thrown('Error', message, '/app/routes.js:7:1')),
      thrown('Error', 'elsewhere', '/app/routes.js:90:1'),
    ),
  );
  expect(await errorsOf(app)).toEqual([
    '4 Missing: no user di here',
    '3 Error: prime',
    '2 RangeError: too little',
    '1 Error: elsewhere',
    '1 Missing: the cart is gone',
    '1 RangeError: too much',
    '1 TypeError: no card',
  ]);
  expect(await app.get('/api/errors', { limit: 1 })).toMatchObject({
    total: 7,
    occurrences: 13,
    groups: [{ firstTime: String(at(4)), lastTime: String(at(7)) }],
  });
});

test('an error is new unless the previous session had it, wherever its lines have moved', async () => {
  const app = await testEngine();
  const { sessionId } = await app.status();
  const run = (line: number, folder: string) => [
    thrown('RangeError', `limit ${line}`, `charge (${folder}/pay.js:${line}:9)`),
    thrown('Error', `no row ${line}`, `${folder}/routes.js:${line}:1`),
    thrown(
      'TypeError',
      'no view',
      `render (http://localhost:${line}/assets/app-${line}f3a9c1e.js?t=${line}:1:${line})`,
    ),
    { type: 'Timeout', message: `after ${line} ms` },
  ];
  await app.send(throwing(...run(12, '/tmp/a')));
  expect((await groupsOf(app)).map(({ isNew }) => isNew)).toEqual([false, false, false, false]);
  await app.call('POST', '/api/sessions', { name: 'empty' });
  await app.call('POST', '/api/sessions', {});
  await app.send(throwing(...run(47, '/tmp/b'), thrown('RangeError', 'limit 47', 'refund (/tmp/b/pay.js:12:9)')));
  const { groups, previousSession } = await app.get('/api/errors');
  expect(previousSession.id).toBe(sessionId);
  expect(groups.map(({ isNew }: any) => isNew)).toEqual([true, false, false, false, false]);
  expect(groups[0].frame.name).toBe('refund');
  expect(await errorsOf(app, { session: sessionId })).toHaveLength(4);
});

test('a search looks at an error’s records and the spans above it in its service', async () => {
  const app = await testEngine();
  const page = request({ statusCode: 2 });
  const pay = childOf(page, { statusCode: 2, kind: 2, attrs: { 'http.route': '/pay' } });
  const charge = childOf(pay, { events: [event(thrown('RangeError', 'declined'))] });
  const health = request({ attrs: { 'http.route': '/health' }, endTime: at(70_000) });
  await app.send(
    traces([page], { 'service.name': 'web' }),
    traces([pay, charge, health]),
    logs([logIn(health, thrown('TypeError', 'no disk'), { time: at(60_000) })]),
  );
  const [declined, disk] = ['1 RangeError: declined', '1 TypeError: no disk'];
  const cases = {
    'http.route=/pay': [declined],
    'http.route=/health': [disk],
    '-http.route=/health': [declined],
    '-declined': [disk],
    'exception.type=RangeError': [declined],
    'service=test': [disk, declined],
    'service=web': [],
    'declined OR disk': [disk, declined],
  };
  for (const [q, expected] of Object.entries(cases)) expect(await errorsOf(app, { q }), q).toEqual(expected);
  expect(await errorsOf(app, { from: String(at(11)) })).toEqual([disk]);
  expect(await errorsOf(app, { to: String(at(10)) })).toEqual([declined]);
  expect(await errorsOf(app, { from: '1', to: '99999999999999999999' })).toEqual([disk, declined]);
  expect((await app.request('GET', '/api/errors?q=duration>soon')).status).toBe(400);
  const bins = (await groupsOf(app)).map(({ counts }) => counts.indexOf(1));
  expect(bins).toEqual([29, 0]);
});

const PRINTED = {
  'ValueError|no shelf|lookup': `Traceback (most recent call last):
  File "/app/a.py", line 4, in find
    return shelves[code]
KeyError: 'Z'

The above exception was the direct cause of the following exception:

Traceback (most recent call last):
  File "/app/a.py", line 9, in handle
    lookup()
  File "/app/a.py", line 6, in lookup
    fail()
  File "/venv/site-packages/lib.py", line 2, in fail
ValueError: no shelf`,
  'ExceptionGroup|two failed (1 sub-exception)|main': `  + Exception Group Traceback (most recent call last):
  |   File "/app/g.py", line 3, in main
  | ExceptionGroup: two failed (1 sub-exception)
  +-+---------------- 1 ----------------
    | Traceback (most recent call last):
    |   File "/app/g.py", line 1, in task
    | OSError: gone
    +------------------------------------`,
  'java.lang.IllegalStateException|no fee|shop.Fees.late': `ERROR threw exception [failed: java.lang.IllegalStateException: no fee] with root cause

java.lang.IllegalStateException: no fee
\tat java.base/java.util.Optional.orElseThrow(Optional.java:403)
\tat shop.Fees.late(Fees.java:59)`,
  'System.InvalidOperationException|no cart|Shop.Cart.Load': `Unhandled exception. System.InvalidOperationException: no cart ---> System.IO.IOException: gone
   at Shop.Cart.Load(String id) in /src/Cart.cs:line 7`,
  'TypeError|bad id|open': `/app/a.js:3
  throw new TypeError('bad id');
  ^

\x1b[31mTypeError [ERR_ID]: bad id\x1b[0m
    at open (/app/a.js:3:9)`,
  'panic|runtime error: index out of range|main.(*Shop).pick': `panic: runtime error: index out of range

goroutine 1 [running]:
main.(*Shop).pick(0xc000012345, 0x3)
\t/app/main.go:8 +0x1d`,
  'ZeroDivisionError|divided by 0|Integer#/': `app.rb:2:in 'Integer#/': divided by 0 (ZeroDivisionError)
\tfrom app.rb:5:in '<main>'`,
  'DomainException|no stock|reserve': `PHP Fatal error:  Uncaught DomainException: no stock in /app/a.php:3
Stack trace:
#0 /app/a.php(7): reserve(4)
#1 {main}`,
};

test('a stack in a log’s body gives the type, the message and the frame', async () => {
  const app = await testEngine();
  await app.send(
    logs([
      ...Object.values(PRINTED).map((body) => log({ body })),
      log({ severityNumber: 17, body: 'an error with no exception\n  on two lines' }),
      log({ severityNumber: 9, body: 'called from\n    at open (/app/a.js:3:9)' }),
    ]),
  );
  const found = (await groupsOf(app)).map(({ type, message, frame }) => [type, message, frame?.name].join('|'));
  expect(found.sort()).toEqual(Object.keys(PRINTED).sort());
});

test('the trace list marks a trace with a logged exception', async () => {
  const app = await testEngine();
  const [named, printed, calm] = [request({ name: 'named' }), request({ name: 'printed' }), request({ name: 'calm' })];
  const exception = thrown('RangeError', 'declined');
  await app.send(
    traces([named, printed, calm]),
    logs([
      logIn(named, exception),
      logIn(calm, exception, { attrs: {} }),
      logIn(printed, exception, { attrs: {}, body: exception.stack }),
    ]),
  );
  const { traces: listed } = await app.get('/api/traces');
  expect(listed.filter((each: any) => each.hasLoggedException).map((each: any) => each.rootName)).toEqual([
    'named',
    'printed',
  ]);
});

test('spanlight errors prints safely, with the app running or not', async () => {
  const dataDir = await tempFolder();
  const errors = (...args: string[]) => runCli(['--data-dir', dataDir, 'errors', ...args]);
  const app = await testEngine({ dataDir });
  const declined = thrown('RangeError', 'declined');
  await app.send(throwing(declined, declined), traces([request({ statusCode: 2, statusMessage: 'a\x1b[2J' })]));
  expect((await errors()).stdout.split('\n').map((line) => line.trim().split(/ {2,}/).toSpliced(1, 1))).toEqual([
    ['COUNT', 'SERVICES', 'WHERE', 'ERROR'],
    ['2', 'test', 'charge pay.js:12:9', 'RangeError: declined'],
    ['1', 'test', '(failed span)', 'a\\u001b[2J'],
    [''],
  ]);
  await app.stop();
  expect(JSON.parse((await errors('--json', 'declined')).stdout).groups).toMatchObject([{ count: 2 }]);
});
