import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { listComponents } from '../../../scripts/docs/components';
import { keysOf } from '../../../scripts/docs/schema-keys';
import { openEngine, type TestEngine } from '../../support/engine';
import { log, logs, span, traces } from '../../support/telemetry';
import { cursorIn } from './cursor';

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine({
    yaml: `receivers: {otlp: {protocols: {http: }}}
processors: {attributes: {actions: [{action: delete, key: card}]}}
service: {pipelines: {traces: {receivers: [otlp], processors: [attributes], exporters: [viewer]}, logs: {receivers: [otlp], exporters: [viewer]}}}`,
  });
  const events = [{ name: 'retry', time: 0n, attributes: [{ key: 'attempt', value: 2n }], droppedAttributesCount: 0 }];
  await engine.send(traces([span({ attrs: { 'http.route': '/pay', card: '4111', 'a"$b': 1n }, events })]));
  await engine.send(logs([log({ body: { entries: [{ key: 'user', value: 'ann' }] }, attrs: { thread: 'main' } })]));
});
afterAll(() => engine.stop());

const completions = (marked: string) => engine.call('POST', '/api/config/completions', cursorIn(marked));
const labels = async (marked: string) => (await completions(marked)).offers.map(({ label }) => label);
const offer = async (marked: string, label: string) =>
  (await completions(marked)).offers.find((each) => each.label === label);

const statement = (line: string, key = 'trace_statements') =>
  `processors:\n  transform/a:\n    ${key}:\n      - ${line}\n`;
const DEFINED = `receivers: {otlp/in: , statsd: }
processors:
  batch:
  tail_sampling:
connectors: {count: }
extensions: {file_storage: }
`;

describe.each<[string, [string, string[], string[]][]]>([
  [
    'keys',
    [
      ['‸', ['receivers', 'service'], ['otlp']],
      ['receivers:\n  otlp:\npro‸\nexporters:\n', ['processors'], ['receivers', 'exporters']],
      ['processors:\n  ‸', ['batch', 'transform'], ['otlp']],
      ['processors:\r\n  batch/2:\r\n    ti‸\r\n    send_batch_size: 5\r\n', ['timeout'], ['send_batch_size']],
      ['processors:\n  batch:\n    timeout: 1s\n  ‸\n', ['filter'], ['send_batch_size']],
      ['receivers: {otlp: {protocols: {‸', ['grpc', 'http'], ['protocols']],
      ['receivers: {otlp: {protocols: {http: , grpc: {tls: {ce‸}}}}}', ['cert_file'], ['endpoint']],
      ['exporters:\n  debug: {verbosity: "oops\n  x: [a,\nprocessors:\n  batch:\n    ‸', ['timeout'], []],
      ['processors:\n  attributes:\n    actions:\n    - key: a\n      ‸', ['action', 'value'], ['key', 'actions']],
      [
        'processors:\n  tail_sampling:\n    policies:\n      - ‸\n        type: latency',
        ['latency', 'name'],
        ['status_code'],
      ],
      ['service:\n  telemetry:\n    logs:\n      ‸', ['level'], []],
      ['service:\n  pipelines:\n    ‸', ['traces', 'logs'], []],
      ['service:\n  pipelines:\n    logs/2:\n      ‸', ['receivers', 'exporters'], ['connectors']],
      [statement('con‸'), ['context', 'conditions', 'set'], []],
      [statement('context: span\n        ‸'), ['statements'], ['context', 'set']],
    ],
  ],
  [
    'values',
    [
      ['exporters:\n  debug:\n    verbosity: ‸', ['basic', 'normal', 'detailed'], ['verbosity']],
      ['processors: {filter: {error_mode: "s‸"}}', ['silent', 'propagate'], []],
      ['processors:\n  tail_sampling:\n    policies:\n      - type: and‸', ['latency', 'and'], []],
      [statement('context: ‸', 'log_statements'), ['log', 'resource'], ['span']],
      ['processors:\n  attributes:\n    actions:\n      - key: ‸', ['http.route', 'thread'], ['service.name', 'card']],
      ['processors:\n  resource:\n    attributes:\n      - key: ‸', ['service.name'], ['http.route']],
    ],
  ],
  [
    'ids',
    [
      [`${DEFINED}service:\n  pipelines:\n    traces:\n      receivers: [‸`, ['otlp/in'], ['statsd', 'count', 'batch']],
      [
        `service:\n  pipelines:\n    metrics:\n      receivers: [otlp/in, ‸]\n${DEFINED}`,
        ['statsd', 'count'],
        ['otlp/in'],
      ],
      [`${DEFINED}service:\n  pipelines:\n    logs:\n      processors:\n        - b‸`, ['batch'], ['tail_sampling']],
      [`${DEFINED}service: {extensions: [f‸]}`, ['file_storage'], ['batch']],
      ['connectors:\n  routing:\n    default_pipelines: [‸]\nservice:\n  pipelines:\n    logs/out:', ['logs/out'], []],
    ],
  ],
  [
    'OTTL',
    [
      [statement('‸'), ['set', 'delete_key', 'set_semconv_span_name'], ['Concat', 'span.name', 'scale_metric']],
      [
        statement('set(‸'),
        ['span.name', 'spanevent.name', 'resource.attributes', 'Concat'],
        ['set', 'log.body', 'name'],
      ],
      [statement('set(span.name, "a: b") ‸'), ['where'], ['and', 'span.name']],
      [statement('set(span.name, "x") where span.kind == SP‸'), ['SPAN_KIND_SERVER'], ['SEVERITY_NUMBER_INFO']],
      [statement('set(span.name, "x") where span.name == "y" ‸'), ['and', 'or'], ['where']],
      [statement('|\n        set(span.name,\n          Con‸'), ['Concat'], ['set']],
      [statement('statements:\n          - set(‸)\n        context: resource'), ['attributes'], ['span.name']],
      [statement('conditions: [Is‸]', 'log_statements'), ['IsMatch', 'log.body'], ['set']],
      [
        'processors:\n  filter:\n    metrics:\n      metric:\n        - ‸',
        ['HasAttrOnDatapoint', 'name'],
        ['datapoint.count'],
      ],
      ["processors:\n  filter:\n    logs: {log_record: ['sev‸", ['severity_number'], ['HasAttrOnDatapoint']],
      [
        'processors:\n  tail_sampling:\n    policies:\n    - ottl_condition:\n        span:\n        - ‸',
        ['kind'],
        ['log.body'],
      ],
      ['connectors:\n  routing:\n    table:\n      - statement: ‸', ['route'], ['Concat']],
    ],
  ],
  [
    'the keys of the session',
    [
      [statement('set(span.attributes["‸'), ['http.route'], ['card', 'thread', 'service.name']],
      [statement('set(resource.attributes["‸"], 1)'), ['service.name'], ['http.route']],
      [statement('set(spanevent.attributes["‸'), ['attempt'], ['http.route']],
      [statement('keep_keys(log.attributes, ["a", "‸', 'log_statements'), ['thread'], []],
      [statement('set(log.body["‸', 'log_statements'), ['user'], ['thread']],
    ],
  ],
  [
    'manifests',
    [
      [
        'kind: Namespace\n---\nkind: ConfigMap\ndata:\n  relay: |\n    processors:\n      batch:\n        ‸',
        ['timeout'],
        [],
      ],
      ['kind: OpenTelemetryCollector\nspec:\n  config:\n    processors:\n      ‸\n---\nkind: Service', ['batch'], []],
      [
        'mode: daemonset\nconfig:\n  service:\n    pipelines:\n      logs:\n        processors: [‸]',
        ['memory_limiter'],
        [],
      ],
      ['{\n  "processors": {\n    "batch": {\n      "ti‸"\n    }\n  }\n}', ['timeout'], []],
    ],
  ],
])('%s', (_, cases) => {
  test.each(cases)('%j', async (marked, wanted, unwanted) => {
    const found = await labels(marked);
    expect(found).toEqual(expect.arrayContaining(wanted));
    expect(found.filter((label) => unwanted.includes(label))).toEqual([]);
  });
});

