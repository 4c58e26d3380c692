import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { httpBackend } from '../../support/backends';
import { PATIENTLY } from '../../support/collector';
import { testEngine } from '../../support/engine';
import { log, logs, span, traceId, traces } from '../../support/telemetry';

const config = (extra = '', listed = '') => `
receivers: {otlp: {protocols: {http: }}}
processors:
  filter: {traces: {span: ['name == "ping"']}}
  attributes: {actions: [{action: update, key: card, value: '***'}]}
  tail_sampling: {decision_wait: 1h, policies: [{name: errors, type: status_code, status_code: {status_codes: [ERROR]}}]}
  ${extra}
exporters: {viewer: }
service:
  pipelines:
    traces: {receivers: [otlp], processors: [filter, attributes, tail_sampling], exporters: [viewer]}
    logs: {receivers: [otlp], processors: [attributes, ${listed}], exporters: [viewer]}`;

const traffic = () =>
  traces([
    span({ traceId: traceId(1), name: 'ping' }),
    span({ traceId: traceId(2), name: 'pay', statusCode: 2, attrs: { card: 'very-secret-number' } }),
    span({ traceId: traceId(3), name: 'browse' }),
  ]);

test('each processor shows what it dropped and changed, and why', async () => {
  const engine = await testEngine({ yaml: config() });
  await engine.send(traffic());
  const itemsAt = async (processor: string) => {
    const { items } = await engine.get(`/api/pipelines/traces/processors/${processor}/items`);
    return Object.fromEntries(items.map((item: any) => [item.title, item]));
  };
  const counts = async () => (await engine.get('/api/pipelines')).pipelines[0].processors;
  expect(await itemsAt('filter')).toMatchObject({
    ping: { outcome: 'dropped', reason: expect.stringContaining('name == "ping"') },
    pay: { outcome: 'unchanged' },
  });
  expect((await itemsAt('attributes')).pay.changes).toEqual([
    { path: 'attributes["card"]', before: '"very-secret-number"', after: '"***"' },
  ]);
  expect(await itemsAt('tail_sampling')).toEqual({});
  expect(await counts()).toMatchObject([{ dropped: 1 }, { dropped: 0 }, { held: 2, dropped: 0 }]);

  await engine.setProcessor('traces', 'tail_sampling', false);
  expect(await itemsAt('tail_sampling')).toMatchObject({
    pay: { outcome: 'unchanged', reason: expect.stringContaining('errors') },
    browse: { outcome: 'dropped' },
  });
  expect((await counts())[2]).toMatchObject({ itemsIn: 2, itemsOut: 1, held: 0, dropped: 1 });

  const droppedBy = async (trace: number) => {
    const [{ steps, spansOut }] = (await engine.get(`/api/pipelines/traces/${traceId(trace)}`)).pipelines;
    return [steps.find((step: any) => step.spansDropped > 0)?.processor, spansOut];
  };
  expect(await Promise.all([1, 2, 3].map(droppedBy))).toEqual([
    ['filter', 0],
    [undefined, 1],
    ['tail_sampling', 0],
  ]);
  expect(await engine.get(`/api/pipelines/traces/${traceId(9)}`)).toEqual({ pipelines: [] });

  const files = (await readdir(engine.dataDir, { recursive: true, withFileTypes: true })).filter(
    (file) => file.isFile() && file.name !== 'lock',
  );
  const disk = (await Promise.all(files.map((file) => readFile(join(file.parentPath, file.name), 'latin1')))).join();
  expect([disk.includes('***'), disk.includes('very-secret-number')]).toEqual([true, false]);
});

test('a preview counts what would differ, and changes nothing', async () => {
  const engine = await testEngine({ yaml: config() });
  await engine.send(
    traffic(),
    logs([log({ body: 'noise' }), log({ body: 'mail a@b.example' }), log({ body: 'fine' })]),
  );
  const preview = async (request: object) => (await engine.call('POST', '/api/pipelines/preview', request)).pipelines;
  const before = await engine.get('/api/pipelines');

  const added = `filter/noise: {logs: {log_record: ['body == "noise"']}}
  transform: {log_statements: ['replace_pattern(log.body, "a@b.example", "***")']}`;
  expect(await preview({ draft: { text: config(added, 'filter/noise, transform') } })).toMatchObject([
    { pipeline: 'traces', total: 3, counts: { dropped: 0, changed: 0, restored: 0 } },
    {
      pipeline: 'logs',
      total: 3,
      counts: { dropped: 1, changed: 1, restored: 0 },
      examples: [
        { outcome: 'changed', changes: [{ path: 'body', after: '"mail ***"' }] },
        { outcome: 'dropped', title: 'noise', reason: expect.stringContaining('filter/noise') },
      ],
    },
  ]);
  expect(await preview({ switch: { pipeline: 'traces', processor: 'tail_sampling', enabled: false } })).toMatchObject([
    { counts: { dropped: 0, changed: 0, restored: 1 }, examples: [{ title: 'browse' }] },
  ]);
  expect(await engine.get('/api/pipelines')).toEqual(before);
});

