import { mkdir, mkdtemp, realpath, rm, symlink, writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { editorUrl, isEditorUrl } from '../../../electron/features/source/analysis/editors';
import type { LinkedLine, Lookup } from '../../../electron/features/source/contract';
import { openEngine, type TestEngine } from '../../support/engine';
import { traces } from '../../support/telemetry';
import { event, groupsOf, request } from '../errors/support';

const numbered = (count: number) => Array.from({ length: count }, (_, n) => `  line${n + 1}();`).join('\n');

const FILES = {
  'shop/web/pay.js': numbered(9),
  'shop/web/index.js': 'function render() {}',
  'shop/admin/index.js': 'function audit() {}',
  'shop/web/node_modules/router/layer.js': numbered(3),
  'shop/worker/jobs.py': 'def run():\r\n    fail()\r\n',
  'shop/api/src/main/java/com/shop/vendor/Orders.java':
    'package com.shop.vendor;\n\npublic class Orders {\n  int n = load(1);\n  List<Row> load(int id) {\n  }\n}',
  'shop/api/src/main/java/com/shop/Orders.java': 'package com.shop;\n\npublic interface Orders {\n}',
  'shop/api/src/Routes.kt': 'package com.shop.web\n\nfun list() {\n}',
  'shop/Cart/Store.cs': '\uFEFFnamespace Shop.Cart;\nclass Store {\n  async Task<int> Load(string id) {\n  }\n}',
  'shop/.env': 'KEY=made-up',
  'shop/key.pem': 'made-up',
  'shop/huge.js': 'x'.repeat(2_000_001),
  'shop/folder.js/a.txt': '',
  'shop-private/notes.js': 'private();',
};

let engine: TestEngine;
let root: string;
let shop: string;

beforeAll(async () => {
  root = await realpath(await mkdtemp(join(tmpdir(), 'spanlight-')));
  shop = join(root, 'shop');
  for (const [path, text] of Object.entries(FILES)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), text);
  }
  await symlink(join(root, 'shop-private'), join(shop, 'linked'), 'junction');
  await symlink(join(shop, '.env'), join(shop, 'env.js'));
  engine = await openEngine();
  await engine.call('POST', '/api/source/folders', { path: shop });
});

afterAll(async () => {
  await engine.stop();
  await rm(root, { recursive: true });
});

const lookUp = (location: string, name = '') => engine.get<Lookup>('/api/source/file', { location, name });

/** The path inside the project and the line, or else the problem. */
const told = ({ file, problem }: Lookup) =>
  file ? `${file.path.slice(shop.length + 1).replaceAll('\\', '/')}:${file.line}` : problem;

async function framesOf(stack: string) {
  const { lines } = await engine.call<{ lines: LinkedLine[] }>('POST', '/api/source/stack', { stack });
  return lines.filter((line) => line.type === 'frame');
}

test('an own frame has its lines of source, and a dependency’s only a link', async () => {
  const [library, mine] = await framesOf(
    `Error: no\n    at next (${shop}/web/node_modules/router/layer.js:2:1)\n    at ${pathToFileURL(shop)}/web/pay.js:5:3`,
  );
  expect(library).toMatchObject({ isLibrary: true, file: { line: 2 } });
  expect(library?.file?.excerpt).toBeUndefined();
  expect(mine?.file).toEqual({
    path: join(shop, 'web/pay.js'),
    line: 5,
    editorUrl: `vscode://file${pathToFileURL(shop).pathname}/web/pay.js:5:3`,
    excerpt: { firstLine: 3, lines: ['line3();', 'line4();', 'line5();', 'line6();', 'line7();'] },
  });
});

test('a file that has changed since is linked, and not quoted', async () => {
  const frame = (source: string) => `  File "${shop}/worker/jobs.py", line 2, in run\n    ${source}`;
  const [same, changed] = await framesOf(`${frame('fail()')}\n${frame('other()')}`);
  expect(same?.file?.excerpt?.lines).toEqual(['def run():', '    fail()']);
  expect([told(changed!), changed?.file?.excerpt]).toEqual(['worker/jobs.py:2', undefined]);
});

const MISSING = 'It is not in a source folder.';
const OUTSIDE = 'It is outside the source folders.';
const NOT_SOURCE = 'It is not a source file.';
const OTHER_CODE = 'No file of that name in the source folders has that code.';
const JAVA = 'api/src/main/java/com/shop';

