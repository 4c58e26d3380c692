/** Calls every route with real data, and holds the responses to the served document with a validator that is not zod. */
import { Ajv2020 } from 'ajv/dist/2020';
import type { ValidateFunction } from 'ajv/dist/2020';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createApp } from '../../electron/api/app';
import { splitRoute, urlOf } from '../../electron/features/common/route';
import type { RouteName } from '../../electron/features/contract';
import { checkResponse } from '../support/contract-check';
import { openEngine } from '../support/engine';
import type { TestEngine } from '../support/engine';
import { replayForm } from '../support/import';
import { counter, numberPoint } from '../support/metric-points';
import { log, logs, metrics, span, spanId, traceId, traces } from '../support/telemetry';

const CONFIG = `
receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
processors: { attributes: { actions: [{ action: insert, key: seen, value: 'yes' }] } }
exporters: { viewer:, debug:, file: { path: FILE }, awsemf: { output_destination: stdout } }
service:
  pipelines:
    traces: { receivers: [otlp], processors: [attributes], exporters: [viewer, debug, file] }
    logs: { receivers: [otlp], exporters: [viewer] }
    metrics: { receivers: [otlp], exporters: [viewer, awsemf] }
`;

let engine: TestEngine;
let document: any;
/** Strict, so that a keyword which JSON Schema lacks is a fault. */
const ajv = new Ajv2020({ strict: true, strictTuples: false, allowUnionTypes: true, keywords: ['components'] });
const called = new Set<string>();

beforeAll(async () => {
  engine = await openEngine();
  document = await engine.get('/api/openapi.json');
});
afterAll(() => engine.stop());

const operations = (): [string, any][] =>
  Object.entries<any>(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]): [string, any] => [`${method.toUpperCase()} ${path}`, operation]),
  );

const validators = new Map<object, ValidateFunction>();

function faultsOf(schema: object, value: unknown) {
  const validate = validators.get(schema) ?? ajv.compile({ ...schema, components: document.components });
  validators.set(schema, validate);
  return validate(value) ? [] : validate.errors;
}

/** Checks the request and the response against the route's entry in the document. */
async function call(name: RouteName, params: Record<string, any> = {}, body?: unknown): Promise<any> {
  const { parameters = [], requestBody, responses } = new Map(operations()).get(name);
  for (const [key, value] of Object.entries(params)) {
    expect(faultsOf(parameters.find((each) => each.name === key).schema, value), `${name} ${key}`).toEqual([]);
  }
  for (const { name: key, required } of parameters) if (required) expect(params, name).toHaveProperty(key);
  if (body === undefined) expect(requestBody?.required, name).not.toBe(true);
  else if (!(body instanceof Uint8Array || body instanceof FormData)) {
    expect(faultsOf(requestBody.content['application/json'].schema, body), name).toEqual([]);
  }

  const response = await engine.request(splitRoute(name).method, urlOf(name, params), body);
  if (!response.ok) throw new Error(`${name}: ${await response.text()}`);
  expect(Object.keys(responses), name).toContain(String(response.status));
  called.add(name);
  const { content } = responses[response.status];
  if (!content) return expect(await response.text(), name).toBe('');
  const type = response.headers.get('content-type')!.split(';')[0]!;
  expect(Object.keys(content), name).toContain(type);
  if (!content[type].schema) return response;
  const json = await response.json();
  expect(faultsOf(content[type].schema, json), name).toEqual([]);
  return json;
}

/** An empty list would satisfy any schema of items. */
async function listed(name: RouteName, field: string, params = {}, body?: unknown): Promise<any[]> {
  const items = (await call(name, params, body))[field];
  expect(items, `${name} ${field}`).not.toHaveLength(0);
  return items;
}

const TRACE = traceId(0xabc);

async function capture() {
  await call('PUT /api/demo', {}, { running: true });
  const leastCount = async () => Math.min(...Object.values((await engine.status()).counts));
  await expect.poll(leastCount, { timeout: 45_000 }).toBeGreaterThan(0);
  await call('PUT /api/demo', {}, { running: false });
  const attrs = { text: 'a', whole: 1n, half: 0.5, yes: true, list: ['a'], bytes: Uint8Array.of(1) };
  await engine.send(
    traces([span({ traceId: TRACE, spanId: spanId(1), attrs, statusCode: 2, statusMessage: 'out of stock' })]),
    logs([log({ traceId: TRACE, spanId: spanId(1), attrs: { password: 'hunter2hunter2' } })]),
  );
  await engine.post('traces', '{ not JSON');
}

