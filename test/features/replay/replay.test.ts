import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encodeJson } from '../../../electron/otlp/json/codec';
import { newMetric } from '../../../electron/otlp/create';
import { toAttributes } from '../../../electron/otlp/attributes';
import type { Batch } from '../../../electron/otlp/model';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { openEngine, tempFolder, testEngine, type TestEngine } from '../../support/engine';
import { replayForm } from '../../support/import';
import { attributesOf, itemsIn, log, logs, metrics, MS, span, START, traceId, traces } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const SECOND = 1000n * MS;

/** One pipeline of the signal, through all the processors, to `otlp/vendor`. */
function through(signal: string, processors: object, more: any = {}) {
  const pipeline = { receivers: ['otlp'], processors: Object.keys(processors), exporters: ['otlp/vendor'] };
  return JSON.stringify({
    ...more,
    receivers: { otlp: { protocols: { grpc: null } }, ...more.receivers },
    processors,
    exporters: { 'otlp/vendor': { endpoint: 'vendor.invalid:4317' }, ...more.exporters },
    service: { pipelines: more.service?.pipelines ?? { [signal]: pipeline } },
  });
}

/** Each batch is a file of its own. */
async function replay(text: string, batches: Batch[], setup: object = {}) {
  const form = replayForm({ configs: [{ text }], ...setup }, ...batches.map(encodeJson));
  const { reports, sessionId } = await engine.call('POST', '/api/replays/files', form);
  return { ...reports[0], stored: itemsIn(await engine.exported({ session: sessionId })) };
}

const counter = (
  name: string,
  points: [route: string, second: number, value: number][],
  startTime = START - SECOND,
): any => ({
  ...newMetric(),
  name,
  data: {
    type: 'sum',
    temporality: 2,
    isMonotonic: true,
    points: points.map(([route, second, value]) => ({
      attributes: toAttributes({ route }),
      startTime,
      time: START + BigInt(second) * SECOND,
      flags: 0,
      value,
      exemplars: [],
    })),
  },
});

test('tells what each processor dropped and changed, and what each exporter would send', async () => {
  const kept = [span({ name: 'pay', attrs: { user: 'ada' } }), span({ name: 'cart' })];
  const input = traces([span({ name: 'ping' }), ...kept, span({ name: 'ping' })]);
  const file = join(await tempFolder(), 'out.json');
  const processors = {
    memory_limiter: { check_interval: '1s', limit_mib: 1 },
    filter: { traces: { span: ['name == "ping"'] } },
    attributes: { actions: [{ action: 'delete', key: 'user' }] },
    batch: { timeout: '1h' },
  };
  const pipelines = {
    traces: { receivers: ['otlp'], processors: Object.keys(processors), exporters: ['otlp/vendor', 'file'] },
  };
  const report = await replay(
    through('traces', processors, { exporters: { file: { path: file } }, service: { pipelines } }),
    [input],
  );

  expect(report.processors).toMatchObject([
    { id: 'memory_limiter', bypassed: expect.any(String), itemsIn: 4, itemsOut: 4 },
    {
      id: 'filter',
      dropped: 2,
      changed: 0,
      reasons: [{ reason: 'name == "ping"', items: 2 }],
      droppedNames: [{ service: 'test', name: 'ping', items: 2 }],
    },
    { id: 'attributes', dropped: 0, changed: 1, fields: [{ path: 'attributes["user"]', change: 'removed', items: 1 }] },
    { id: 'batch', itemsIn: 2, itemsOut: 2, dropped: 0, changed: 0 },
  ]);
  const sent = [{ ...kept[0], attributes: [] }, kept[1]];
  const volumes = {
    signal: 'traces',
    before: { items: 4, bytes: encodeProtobuf(input).length, series: 0 },
    after: { items: 2, bytes: encodeProtobuf(traces(sent)).length, series: 0 },
  };
  expect(report.exporters).toEqual([
    { id: 'otlp/vendor', ...volumes },
    { id: 'file', ...volumes },
  ]);
  expect(report.stored).toEqual(sent);
  expect(existsSync(file)).toBe(false);
  expect(
    (await engine.get('/api/pipelines')).pipelines.flatMap(({ receivers }) =>
      receivers.filter(({ accepted }) => accepted > 0),
    ),
  ).toEqual([]);
});

