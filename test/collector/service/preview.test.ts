import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { httpBackend } from '../../support/backends';
import { testEngine, type TestEngine } from '../../support/engine';
import { span, traceId, traces } from '../../support/telemetry';

const OTLP = 'receivers: {otlp: {protocols: {http: }}}';
const PINGS = `filter: {traces: {span: ['name == "ping"']}}`;
const MASK = `attributes: {actions: [{action: update, key: card, value: '***'}]}`;

const traffic = () =>
  traces([
    span({ traceId: traceId(1), name: 'ping', attrs: { tenant: 'acme' } }),
    span({ traceId: traceId(2), name: 'pay', attrs: { tenant: 'acme', card: '4111' } }),
    span({ traceId: traceId(3), name: 'browse', attrs: { tenant: 'globex' } }),
  ]);

async function running(yaml: string) {
  const engine = await testEngine({ yaml });
  await engine.send(traffic());
  return engine;
}

/** By pipeline: its total, and a line for each example. */
async function preview(engine: TestEngine, request: string | object) {
  const body = typeof request === 'string' ? { draft: { text: request } } : { switch: request };
  const { pipelines } = await engine.call('POST', '/api/pipelines/preview', body);
  const line = ({ outcome, title, reason, changes }) =>
    [outcome, title, reason, ...changes.map((each) => `${each.path} ${each.before} > ${each.after}`)]
      .filter(Boolean)
      .join(' | ');
  return Object.fromEntries(
    pipelines.map(({ pipeline, total, examples }) => [pipeline, [total, ...examples.map(line).sort()]]),
  );
}

const forwarding = (first: string, second = '') => `${OTLP}
processors: {${PINGS}, ${MASK}, batch: {timeout: 1h}, transform: {trace_statements: ['set(span.name, UUID())']}}
connectors: {forward: }
exporters: {viewer: }
service:
  pipelines:
    traces/in: {receivers: [otlp], processors: [${first}], exporters: [forward]}
    traces/out: {receivers: [forward], processors: [${second}], exporters: [viewer]}
    traces/apart: {receivers: [otlp], exporters: [viewer]}`;

test('an edit ahead of a connector shows in the pipeline behind it', async () => {
  const engine = await running(forwarding(''));
  const effects = [3, 'changed | pay | attributes["card"] "4111" > "***"', 'dropped | ping | filter: name == "ping"'];
  expect(await preview(engine, forwarding('filter, attributes, batch'))).toEqual({
    'traces/in': effects,
    'traces/out': effects,
    'traces/apart': [3],
  });
});

test('moving a processor across a connector makes no difference at the end', async () => {
  const engine = await running(forwarding('filter'));
  expect((await preview(engine, forwarding('', 'filter')))['traces/out']).toEqual([3]);
});

test('a switch is tried on its own pipeline, and followed into those that it feeds', async () => {
  const engine = await running(forwarding('filter, attributes', 'filter'));
  expect(await preview(engine, { pipeline: 'traces/in', processor: 'filter', enabled: false })).toEqual({
    'traces/in': [3, 'restored | ping | filter: name == "ping"'],
    'traces/out': [3],
  });
});

test('a random value from an unchanged pipeline is no change in the next', async () => {
  const engine = await running(forwarding('transform'));
  expect((await preview(engine, forwarding('transform', 'batch')))['traces/out']).toEqual([3]);
});

const routing = (tenant: string, exporter = 'nop: {}') => `${OTLP}
connectors:
  routing:
    default_pipelines: [traces/rest]
    table: [{condition: 'span.attributes["tenant"] == "${tenant}"', pipelines: [traces/tenant]}]
exporters: {viewer: , ${exporter}}
service:
  pipelines:
    traces/in: {receivers: [otlp], exporters: [routing]}
    traces/tenant: {receivers: [routing], exporters: [viewer, ${exporter.split(':')[0]}]}
    traces/rest: {receivers: [routing], exporters: [viewer]}`;

test('an edit of a routing table shows what each pipeline gains and loses', async () => {
  const engine = await running(routing('globex'));
  expect(await preview(engine, routing('acme'))).toEqual({
    'traces/in': [3],
    'traces/tenant': [
      3,
      'gained | pay | routing: sends it to traces/rest today',
      'gained | ping | routing: sends it to traces/rest today',
      'lost | browse | routing: would send it to traces/rest',
    ],
    'traces/rest': [
      3,
      'gained | browse | routing: sends it to traces/tenant today',
      'lost | pay | routing: would send it to traces/tenant',
      'lost | ping | routing: would send it to traces/tenant',
    ],
  });
});