async function readTracesAndLogs() {
  const [newest] = await listed('GET /api/traces', 'traces', { limit: 1, sort: 'spans' });
  await listed('GET /api/traces/plot', 'dots');
  for (const id of [newest.traceId, TRACE]) {
    for (const { key } of await listed('GET /api/traces/{traceId}', 'spans', { traceId: id })) {
      await call('GET /api/spans/{key}', { key });
    }
    await listed('GET /api/traces/{traceId}/summary', 'criticalPath', { traceId: id });
    await call('GET /api/traces/{traceId}/findings', { traceId: id });
  }
  await call('GET /api/traces/{traceId}/size', { traceId: TRACE });
  await call('GET /api/traces/{traceId}/conversation', { traceId: TRACE });
  await call('GET /api/traces/{traceId}/conversation/size', { traceId: TRACE });
  await call('PUT /api/model-prices', {}, { prices: [{ model: 'small', input: 1, output: 2 }] });
  await listed('GET /api/model-prices', 'prices');
  await listed('GET /api/traces/{traceId}/matches', 'keys', { traceId: TRACE, q: 'status=error' });
  await call('GET /api/compare/traces', { before: TRACE, after: newest.traceId });

  const [{ key }] = await listed('GET /api/logs', 'logs');
  await call('GET /api/logs/{key}', { key });
  await listed('GET /api/logs/{key}/context', 'logs', { key });
  await call('GET /api/logs/histogram');
  await listed('GET /api/logs/patterns', 'patterns');
  await listed('GET /api/log-tail', 'logs');
  await listed('GET /api/errors', 'groups');
}

async function readAsJaeger() {
  for (const service of await listed('GET /jaeger/api/services', 'data')) {
    await listed('GET /jaeger/api/services/{name}/operations', 'data', { name: service });
    await listed('GET /jaeger/api/operations', 'data', { service });
    await listed('GET /jaeger/api/traces', 'data', { service, limit: 2 });
  }
  await listed('GET /jaeger/api/traces/{traceId}', 'data', { traceId: TRACE });
}

async function readAsPrometheus(method: 'GET' | 'POST') {
  const v1 = `${method} /prometheus/api/v1` as const;
  const [query, now] = ['{job=~".+"}', Date.now() / 1000];
  const range = { query, start: String(now - 60), end: String(now + 60), step: '30' };
  expect((await call(`${v1}/query`, { query })).data.result).not.toHaveLength(0);
  expect((await call(`${v1}/query_range`, range)).data.result).not.toHaveLength(0);
  await listed(`${v1}/labels`, 'data');
  await listed(`${v1}/label/{name}/values`, 'data', { name: 'job' });
  await listed(`${v1}/series`, 'data', { 'match[]': [query] });
  await call(`${v1}/query_exemplars`, { query });
  for (const path of ['metadata', 'rules', 'status/buildinfo'] as const) await call(`${v1}/${path}`);
}

async function readMetricsAndServices() {
  const all = await listed('GET /api/metrics', 'metrics');
  for (const { name, service } of new Map(all.map((metric) => [metric.kind, metric])).values()) {
    await call('GET /api/metrics/chart', { name, service });
    await call('GET /api/metrics/attributes', { name, service });
    const [{ query }] = (await call('GET /api/metrics/promql', { name, service })).queries;
    await call('GET /api/promql', { query });
    await call('GET /api/promql', { query, steps: 5 });
    await listed('GET /api/metrics/points', 'points', { name, service });
  }
  const { name, service, kind, unit } = all[0];
  await call('PUT /api/dashboard', {}, { charts: [{ name, service, kind, unit }] });
  await listed('GET /api/dashboard', 'charts');

  for (const { id } of await listed('GET /api/services', 'nodes')) await call('GET /api/services/detail', { node: id });
}

