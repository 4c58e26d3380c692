import { afterAll, beforeAll, expect, test } from 'vitest';
import { httpBackend } from '../../support/backends';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import { span, traces } from '../../support/telemetry';
import { cursorIn } from './cursor';

const MASK = `attributes/mask: {actions: [{action: update, key: card, value: '***'}]}`;
const COPY_CARD = `transform: {trace_statements: ['set(span.name, span.attributes["card"])‸ where span.name == "pay"']}`;

const config = (processors: string, listed: string, signal = 'traces') => `receivers: {otlp: {protocols: {http: }}}
processors:
  ${MASK}
  ${processors}
service:
  pipelines:
    ${signal}: {receivers: [otlp], processors: [${listed}], exporters: [viewer]}`;

const transform = (...lines: string[]) =>
  config(
    `transform:\n    trace_statements:${lines.map((line) => `\n      - ${line}`).join('')}`,
    'attributes/mask, transform',
  );

const traffic = () =>
  traces([span({ name: 'ping' }), span({ name: 'pay', attrs: { card: '4111-1111' } }), span({ name: 'browse' })]);

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine({ yaml: config('', 'attributes/mask') });
  await engine.send(traffic());
});
afterAll(() => engine.stop());

const effect = (marked: string, on = engine) => on.call('POST', '/api/config/effect', cursorIn(marked));

/** The counts that are not zero, and a line for each example. */
async function outcome(marked: string, on = engine) {
  const { trial, ...rest } = await effect(marked, on);
  if (!trial) return rest;
  const line = ({ outcome, title, reason, changes }) =>
    [outcome, title, reason, ...changes.map((each) => `${each.path} ${each.before} > ${each.after}`)]
      .filter(Boolean)
      .join(' | ');
  return [Object.fromEntries(Object.entries(trial.counts).filter(([, count]) => count)), ...trial.examples.map(line)];
}

test('a statement shows its own change, on a record that it matches, after the statements before it', async () => {
  const lines = [
    'set(span.cache["n"], span.name)',
    'set(span.attributes["was"], span.cache["n"]) where span.name == "pay"',
    'set(span.name, "last")',
  ];
  expect(await outcome(transform(lines[0]!, `‸${lines[1]}`, lines[2]!))).toEqual([
    { changed: 1, unmatched: 2 },
    'changed | pay | attributes["was"] undefined > "pay"',
    'unmatched | browse',
  ]);
  expect(await outcome(transform(`${lines[0]}‸`))).toEqual([
    { changed: 3 },
    'changed | browse | cache["n"] undefined > "browse"',
  ]);
});

test('of two statements with the same text, the one under the cursor is shown', async () => {
  const twice = 'set(span.name, Concat([span.name, "!"], ""))';
  expect((await outcome(transform(twice, `${twice}‸`)))[1]).toBe('changed | browse! | name browse! > browse!!');
});

test('a statement that matches nothing, fails or does not compile says so', async () => {
  expect((await outcome(transform('set(span.name, "x") where span.name == "no"‸')))[0]).toEqual({ unmatched: 3 });
  const failing = transform('set(span.name, Substring(span.name, 0, 5))‸').replace(
    'transform:',
    'transform:\n    error_mode: propagate',
  );
  expect(await outcome(failing)).toEqual([
    { changed: 1, failed: 2 },
    'changed | browse | name browse > brows',
    expect.stringMatching(/^failed \| pay \| ./),
  ]);
  expect((await effect(transform('set(span.nme, "x")‸'))).error).toMatch(/unknown path.*span\.name/);
});

test('a condition drops or keeps, and one of a group matches', async () => {
  expect(await outcome(config(`filter: {traces: {span: ['name == "ping"‸']}}`, 'filter'))).toEqual([
    { matched: 1, unmatched: 2 },
    'dropped | ping',
    'kept | browse',
  ]);
  const group = transform('conditions: [span.name == "pay"‸]\n        statements: [\'set(span.name, "x")\']');
  expect((await outcome(group))[1]).toBe('matched | pay');
});