test.each([
  'processors:\n  # ba‸',
  'processors:\n  batch: # ti‸',
  'processors:\n  no_such:\n    ‸',
  'processors:\n  constructor:\n    __proto__:\n      ‸',
  'kind: Deployment\nspec:\n  ‸',
  'kind: ConfigMap\ndata:\n  prometheus.yml: |\n    global:\n    ‸',
  statement('set(span.name, "ht‸'),
  statement('set(span.nope["‸'),
  `a: ${'[{'.repeat(20_000)}‸`,
])('nothing is offered at %#', async (marked) => {
  expect(await labels(marked)).toEqual([]);
});

test('an offer has its default or signature, and is written to suit its surroundings', async () => {
  expect(await offer('processors:\n  batch:\n    ‸', 'timeout')).toMatchObject({
    detail: 'duration · default 200ms',
    insert: 'timeout: ',
  });
  expect((await offer('processors:\n  batch:\n    ti‸: 1s', 'timeout')).insert).toBeUndefined();
  expect(await offer(statement('‸'), 'set')).toMatchObject({ detail: '(target, value)', insert: 'set(', closing: ')' });
  expect((await offer(statement('set(span.attributes["a‸'), 'a"$b')).insert).toBe('a\\"$$b"]');
  const quoted = await completions(statement('"set(span.attributes[\\"http.‸"'));
  expect(quoted).toMatchObject({ typed: 'http.', offers: [{ insert: 'http.route\\"]' }] });
});

test('every key in the reference of every component is offered', async () => {
  for (const { kind, definition } of await listComponents()) {
    const keys = keysOf(definition.config).map(({ name }) => name);
    expect(await labels(`${kind}:\n  ${definition.type}:\n    ‸`)).toEqual(
      expect.arrayContaining(keys.filter((key) => key !== 'NAME')),
    );
  }
});