async function useSearchFindingsAndAlerts() {
  await listed('GET /api/search/keys', 'completions', { signal: 'traces' });
  await listed('GET /api/search/values', 'completions', { signal: 'traces', key: 'service' });
  await call('GET /api/search/hints', { q: 'status=error servic=nobody' });
  await call('GET /api/search/noise', { signal: 'traces', term: ['status=error', 'kind=client'] });
  await call('PUT /api/search/settings', {}, await call('GET /api/search/settings'));

  const grouping = { preset: 'database', by: ['name'] };
  const [group] = (await call('GET /api/aggregate', { ...grouping, series: 2 })).groups;
  expect((await call('GET /api/records', { ...grouping, group: group.id, column: ['kind'] })).total).toBe(group.count);
  await call('GET /api/aggregate/csv', grouping);
  await call('GET /api/records/csv', { signal: 'logs', limit: 1 });
  await call('PUT /api/aggregate/pins', {}, { pins: [{ ...grouping, signal: 'traces', q: '', figure: 'p95' }] });
  await listed('GET /api/aggregate/pins', 'pins');
  await call('POST /api/sql', {}, { sql: 'FROM spans', limit: 1 });
  await call('GET /api/explain', { selection: 'status=error' });
  const [{ traceId }] = await listed('GET /api/traces', 'traces', { sort: 'duration' });
  await call('GET /api/traces/{traceId}/explain', { traceId });

  const [{ id }] = await listed('GET /api/findings', 'findings');
  await call('POST /api/findings/{id}/mute', { id });
  await listed('GET /api/findings', 'muted');
  await call('DELETE /api/findings/{id}/mute', { id });

  const rule = { name: 'Any trace', signal: 'traces', windowSeconds: 3600 };
  const alert = await call('POST /api/alerts', {}, rule);
  await call('PUT /api/alerts/{id}', { id: alert.id }, { ...rule, name: 'Some trace' });
  await listed('GET /api/alerts', 'alerts');
  await listed('GET /api/status', 'firingAlerts');
  await call('DELETE /api/alerts/{id}', { id: alert.id });
}

async function controlThePipeline() {
  await listed('GET /api/status', 'refusals');
  await call('DELETE /api/refusals');
  await call('DELETE /api/notices/{id}', { id: 'config' });
  const text = CONFIG.replace('FILE', JSON.stringify(`${engine.dataDir}/out.jsonl`));
  await listed('POST /api/config/check', 'errors', {}, { text: 'receivers: { nothing: }' });
  await listed('POST /api/config/check', 'substitutions', {}, { text, rehearse: true });
  await call('PUT /api/config', {}, { text });
  await call('GET /api/config');
  await call('PUT /api/listening', {}, { onBridges: (await call('GET /api/listening')).onBridges });
  engine.httpPort = (await call('PUT /api/endpoints/{id}', { id: 'otlp/http' }, { port: 0 })).port;
  await engine.send(traces([span({ traceId: TRACE })]));

  const stage = { pipeline: 'traces', processor: 'attributes' };
  await listed('POST /api/config/completions', 'offers', {}, { text: 'rec', line: 1, column: 4 });
  const renaming = `processors: {transform: {trace_statements: ['set(span.name, "x")']}}
receivers: {otlp: {protocols: {http: }}}
service: {pipelines: {traces: {receivers: [otlp], processors: [transform], exporters: [viewer]}}}`;
  const effect = await call('POST /api/config/effect', {}, { text: renaming, line: 1, column: 50 });
  expect(effect.trial.examples).toHaveLength(1);
  await listed('GET /api/pipelines', 'pipelines');
  await listed('GET /api/pipelines/{pipeline}/processors/{processor}/items', 'items', stage);
  await engine.send(metrics([counter('orders', [numberPoint(0, 1, 1n)])]));
  const exporter = { pipeline: 'metrics', exporter: 'awsemf' };
  await listed('GET /api/pipelines/{pipeline}/exporters/{exporter}/items', 'items', exporter);
  await listed('GET /api/pipelines/traces/{traceId}', 'pipelines', { traceId: TRACE });
  await listed('GET /api/pipelines/output/{exporter}', 'lines', { exporter: 'debug' });
  await listed('POST /api/pipelines/preview', 'pipelines', {}, { switch: { ...stage, enabled: false } });
  await call('PUT /api/pipelines/{pipeline}/processors/{processor}', stage, { enabled: false });
  await call('PUT /api/config', {}, { text, rehearse: true });
  await call('PUT /api/config/rehearsal', {}, { feed: { traces: true }, pod: { labels: { team: 'a' } } });
  await call('DELETE /api/config');
}

