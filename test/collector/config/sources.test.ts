import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { loadConfig } from '../../../electron/collector/config/load';
import { BASE, errorsOf, fileWith, load, problemsOf } from './support';

afterEach(() => void vi.unstubAllEnvs());

const keysAfter = async (yaml: string) => (await load(yaml)).effective.processors.batch.metadata_keys;

test('reads a path and each kind of URI, in order, and lists the local files', async () => {
  const server = createServer(({ url, headers }, response) => {
    if (url !== '/c.yaml') response.statusCode = 404;
    response.end(`processors::batch::metadata_keys: !mode=append ["${headers.authorization}"]`);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as any).port}`;
  const included = await fileWith('7');
  const [base, more] = [
    await fileWith(BASE),
    await fileWith(`processors::batch::send_batch_size: \${file:${included}}`),
  ];
  vi.stubEnv('MORE', 'processors: {batch: {timeout: 1s}}');

  const { effective, files }: any = await loadConfig({
    config: [base, `file:${more}`, 'env:MORE', `http://a:b@${host}/c.yaml`],
  });
  expect(effective.processors.batch).toEqual({ timeout: '1s', send_batch_size: 7, metadata_keys: ['a', 'Basic YTpi'] });
  expect(files).toEqual([base, more, included]);

  expect(await problemsOf(loadConfig({ config: [`http://a:b@${host}/other`, `${base}.gone`, 's3:x'] }))).toMatchObject([
    { source: `http://[REDACTED]@${host}/other`, message: 'cannot be read: the server answered with status 404' },
    { source: `${base}.gone`, message: 'cannot be read: there is no such file' },
    { source: 's3:x', message: expect.stringContaining('the scheme "s3"') },
  ]);
});

test("the editor's text stands in for the sources, and --set still applies", async () => {
  const config: any = await loadConfig({ config: ['absent.yaml'], text: BASE, set: ['processors.batch.timeout=1s'] });
  expect([config.effective.processors.batch.timeout, config.files]).toEqual(['1s', []]);
});

const ACCENTED = BASE.replace('[a]', '[é]');
test.each([
  ['a byte-order mark', Buffer.from(`\uFEFF${ACCENTED}`)],
  ['UTF-16LE', Buffer.from(`\uFEFF${ACCENTED}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${ACCENTED}`, 'utf16le').swap16()],
  ['CRLF', ACCENTED.replaceAll('\n', '\r\n')],
  ['CR', ACCENTED.replaceAll('\n', '\r')],
])('reads a file with %s', async (_name, content) => {
  const { effective }: any = await loadConfig({ config: [await fileWith(content)] });
  expect(effective.processors.batch).toEqual({ timeout: '3s', metadata_keys: ['é'] });
});

test('refuses to guess a code page, or to read without end', async () => {
  const config = [await fileWith(Buffer.from(ACCENTED, 'latin1')), await fileWith('#'.repeat(5 * 2 ** 20))];
  expect(await errorsOf(loadConfig({ config }))).toEqual([
    ': cannot be read: line 9 is not UTF-8 text: save the file as UTF-8',
    ': cannot be read: it is larger than 4 MiB',
  ]);
});

test.each([
  ['!mode=append [b, a, b]', ['a', 'b']],
  ['!mode=append&duplicates=false\n  - a', ['a']],
])('the tag %s appends', async (list, expected) => {
  expect(await keysAfter(`processors::batch::metadata_keys: ${list}`)).toEqual(expected);
});

test('appending keeps duplicates when asked, and otherwise compares maps by content', async () => {
  const twice = await load('', { set: ['service.pipelines.traces.exporters=!mode=append&duplicates=true [debug]'] });
  expect(twice.effective.service.pipelines.traces.exporters).toEqual(['debug', 'debug']);
  const { effective } = await load('processors::resource::attributes: [{action: delete, key: a}]', {
    set: ['processors.resource.attributes=!mode=append [{key: a, action: delete}, {key: b, action: delete}]'],
  });
  expect(effective.processors.resource.attributes.map(({ key }) => key)).toEqual(['a', 'b']);
});

test.each(['!mode=prepend [b]', '!mode=append&duplicates=yes [b]', '!append [b]', '!mode=append b', '!mode=append {}'])(
  'the tag in %s is an error',
  async (value) => {
    expect(await errorsOf(load(`processors::batch::metadata_keys: ${value}`))).toEqual([
      expect.stringContaining(`the tag ${value.split(' ')[0]} does not fit`),
    ]);
  },
);

test('a list cannot be appended to what is not one', async () => {
  expect(await errorsOf(load('processors::batch::timeout: !mode=append [b]'))).toEqual([
    'processors::batch::timeout: cannot append: the earlier value is not a list',
  ]);
});