test('counts series, and keeps the points that a processor adds once', async () => {
  const transform = { metric_statements: ['copy_metric(name="copy") where metric.name == "calls"'] };
  const pipeline = { receivers: ['otlp'], processors: ['transform'], exporters: ['otlp/vendor'] };
  const config = through(
    'metrics',
    { transform },
    { service: { pipelines: { metrics: pipeline, 'metrics/again': pipeline } } },
  );
  const report = await replay(config, [
    metrics([
      counter('calls', [
        ['/a', 0, 1],
        ['/a', 1, 2],
        ['/b', 1, 1],
      ]),
    ]),
  ]);
  expect(report.exporters).toMatchObject([{ before: { items: 3, series: 2 }, after: { items: 12, series: 4 } }]);
  expect(report.processors[0]).toMatchObject({ itemsIn: 3, added: 3, dropped: 0, itemsOut: 6 });
  expect(report.counts.metricPoints).toBe(6);
});

test('equal records stay apart, though each goes through two pipelines', async () => {
  const pipeline = { receivers: ['otlp'], exporters: ['otlp/vendor'] };
  const report = await replay(
    through('logs', {}, { service: { pipelines: { logs: pipeline, 'logs/again': pipeline } } }),
    [logs([log(), log()])],
  );
  expect([report.exporters[0].after.items, report.counts.logs]).toEqual([4, 2]);
});

test('lists the rules of every kind that never matched', async () => {
  const processors = {
    filter: { traces: { span: ['name == "ping"', 'name == "never"'] } },
    transform: {
      trace_statements: [
        'set(span.attributes["a"], 1)',
        'delete_key(span.attributes, "never")',
        'set(span.name, "x") where span.name == "never"',
      ],
    },
    attributes: {
      actions: [
        { action: 'hash', key: 'a' },
        { action: 'update', key: 'never', value: 1 },
      ],
    },
    redaction: { allow_all_keys: true, blocked_values: ['ada', 'never'], blocked_key_patterns: ['^never'] },
    tail_sampling: {
      policies: [
        { name: 'all', type: 'always_sample' },
        { name: 'never', type: 'latency', latency: { threshold_ms: 5000 } },
      ],
    },
  };
  const routing = {
    table: ['name == "never"', 'name == "pay"'].map((condition) => ({
      context: 'span',
      condition,
      pipelines: ['traces/out'],
    })),
  };
  const pipelines = {
    traces: { receivers: ['otlp'], processors: Object.keys(processors), exporters: ['routing'] },
    'traces/out': { receivers: ['routing'], exporters: ['otlp/vendor'] },
  };
  const input = traces([span({ name: 'ping' }), span({ name: 'pay', attrs: { user: 'ada' } })]);
  const { rules, unmatchedRules, exporters } = await replay(
    through('traces', processors, { connectors: { routing }, service: { pipelines } }),
    [input],
  );
  expect(rules).toHaveLength(14);
  expect(unmatchedRules.map(({ kind }) => kind)).toEqual([
    'condition',
    'statement',
    'statement',
    'action',
    'pattern',
    'pattern',
    'policy',
    'route',
  ]);
  expect(unmatchedRules).toEqual(rules.filter(({ text }) => text.includes('never')));
  expect(exporters).toMatchObject([{ before: { items: 2 }, after: { items: 1 } }]);
});