test('a line runs on what its context stands for', async () => {
  const own = await testEngine();
  const point = { attributes: [{ key: 'state', value: { stringValue: 'idle' } }], asInt: '2' };
  const scopeMetrics = [{ metrics: [{ name: 'jobs', gauge: { dataPoints: [point, { asInt: '3' }] } }] }];
  await own.post('metrics', JSON.stringify({ resourceMetrics: [{ scopeMetrics }] }));
  const tried = (line: string) =>
    outcome(config(`transform: {metric_statements: ['${line}‸']}`, 'transform', 'metrics'), own);
  expect(await tried('set(resource.attributes["a"], 1)')).toEqual([
    { changed: 1 },
    'changed | resource | resource.attributes["a"] undefined > 1',
  ]);
  expect(await tried('copy_metric(name="more") where metric.name == "jobs"')).toContain(
    'changed | jobs | metrics in its scope 1 > 2',
  );
  expect(await tried('delete_key(datapoint.attributes, "state")')).toEqual([
    { changed: 1, matched: 1 },
    'changed | jobs | attributes["state"] "idle" > undefined',
  ]);
});

test('a line that nothing can reach, and a cursor elsewhere', async () => {
  expect((await effect(config(COPY_CARD, ''))).obstacle).toMatch(/No traces pipeline lists transform/);
  expect(await effect(config('batch: {timeout: ‸1s}', 'batch'))).toEqual({});
});

test('what a running processor masks is shown masked', async () => {
  const response = await effect(config(COPY_CARD, 'attributes/mask, transform'));
  expect(response.trial).toMatchObject({ source: 'live', notRun: [] });
  expect(response.trial.examples[0].changes).toEqual([{ path: 'name', before: 'pay', after: '***' }]);
  expect(JSON.stringify(response)).not.toContain('4111');
});

test('no value is shown behind a mask that has not acted on the records, here or behind a connector', async () => {
  const own = await testEngine({ yaml: config('', '') });
  await own.send(traffic());
  const toKey = COPY_CARD.replace(
    'span.name, span.attributes["card"]',
    'span.attributes[span.attributes["card"]], "seen"',
  );
  const behindConnector = `${config(COPY_CARD, 'attributes/mask').replace('[viewer]', '[forward]')}
    traces/out: {receivers: [forward], processors: [transform], exporters: [viewer]}
connectors: {forward: }`;
  const drafts = [
    config(COPY_CARD, 'attributes/mask, transform'),
    config(toKey, 'attributes/mask, transform'),
    behindConnector,
  ];
  async function expectHidden(marked: string) {
    const response = await effect(marked, own);
    expect(response.trial).toMatchObject({ counts: { changed: 1 }, hiddenFor: ['attributes/mask'] });
    expect(JSON.stringify(response)).not.toContain('4111');
  }
  for (const draft of drafts) await expectHidden(draft);
  await expectHidden(drafts[0]!.replace("update, key: card, value: '***'", 'hash, pattern: (?i)CARD'));
  const { trial } = await effect(drafts[0]!.replace('key: card', 'key: absent'), own);
  expect(trial).toMatchObject({ notRun: ['attributes/mask'], hiddenFor: [], examples: [{ title: 'pay' }, {}] });

  await own.call('PUT', '/api/config', { text: cursorIn(behindConnector).text });
  await expectHidden(behindConnector);
  await own.send(traffic());
  expect((await outcome(behindConnector, own))[1]).toBe('changed | pay | name pay > ***');

  const stage = '/api/pipelines/traces/processors/attributes%2Fmask';
  await own.call('PUT', stage, { enabled: false });
  await own.send(traffic());
  await own.call('PUT', stage, { enabled: true });
  expect(JSON.stringify(await effect(behindConnector, own))).not.toContain('4111');
});

test('without live traffic, the stored session is used, and nothing is contacted', async () => {
  const backend = await httpBackend();
  const own = await testEngine();
  const file = JSON.stringify({
    resourceLogs: [{ scopeLogs: [{ logRecords: [{ body: { stringValue: 'hello' } }] }] }],
  });
  const imported = await own.call('POST', '/api/import', Buffer.from(file));
  const manifest = `kind: ConfigMap
data:
  first: |
    ${config('', '').replaceAll('\n', '\n    ')}
  second: |
    exporters: {otlphttp: {endpoint: '${backend.origin}', headers: {a: '\${${backend.origin}/token}'}}}
    ${config(`transform: {log_statements: ['set(log.body, "bye")‸']}`, 'transform', 'logs').replace('[viewer]', '[otlphttp]').replaceAll('\n', '\n    ')}`;
  expect((await effect(manifest, own)).trial).toMatchObject({ hasInput: false, examples: [] });
  const { trial } = await own.call('POST', `/api/config/effect?session=${imported.sessionId}`, cursorIn(manifest));
  expect(trial).toMatchObject({ source: 'stored', examples: [{ changes: [{ before: '"hello"', after: '"bye"' }] }] });
  expect(backend.requests).toEqual([]);
});
