import { expect, test } from 'vitest';
import type { IsInProject } from '../../electron/formats/log-text/own-frames';
import { isFrame, parseStackTrace } from '../../electron/formats/log-text/stack-trace';

/** In a stack, `*` marks the lines that are expected to be the app's own. */
function check(lines: string[], isInProject?: IsInProject) {
  const frames = parseStackTrace(lines.map((line) => line.replace(/^\*/, '')).join('\n'), isInProject).filter(isFrame);
  const marks = lines.filter((line) => /^\*?\s/.test(line)).map((line) => line.startsWith('*'));
  expect(frames.map(({ name, isLibrary }) => `${name} ${!isLibrary}`)).toEqual(
    marks.map((isOwn, index) => `${frames[index]?.name} ${isOwn}`),
  );
}

const at = (name: string) => `\tat ${name}(${name.split('.').at(-2)}.java:1)`;
const own = (name: string) => `*${at(name)}`;
const calls = (type: string, count: number) => Array.from({ length: count }, (_, n) => at(`${type}.call${n}`));
const REFLECTION = at('java.base/java.lang.reflect.Method.invoke');
const SERVER = calls('org.apache.catalina.core.Chain', 2);

test.each<[string, string[]]>([
  [
    'an unlisted driver and pool above the app',
    [
      ...calls('oracle.jdbc.driver.T4C', 12),
      ...calls('com.mchange.v2.Pool', 4),
      own('com.shop.Orders.load'),
      ...SERVER,
    ],
  ],
  [
    'an unlisted filter between the server and the app',
    [
      ...calls('org.jooq.impl.Query', 3),
      own('org.acme.Orders.load'),
      ...SERVER,
      ...['doFilterInternal', 'doFilter', 'doFilter'].map((name) => at(`io.sentry.Tracing.${name}`)),
      ...SERVER,
    ],
  ],
  [
    'a cause that only a driver’s frames are left of',
    [own('shop.Orders.load'), ...SERVER, 'Caused by: oracle.Failure: no', ...calls('oracle.jdbc.driver.T4C', 5)],
  ],
  [
    'an app under an unlisted server, which can’t be told from it',
    [
      ...calls('redis.clients.Jedis', 3),
      ...['a', 'b', 'c'].map((name) => own(`org.acme.Orders.${name}`)),
      REFLECTION,
      own('com.rare.Server.serve'),
    ],
  ],
  [
    'a generated proxy',
    [own('com.shop.Orders.load'), '\tat com.shop.Orders$$SpringCGLIB$$0.load(<generated>)', own('com.shop.Web.get')],
  ],
  [
    '.NET, where only the app has symbols',
    [
      '   at MySqlConnector.Core.Session.Read()',
      '   at Marten.Store.Load() in /_/src/Marten/Store.cs:line 4',
      '*   at Shop.Data.Rows.Load()',
      '*   at Shop.Cart.Get(String id) in /src/Cart.cs:line 9',
      '   at lambda_method1(Closure, Object)',
    ],
  ],
  [
    'Go, installed anywhere',
    [
      'encoding/json.Unmarshal()',
      '\t/opt/sdk/src/encoding/json/decode.go:1',
      'main.load()',
      '*\t/app/main.go:2',
    ].concat('net/http.serve()', '\t/opt/sdk/src/net/http/server.go:3'),
  ],
])('library frames are told by the stack alone: %s', (_, lines) => check(lines));

test('the project’s files outweigh what the stack suggests', () => {
  const lines = [at('com.rare.Driver.read'), own('org.apache.mine.Job.run'), at('com.rare.Server.serve'), ...SERVER];
  check(lines, ({ name }) => name.includes('.mine.'));
  check(
    ['*    at a (/repo/shared/a.js:1:1)', '*    at b (/repo/api/b.js:1:1)', '    at c (/opt/runner/c.js:1:1)'],
    ({ name }) => name === 'b',
  );
  const trimmedPaths = ['sort.Slice()', '\tsort/slice.go:29', 'main.main()', '*\tshop/main.go:7'];
  check(trimmedPaths, ({ name }) => name === 'main.main()');
});