test('a preview sends, writes, stores and counts nothing', async () => {
  const [engine, backend] = [await running(routing('globex')), await httpBackend()];
  const path = join(engine.dataDir, 'out.json');
  const state = async () => [await engine.get('/api/pipelines'), (await engine.status()).counts];
  const before = await state();
  for (const exporter of [`otlphttp: {endpoint: '${backend.origin}'}`, `file: {path: '${path}'}`]) {
    expect((await preview(engine, routing('acme', exporter)))['traces/tenant']).toHaveLength(4);
  }
  expect(await state()).toEqual(before);
  expect(existsSync(path)).toBe(false);
  await engine.stop();
  expect(backend.requests).toEqual([]);
});

test('a change to one of two copies that meet again is seen', async () => {
  const config = (second: string) => `${OTLP}
processors: {${PINGS}, ${MASK}}
connectors: {forward: }
exporters: {viewer: }
service:
  pipelines:
    traces/a: {receivers: [otlp], exporters: [forward]}
    traces/b: {receivers: [otlp], processors: [${second}], exporters: [forward]}
    traces/out: {receivers: [forward], exporters: [viewer]}`;
  expect((await preview(await running(config('')), config('filter, attributes')))['traces/out']).toEqual([
    3,
    'changed | pay | attributes["card"] "4111" > "***"',
    'dropped | ping | filter: name == "ping"',
  ]);
});

test("a receiver template's processors are followed into the pipeline that lists it", async () => {
  const config = (quiet: boolean) => `
templates:
  receivers:
    team: |
      ${OTLP}
      {{ if .quiet }}processors: {${PINGS}}{{ end }}
receivers: {template/team: {quiet: ${quiet}}}
exporters: {viewer: }
service: {pipelines: {traces: {receivers: [template/team], exporters: [viewer]}}}`;
  const dropped = [3, 'dropped | ping | filter/team: name == "ping"'];
  expect((await preview(await running(config(false)), config(true))).traces).toEqual(dropped);

  const plain = `${OTLP}\nexporters: {viewer: }\nservice: {pipelines: {traces: {receivers: [otlp], exporters: [viewer]}}}`;
  expect((await preview(await running(plain), config(true))).traces).toEqual(dropped);
});

const deriving = (connector: string, processors = '') => `${OTLP}
processors: {${PINGS}}
connectors: {${connector}: }
exporters: {viewer: }
service:
  pipelines:
    traces: {receivers: [otlp], processors: [${processors}], exporters: [${connector}]}
    metrics: {receivers: [${connector}], exporters: [viewer]}`;

test('counted spans are compared as totals', async () => {
  const engine = await running(deriving('count'));
  await engine.send(traffic());
  expect((await preview(engine, deriving('count', 'filter'))).metrics).toEqual([
    1,
    'changed | trace.span.count | value 6 > 4',
  ]);
});

test('span metrics are compared by series, whenever they were made', async () => {
  const engine = await running(deriving('spanmetrics'));
  expect((await preview(engine, deriving('spanmetrics', 'filter'))).metrics).toEqual([
    6,
    'lost | traces.span.metrics.calls',
    'lost | traces.span.metrics.duration',
  ]);
});

test('what a processor would refuse is dropped, with the error', async () => {
  const failing = forwarding('transform').replace(
    `['set(span.name, UUID())']`,
    `['set(span.name, 1 + span.name)'], error_mode: propagate`,
  );
  const [total, ...lines] = (await preview(await running(forwarding('')), failing))['traces/out'];
  expect([total, lines]).toEqual([3, Array(3).fill(expect.stringMatching(/^dropped .*refused: .*1 \+ span.name/))]);
});

test('a connector that is added to an otherwise unchanged pipeline is followed', async () => {
  const unwired = deriving('count')
    .replace('exporters: [count]', 'exporters: [viewer]')
    .replace('receivers: [count]', 'receivers: [otlp]');
  expect(await preview(await running(unwired), deriving('count'))).toEqual({
    traces: [3],
    metrics: [1, 'gained | trace.span.count'],
  });
});