test.each([
  ['/app/pay.js:4:1', '', 'web/pay.js:4'],
  ['./web/pay.js:4', '', 'web/pay.js:4'],
  ['/app/pay.js:400:1', '', OTHER_CODE],
  ['/app/pay.js:4:1', 'refund', OTHER_CODE],
  ['/app/worker/jobs.py:40', 'run', 'worker/jobs.py:40'],
  ['/app/index.js:1:1', '', '2 files could be meant.'],
  ['/app/index.js:1:1', 'async Page.audit', 'admin/index.js:1'],
  ['/usr/src/admin/index.js:1:1', '', 'admin/index.js:1'],
  ['/app/node_modules/card/pay.js:4:1', '', OUTSIDE],
  ['http://localhost:5173/web/pay.js?t=17:4:1', '', 'web/pay.js:4'],
  ['http://localhost:5173/pay.js:4:1', '', MISSING],
  [join(homedir(), 'other/pay.js:4:1'), '', OUTSIDE],
  ['Orders.java:6', 'app//com.shop.vendor.Orders$1.run', `${JAVA}/vendor/Orders.java:6`],
  ['Orders.java:2', 'org.other.Orders.load', MISSING],
  ['Routes.kt:4', 'com.shop.web.RoutesKt.list', 'api/src/Routes.kt:4'],
  ['', 'com.shop.vendor.Orders.load', `${JAVA}/vendor/Orders.java:5`],
  ['', 'com.shop.Orders.findAll', `${JAVA}/Orders.java:3`],
  ['', 'com.shop.web.RoutesKt.list', 'api/src/Routes.kt:3'],
  ['C:\\build\\Cart\\Store.cs:line 4', 'Shop.Cart.Store.Load(String id)', 'Cart/Store.cs:4'],
  ['', 'Shop.Cart.Store.<Load>d__3.MoveNext()', 'Cart/Store.cs:3'],
  ['node:internal/timers:1:1', '', 'The frame names no file.'],
])('%s %s is found at: %s', async (location, name, expected) => {
  expect(told(await lookUp(location, name))).toBe(expected);
});

test.each([
  ['../shop-private/notes.js', OUTSIDE],
  ['linked/notes.js', OUTSIDE],
  ['.env', NOT_SOURCE],
  ['key.pem', NOT_SOURCE],
  ['env.js', NOT_SOURCE],
  ['folder.js', NOT_SOURCE],
  ['huge.js', 'It is too large to be read as source.'],
  ['web/\0pay.js', MISSING],
])('%j in the folder is not read', async (path, problem) => {
  expect(await lookUp(`${shop}/${path}:1`)).toEqual({ problem });
});

test('a prefix settles which file is meant, and leads nowhere else', async () => {
  const prefixes = [
    { from: '/srv', to: shop },
    { from: '/srv/site/', to: join(shop, 'web') },
  ];
  await engine.call('PUT', '/api/source/prefixes', { prefixes });
  expect(told(await lookUp('/srv/site/index.js:1'))).toBe('web/index.js:1');
  expect(told(await lookUp('/srv/admin/index.js:1'))).toBe('admin/index.js:1');
  expect(told(await lookUp('/srv2/index.js:1'))).toBe('2 files could be meant.');
  expect(told(await lookUp('/srv/../shop-private/notes.js:1'))).toBe(OUTSIDE);
  expect(await engine.get('/api/source/settings')).toEqual({ folders: [shop], prefixes });
});

test('only a project’s folder can be chosen', async () => {
  const refusals = [
    ['~', /far more than a project/],
    [dirname(homedir()), /far more than a project/],
    [parse(root).root, /far more than a project/],
    ['shop', /not a full path/],
    [join(shop, 'key.pem'), /There is no folder/],
  ] as const;
  for (const [path, message] of refusals) {
    await expect(engine.call('POST', '/api/source/folders', { path })).rejects.toThrow(message);
    const prefixes = [{ from: '/app', to: path }];
    await expect(engine.call('PUT', '/api/source/prefixes', { prefixes })).rejects.toThrow(message);
  }
});

test('errors are grouped by the project’s frame, for as long as its folder is chosen', async () => {
  const stackIn = (method: string) =>
    `E: no\n\tat com.rare.Driver.read(Driver.java:1)\n\tat com.shop.vendor.Orders.${method}(Orders.java:5)`;
  const events = ['load', 'save'].map((method) => event({ type: 'E', message: 'no', stack: stackIn(method) }));
  await engine.send(traces(events.map((each) => request({ events: [each] }))));
  const places = async () => (await groupsOf(engine)).map(({ frame }) => frame?.name).sort();
  expect(await places()).toEqual(['com.shop.vendor.Orders.load', 'com.shop.vendor.Orders.save']);

  await engine.call('DELETE', `/api/source/folders?path=${encodeURIComponent(shop)}`);
  expect(await places()).toEqual(['com.rare.Driver.read']);
  expect(await lookUp(`${shop}/web/pay.js:1`)).toEqual({ problem: 'No source folder has been chosen.' });
});

test.each([
  ['zed', '/my shop/a#b?&é.ts', 'zed://file/my%20shop/a%23b%3F%26%C3%A9.ts:3:1'],
  ['cursor', 'C:\\My Shop\\a.cs', 'cursor://file/C:/My%20Shop/a.cs:3:1'],
  ['idea', '/shop/a&line=1+$(b).kt', 'idea://open?file=/shop/a%26line%3D1%2B%24(b).kt&line=3'],
  ['idea', 'C:\\shop\\A.java', 'idea://open?file=C:/shop/A.java&line=3'],
] as const)('%s opens %s', (editor, file, url) => {
  expect(editorUrl(editor, { file, line: 3 })).toBe(url);
  expect(isEditorUrl(url)).toBe(true);
});