describe("time is the traffic's own", () => {
  const at = (second: number, fields = {}) => span({ startTime: START + BigInt(second) * SECOND, ...fields });
  const sampling = (policy: object) =>
    through('traces', { batch: {}, tail_sampling: { decision_wait: '10s', policies: [{ name: 'p', ...policy }] } });

  test('a trace that lies in two files is judged whole, and a late span follows the decision', async () => {
    const [whole, late] = [traceId(1), traceId(2)];
    const front = traces([at(0, { traceId: whole }), at(0, { traceId: late }), at(3600)]);
    const back = traces([at(2, { traceId: whole, statusCode: 2 }), at(60, { traceId: late, statusCode: 2 })]);
    const { stored } = await replay(sampling({ type: 'status_code', status_code: { status_codes: ['ERROR'] } }), [
      front,
      back,
    ]);
    expect(stored.map((each) => each.traceId)).toEqual([whole, whole]);
  });

  test('a rate limit lets through its rate for each second of the input', async () => {
    const threeASecond = Array.from({ length: 300 }, (_, index) => at(Math.floor(index / 3)));
    const limit = { type: 'rate_limiting', rate_limiting: { spans_per_second: 1, burst_capacity: 1 } };
    expect((await replay(sampling(limit), [traces(threeASecond)])).counts.spans).toBe(100);
  });

  test('span metrics are flushed each interval, and a wrong date does not mean years of them', async () => {
    const connectors = { spanmetrics: { metrics_flush_interval: '60s', histogram: { disable: true } } };
    const pipelines = {
      traces: { receivers: ['otlp'], exporters: ['spanmetrics'] },
      metrics: { receivers: ['spanmetrics'], exporters: ['otlp/vendor'] },
    };
    const config = through('traces', {}, { connectors, service: { pipelines } });
    const { stored, exporters } = await replay(config, [traces([at(0), at(70), at(80), at(150)])]);
    const points = stored.flatMap(({ data }) => data.points).map(({ time, value }) => [(time - START) / SECOND, value]);
    // As in the Collector, a series starts with a zero.
    expect(points).toEqual([
      [61n, 0n],
      [121n, 3n],
      [151n, 4n],
    ]);
    expect(exporters).toMatchObject([{ signal: 'metrics', before: { items: 0 }, after: { items: 3, series: 1 } }]);
    expect((await replay(config, [traces([at(0), at(1e9)])])).counts.metricPoints).toBeLessThan(20);
  });

  test('a counter that starts during the input keeps its first point as a delta', async () => {
    const input = metrics([
      counter('old', [
        ['/', 0, 50],
        ['/', 60, 57],
      ]),
      counter('new', [['/', 60, 4]], START + 30n * SECOND),
    ]);
    const { stored } = await replay(through('metrics', { cumulativetodelta: {} }), [input]);
    expect(stored.map(({ name, data }) => [name, data.points.map(({ value }) => value)])).toEqual([
      ['old', [7]],
      ['new', [4]],
    ]);
  });
});

test('names the secrets that would still leave, and shows none', async () => {
  const attrs = {
    'db.password': 'hunter2-x',
    'api.key': '0123456789abcdef0123456789abcdef',
    'user.password': 'opensesame',
  };
  const input = logs([
    log({ attrs, body: 'GET https://ada:s3cr3tpw@db.invalid/' }),
    log({ body: 'password=letmein99' }),
  ]);
  const processors = {
    attributes: { actions: [{ action: 'hash', key: 'user.password' }] },
    transform: { error_mode: 'ignore', log_statements: ['set(log.time, Time(log.attributes["db.password"], "%Y"))'] },
    filter: { logs: { log_record: ['body == "password=letmein99"'] } },
  };
  const { stored: _stored, ...report } = await replay(through('logs', processors), [input]);
  expect(report.secrets.map(({ title, count, exporters }) => [title, count, ...exporters]).sort()).toEqual([
    ['test sends a password in db.password', 1, 'otlp/vendor'],
    ['test sends a password in log bodies', 1, 'otlp/vendor'],
    ['test sends a token or key in api.key', 1, 'otlp/vendor'],
  ]);
  expect(report.notes.join()).toContain('transform: set(log.time');
  expect(JSON.stringify(report)).not.toMatch(/hunter2|0123456789abcdef|opensesame|s3cr3tpw|letmein99/);
});

test('what a processor refuses is counted, with the statement that failed', async () => {
  const transform = { error_mode: 'propagate', log_statements: ['set(log.body, ParseJSON(log.body))'] };
  const { processors, notes, counts } = await replay(through('logs', { transform }), [
    logs([log({ body: 'no JSON' })]),
    traces([span()]),
  ]);
  expect(processors).toMatchObject([{ refused: 1, dropped: 0, itemsOut: 0 }]);
  expect(notes).toEqual([
    'No pipeline receives traces, so 1 span went nowhere.',
    expect.stringContaining('ParseJSON(log.body)) failed'),
  ]);
  expect(counts).toEqual({ spans: 0, logs: 0, metricPoints: 0 });
});