test('an integer beyond 2^53 stays exact, and a reference to a number fills a text setting as written', async () => {
  vi.stubEnv('ZIP', '007');
  const { effective } = await load(
    'processors::resource::attributes: [{action: upsert, key: "${ZIP}", value: 9_007_199_254_740_993}]',
  );
  expect(effective.processors.resource.attributes).toEqual([
    { action: 'upsert', key: '007', value: '9007199254740993' },
  ]);
});

test('what is read leniently gets a warning', async () => {
  const { warnings } = await load('processors::batch: {send_batch_size: 2.5, timeout: "${NOT_SET}"}\n---\na: 1', {
    featureGates: ['service.partialReload'],
  });
  expect(warnings.map(({ message }) => message).sort()).toEqual([
    '"service.partialReload" has no effect in Spanlight',
    'only the first YAML document is read',
    'takes a whole number, so 2.5 is read as 2',
    'the variable NOT_SET is not set',
  ]);
});

test('a problem in an included file has that file and its line', async () => {
  const [typo, broken] = [await fileWith('# batching\ntimeot: 1s'), await fileWith('a: 1\nb: [')];
  expect(await problemsOf(load(`processors: {batch: "\${file:${typo}}"}`))).toMatchObject([{ source: typo, line: 2 }]);
  expect(await errorsOf(load(`processors: {batch: "\${file:${broken}}"}`))).toEqual([
    expect.stringContaining(`must be a map, not text (${broken}:2`),
  ]);
});

const keyOf = (value: string) => `processors::batch::metadata_keys: [${JSON.stringify(value)}]`;

test('a value may have 1,000 references, and one more is told the limit', async () => {
  vi.stubEnv('X', 'x');
  expect(await keysAfter(keyOf('${env:X}'.repeat(1000)))).toEqual(['x'.repeat(1000)]);
  expect(await errorsOf(load(keyOf('${env:X}'.repeat(1001))))).toEqual([
    expect.stringMatching(/metadata_keys.*: has more than 1,000 references/),
  ]);
});

test('a long chain of references is not taken for a cycle', async () => {
  for (let n = 0; n < 150; n++) vi.stubEnv(`L${n}`, `- \${env:L${n + 1}}`);
  expect(await errorsOf(load(keyOf('${env:L0}')))).toEqual([expect.stringContaining('nested over 200 deep')]);
});

test('a reference that is used again is no cycle', async () => {
  for (const [name, value] of Object.entries({ A: '${B}-${B}', B: '${C}', C: 'C' })) vi.stubEnv(name, value);
  expect(await keysAfter(keyOf('${A} ${B} ${env:${env:C}} ${A}'))).toEqual(['C-C C C C-C']);
});

test.each([
  [{ A: '${A}' }, '${A} brings in ${A}'],
  [{ A: 'a ${B}', B: '${OK} ${C} b', C: '${B}', OK: 'ok' }, '${B} brings in ${C} brings in ${B}'],
  [{ A: '- ${B}', B: 'b: x${A}' }, '${A} brings in ${B} brings in ${A}'],
])('the cycle in %j is spelled out', async (variables, cycle) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const problems = await problemsOf(load(keyOf('${A}')));
  expect(problems.map(({ message }) => message)).toEqual([`references go on without end: ${cycle}`]);
});

test.each([
  ['```yaml\nreceivers:\n  otlp:\n```\n', 1, 1, 'Markdown code fence'],
  ['```\n# ours\nreceivers:\n  otlp:\n```\n', 1, 1, 'Markdown code fence'],
  ['processors:\r\n  batch:\r\n    timeout:\u00a01s\r\n    send_batch_size: 5\r\n', 3, 13, 'no-break space'],
  ['a: b\u00a0c\n\tb: 1', 2, 1, 'Tabs'],
])('the syntax error in %j names its cause', async (yaml, line, column, cause) => {
  expect(await problemsOf(loadConfig({ config: [await fileWith(yaml)] }))).toMatchObject([
    { line, column, message: expect.stringContaining(cause) },
  ]);
});

test.each([
  ['set(log.body, “a”)', 'unexpected “ at column 15; strings take straight double quotes'],
  ['set(log.body, 🙂)', 'unexpected "🙂" at column 15'],
])('the stray character in %s is shown whole', async (statement, message) => {
  const errors = await errorsOf(load(`processors::transform::log_statements: ['${statement}']`));
  expect(errors).toEqual([expect.stringContaining(message)]);
});

test('an unknown key shows what is invisible in it', async () => {
  expect(await errorsOf(load('processors:\n  batch:\n    \u200btimeout: 1s\n    \u00a0a b: 1'))).toEqual([
    expect.stringContaining('processors::batch::\\u200btimeout: unknown key'),
    expect.stringContaining('processors::batch::\\u00a0a b: unknown key'),
  ]);
});