async function manageSessions() {
  const feed = await call('GET /api/live');
  let event = '';
  for await (const text of feed.body.pipeThrough(new TextDecoderStream())) if ((event += text).includes('\n\n')) break;
  expect(faultsOf(document.components.schemas.Status, JSON.parse(/^data: (.*)/m.exec(event)![1]!))).toEqual([]);

  for (const params of [{ format: 'csv' }, { format: 'jaeger-json' }, { format: 'parquet' }, { gzip: 'true' }]) {
    await (await call('GET /api/export', { ...params, trace: TRACE })).arrayBuffer();
  }
  await call('POST /api/tickets', {}, { url: '/api/export' });
  const file = await (await call('GET /api/export', { transfer: 'out' })).text();
  const imported = await call('POST /api/import', { name: 'copy', transfer: 'in' }, Buffer.from(`${file}{ broken\n`));
  expect(imported.problems).toHaveLength(1);
  const replayed = await call('POST /api/replays', { transfer: 'replay' }, { configs: [{}, {}] });
  await call('GET /api/replays/{sessionId}', { sessionId: replayed.sessionId });
  await call('POST /api/replays/files', {}, replayForm({ configs: [{}] }, file));
  await listed('GET /api/transfers', 'transfers');
  await call('DELETE /api/transfers/{id}', { id: 'in' });

  const { sessionId } = await call('POST /api/sessions');
  expect(await call('GET /api/previous-session')).toHaveProperty('session');
  await call('GET /api/compare/sessions', { before: imported.sessionId, after: sessionId });
  await call('PATCH /api/sessions/{id}', { id: imported.sessionId }, { name: 'renamed' });
  await listed('GET /api/sessions', 'sessions');
  await call('DELETE /api/sessions/{id}', { id: imported.sessionId });
  await call('DELETE /api/sessions/{id}/data', { id: sessionId });
  await call('PUT /api/storage', {}, await call('GET /api/storage'));
  await call('PATCH /api/settings', {}, { theme: 'dark' });
  await call('GET /api/settings');
  await call('POST /api/source/folders', {}, { path: import.meta.dirname });
  await call('PUT /api/source/prefixes', {}, { prefixes: [{ from: '/app', to: import.meta.dirname }] });
  await listed('GET /api/source/settings', 'prefixes');
  await call(
    'POST /api/source/stack',
    {},
    { stack: 'Error\n    at /app/openapi.test.ts:3:1\n    at /app/gone.ts:1:1' },
  );
  expect(await call('GET /api/source/file', { location: '/app/openapi.test.ts:3' })).toHaveProperty('file.excerpt');
  await call('DELETE /api/source/folders', { path: import.meta.dirname });
}

test('every route responds as the document says', { timeout: 300_000 }, async () => {
  await call('GET /api/openapi.json');
  await capture();
  await readTracesAndLogs();
  await readAsJaeger();
  await readAsPrometheus('GET');
  await readAsPrometheus('POST');
  await readMetricsAndServices();
  await useSearchFindingsAndAlerts();
  await controlThePipeline();
  await manageSessions();
  expect([...called].sort()).toEqual([...new Map(operations()).keys()].sort());
});

test('the document has every route that is served', () => {
  const served = createApp({} as any, 'token', import.meta.dirname)
    .routes.filter(({ method, path }) => method !== 'ALL' && path !== '/*')
    .map(({ method, path }) => `${method} ${path.replace(/:(\w+)(\{.*\})?/g, '{$1}')}`);
  expect([...new Set(served)].sort()).toEqual([...new Map(operations()).keys()].sort());
});

test('path parameters are required, and no parameter can be null', () => {
  for (const [name, { parameters = [] }] of operations()) {
    const inPath = parameters.filter((each) => each.in === 'path' && each.required).map((each) => `{${each.name}}`);
    expect(inPath.sort(), name).toEqual((name.match(/\{\w+\}/g) ?? []).sort());
    for (const { name: key, schema } of parameters) expect(faultsOf(schema, null), `${name} ${key}`).not.toEqual([]);
  }
});

test('errors are as the document says', async () => {
  const { schema } = document.paths['/api/traces'].get.responses.default.content['application/json'];
  const body = await (await engine.request('GET', '/api/traces?q=duration>soon')).json();
  expect(body).toHaveProperty('error.position');
  expect(faultsOf(schema, body)).toEqual([]);
});

test('an export with a faulty parameter shows as a failed transfer', async () => {
  expect((await engine.request('GET', '/api/export?trace=xyz&transfer=faulty')).status).toBe(400);
  expect((await engine.get('/api/transfers')).transfers).toContainEqual(
    expect.objectContaining({ id: 'faulty', state: 'failed', error: 'trace: a trace id is 32 hex digits' }),
  );
});

test.each([
  ['a missing field', {}, /breaks its schema/],
  ['a field of the wrong type', { sizeCapMb: '500' }, /breaks its schema/],
  ['an undeclared field', { sizeCapMb: 500, spare: 1 }, /does not declare/],
])('the test client refuses %s', async (_, body, message) => {
  const response = Object.defineProperty(Response.json(body), 'url', { value: `${engine.origin}/api/storage` });
  await expect(checkResponse('GET', response)).rejects.toThrow(message);
});