test('a pipeline with no OTLP receiver is fed if it is the only way in, if the data is its own, or on request', async () => {
  const from = (receiver: string) => ({ receivers: [receiver], exporters: ['otlp/vendor'] });
  const pipelines = {
    logs: from('kafka'),
    metrics: from('otlp'),
    'metrics/host': from('hostmetrics'),
    'metrics/redis': from('redis'),
  };
  const config = through(
    'logs',
    {},
    { receivers: { kafka: {}, redis: {}, hostmetrics: { scrapers: { cpu: null } } }, service: { pipelines } },
  );
  const point = [counter('calls', [['/', 0, 1]])];
  const input = [logs([log()]), metrics(point), metrics(point, {}, { name: 'otelcol/hostmetricsreceiver/cpu' })];
  const fed = async (feed: string[]) =>
    Object.fromEntries(
      (await replay(config, input, { feed })).pipelines.map(({ id, feeding, items }) => [id, `${feeding} ${items}`]),
    );
  expect(await fed([])).toEqual({
    logs: 'stand-in 1',
    metrics: 'otlp 1',
    'metrics/host': 'own-scope 1',
    'metrics/redis': 'own-scope 0',
  });
  expect(await fed(['metrics/redis'])).toMatchObject({ 'metrics/redis': 'stand-in 2' });
  await expect(fed(['metrics/rediss'])).rejects.toThrow('metrics/redis');
});

test.each([
  ['a request', encodeJson(logs([log({ body: 'hello' })])), { body: 'hello' }],
  [
    'one log record',
    '{"timeUnixNano": 1700000000000000001, "body": {"stringValue": "hello"}}',
    { body: 'hello', time: START + 1n },
  ],
  ['a line of text', '[INFO] hello\n', { body: '[INFO] hello' }],
  ['a line of JSON', '{"level": "info"}', { body: '{"level": "info"}' }],
  ['one span', `{"traceId": "${traceId(1)}", "spanId": "00000000000000aa", "name": "pay"}`, { name: 'pay' }],
])('a pasted record may be %s', async (_what, record, expected) => {
  const text = through('name' in expected ? 'traces' : 'logs', {
    attributes: { actions: [{ action: 'insert', key: 'seen', value: true }] },
  });
  const { sessionId } = await engine.call('POST', '/api/replays', { configs: [{ text }], record });
  const stored = itemsIn(await engine.exported({ session: sessionId }));
  expect(stored).toMatchObject([expected]);
  expect(attributesOf(stored[0])).toEqual({ seen: true });
});

test('two configs are compared on one session, and the running one keeps its switches', async () => {
  const filter = { logs: { log_record: ['body == "noise"'] } };
  const own = await testEngine({ yaml: through('logs', { filter }).replace('"grpc"', '"http"'), rehearse: true });
  await own.setProcessor('logs', 'filter', false);
  await own.send(logs([log({ body: 'noise' }), log({ body: 'news' })]));
  const response = await own.call('POST', '/api/replays', { configs: [{}, { text: through('logs', { filter }) }] });
  expect(response.comparison).toMatchObject([{ exporter: 'otlp/vendor', first: { items: 2 }, second: { items: 1 } }]);
  expect(response.reports.map(({ counts }) => counts.logs)).toEqual([2, 1]);
  expect(await own.get(`/api/replays/${response.reports[1].sessionId}`)).toEqual(response);
});

test('a faulty request, or a cancelled one, leaves no session', async () => {
  const sessions = async () => (await engine.get('/api/sessions')).sessions.length;
  const before = await sessions();
  const configs = [{ text: through('logs', {}) }];
  const post = (body: object) => engine.call('POST', '/api/replays', body);
  await expect(post({ configs: [...configs, { name: 'b.yaml', text: 'service: 1' }], record: 'x' })).rejects.toThrow(
    /422.*b\.yaml/,
  );
  await expect(post({ configs, record: '{"resourceLogs": [' })).rejects.toThrow('400');
  await expect(post({ configs })).rejects.toThrow('The session is empty');

  const many = Array.from({ length: 5000 }, () => encodeJson(logs([log()]))).join('\n');
  const running = engine.request(
    'POST',
    '/api/replays/files?transfer=long',
    replayForm({ configs: [...configs, ...configs] }, many),
  );
  await expect
    .poll(async () => (await engine.get('/api/transfers')).transfers[0]?.step, { timeout: 20_000, interval: 10 })
    .toBe('replaying');
  await engine.call('DELETE', '/api/transfers/long');
  expect((await running).status).toBe(409);
  expect(await sessions()).toBe(before);
});