test('what debug prints can be read back', async () => {
  const engine = await testEngine({
    yaml: 'receivers: {otlp: {protocols: {http: }}}\nexporters: {debug: {verbosity: normal}}\nservice: {pipelines: {logs: {receivers: [otlp], exporters: [debug]}}}',
  });
  await engine.send(logs([log({ body: 'printed' })]));
  expect((await engine.get('/api/pipelines/output/debug')).lines).toContainEqual(expect.stringContaining('printed'));
});

test('Clear empties all that shows records from memory, and later ones are followed again', async () => {
  const engine = await testEngine({
    yaml: config()
      .replace('{viewer: }', '{viewer: , debug: }')
      .replace('exporters: [viewer]', 'exporters: [viewer, debug]')
      .replace(', tail_sampling]', ']'),
  });
  const unmasked = { switch: { pipeline: 'traces', processor: 'attributes', enabled: false } };
  const shown = async () => ({
    diffs: (await engine.get('/api/pipelines/traces/processors/attributes/items')).items.length,
    journeys: (await engine.get(`/api/pipelines/traces/${traceId(2)}`)).pipelines.length,
    previewed: (await engine.call('POST', '/api/pipelines/preview', unmasked)).pipelines[0].total,
    isPrinted: (await engine.get('/api/pipelines/output/debug')).lines.length > 0,
    refusals: (await engine.status()).refusals.length,
  });
  const sendAndSee = async () => {
    await engine.send(traffic());
    await engine.post('traces', '{"resourceSpans": "very-secret-number"}');
    expect(await shown()).toEqual({ diffs: 2, journeys: 1, previewed: 3, isPrinted: true, refusals: 1 });
  };
  await sendAndSee();
  await engine.call('DELETE', `/api/sessions/${(await engine.status()).sessionId}/data`);
  expect(await shown()).toEqual({ diffs: 0, journeys: 0, previewed: 0, isPrinted: false, refusals: 0 });
  await sendAndSee();
});

test('after a reload every step counts afresh, while the metrics and the recent items run on', async () => {
  const backend = await httpBackend();
  const yaml = (processors: string) => `
receivers: {otlp: {protocols: {http: }}}
processors:
  filter: {traces: {span: ['name == "ping"']}}
  attributes: {actions: [{action: delete, key: card}]}
connectors: {forward: }
exporters: {otlphttp: {endpoint: '${backend.origin}'}}
service:
  telemetry: {metrics: {readers: [{pull: {exporter: {prometheus: {host: 127.0.0.1, port: 0}}}}]}}
  pipelines:
    traces/in: {receivers: [otlp], processors: [${processors}], exporters: [forward]}
    traces/out: {receivers: [forward], exporters: [otlphttp]}`;
  const engine = await testEngine({ yaml: yaml('filter') });
  const view = () => engine.get('/api/pipelines');
  const sendAndDeliver = async () => {
    await engine.send(traffic());
    await expect.poll(async () => (await view()).pipelines[1].exporters[0].delivery.sent, PATIENTLY).toBe(2);
  };
  await sendAndDeliver();
  const reloadedAt = Date.now();
  await engine.call('PUT', '/api/config', { text: yaml('attributes, filter') });
  await sendAndDeliver();

  const { pipelines, countedSinceMs } = await view();
  expect(countedSinceMs).toBeGreaterThanOrEqual(reloadedAt);
  expect(pipelines).toMatchObject([
    {
      receivers: [{ accepted: 3 }],
      processors: [
        { itemsIn: 3, itemsOut: 3 },
        { itemsIn: 3, itemsOut: 2, dropped: 1, decisions: [{ items: 1 }] },
      ],
      exporters: [{ sent: 2 }],
    },
    { receivers: [{ accepted: 2 }], exporters: [{ sent: 2 }, { id: 'viewer', sent: 2 }] },
  ]);
  expect((await engine.get('/api/pipelines/traces%2Fin/processors/filter/items')).items).toHaveLength(6);
  const { port } = (await engine.status()).endpoints.find((each: any) => !each.id.startsWith('otlp'));
  const page = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  expect(page).toMatch(/^otelcol_receiver_accepted_spans\S* 6$/m);
});
