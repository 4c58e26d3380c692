import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadConfig } from '../../../electron/collector/config/load';
import { maskSecrets } from '../../../electron/collector/config/mask';
import { describeProblem } from '../../../electron/collector/config/problems';
import { errorsOf, load, problemsOf } from './support';

test('all errors come at once, each with its line and path', async () => {
  const text = `extentions:
receivers:
  otlp:
    protocols:
      grpc: {endpont: x}
processors:
  batch: {send_batch_size: many, metadata_keys: [1], timeout: "\${vault:t}"}
  bach:
  tail_sampling: {policies: [{name: a, type: latancy}]}
  resource: {attributes: []}
exporters:
  debug: {verbosity: detaled}
service:
  extensions: [health]
  pipelines:
    logs:
      receivers: [otpl]
      processors:
        - batch
        - batch
        - tail_sampling
      exporters: [debug]
    metric:
`;
  const lines = (await problemsOf(loadConfig({ config: [], text }))).map(describeProblem);
  expect(lines).toEqual([
    'line 1: extentions: unknown key (did you mean "extensions"?)',
    'line 5: receivers::otlp::protocols::grpc::endpont: unknown key (did you mean "endpoint"?)',
    expect.stringMatching(/^line 7: processors::batch::timeout: \$\{vault:t} cannot be resolved: the scheme "vault"/),
    'line 7: processors::batch::send_batch_size: must be a number, not text',
    'line 7: processors::batch::metadata_keys::0: must be text, not 1: put it in quotes',
    'line 8: processors::bach: unknown type "bach" (did you mean "batch"?); --rehearse runs the config without it',
    expect.stringMatching(/^line 9: .*policies::0::type: must be .*, not "latancy" \(did you mean "latency"\?\)$/),
    'line 10: processors::resource::attributes: needs at least one entry',
    expect.stringMatching(/^line 12: exporters::debug::verbosity: must be .*\(did you mean "detailed"\?\)$/),
    'line 14: service::extensions::0: "health" is not declared under extensions',
    'line 17: service::pipelines::logs::receivers::0: "otpl" is not declared under receivers (did you mean "otlp"?)',
    'line 20: service::pipelines::logs::processors::1: "batch" is listed twice',
    'line 21: service::pipelines::logs::processors::2: "tail_sampling" does not handle logs',
    expect.stringMatching(/^line 23: service::pipelines::metric: .*\(did you mean "metrics"\?\)$/),
  ]);
});

test.each([
  ['# nothing', 'it is empty'],
  ['receivers:\n  otlp:\n    protocols:\u00a0{}', 'it holds a no-break space'],
  ['processors::batch::send_batch_size: "5"', 'must be a number, not text: write it without quotes'],
])('the error for %j names the cause', async (text, cause) => {
  expect((await errorsOf(loadConfig({ config: [], text }))).join()).toContain(cause);
});

test('what a component only finds once it knows its signal is an error too', async () => {
  const yaml = `
processors::attributes: {include: {match_type: strict, metric_names: [a]}, actions: [{action: delete, key: a}]}
service::pipelines::traces::processors: [attributes]`;
  expect(await errorsOf(load(yaml))).toEqual([expect.stringMatching(/^processors::attributes: .*metric_names/)]);
});

test('a key cannot reach a prototype or steer the terminal', async () => {
  const problems = await problemsOf(
    load('exporters::nop: {__proto__: {polluted: 1}, "\\e[2J": 1}\nexporters::constructor:'),
  );
  expect(problems.map(describeProblem).join()).toMatch(/\\u001b\[2J: unknown key.*unknown type "constructor"/);
  expect(({} as any).polluted).toBeUndefined();
});

test('pipelines are sorted upstream first, and the viewer joins only those that end in an exporter', async () => {
  const { pipelines } = await load(`
connectors: {forward: , count: }
service::pipelines:
  traces: {receivers: [forward], exporters: [debug, count]}
  metrics: {receivers: [count], exporters: [nop]}
  traces/in: {receivers: [otlp], exporters: [forward]}`);
  const ids = (list) => list.map(({ id }) => id).join();
  expect(
    pipelines.map((each) => [each.id, ids(each.fromConnectors), ids(each.exporters), ids(each.toConnectors)]),
  ).toEqual([
    ['traces/in', '', '', 'forward'],
    ['traces', 'forward', 'debug,viewer', 'count'],
    ['metrics', 'count', 'nop,viewer', ''],
  ]);
});

test.each([
  ['traces: {exporters: [forward]}', '"forward" is wired on one side only: no pipeline lists it under receivers'],
  ['traces: {exporters: [count]}, logs: {receivers: [count], exporters: [nop]}', 'it takes traces to metrics'],
  [
    'traces: {receivers: [forward/b], exporters: [forward]}, traces/2: {receivers: [forward], exporters: [forward/b]}',
    'connectors form a cycle: traces → forward → traces/2 → forward/b → traces',
  ],
])('connectors in %s are refused', async (pipelines, message) => {
  const errors = await errorsOf(
    load(`connectors: {forward: , forward/b: , count: }\nservice::pipelines: {${pipelines}}`),
  );
  expect(errors[0]).toContain(message);
});

test('the port and host flags reach the OTLP receiver that is in use, and turn on no protocol', async () => {
  const yaml =
    'receivers::otlp/in::protocols::http: {endpoint: "${POD}:9"}\nservice::pipelines::traces::receivers: [otlp/in]';
  const { effective } = await load(yaml, { host: '::1', grpcPort: 1 });
  expect(effective.receivers['otlp/in'].protocols).toEqual({ http: { endpoint: '[::1]:9' } });
});

test('secrets are masked, and the names of things are not', () => {
  const config = {
    exporters: {
      'otlp/token': { endpoint: 'https://me:p@ss@host/v1?api_key=SECRET&a=1', headers: { 'X-Tenant': 'SECRET' } },
      listed: { headers: [{ name: 'X-Tenant', value: 'SECRET' }], tls: { key_pem: 'SECRET', key_file: 'a.key' } },
      vendor: { api: { key: 'SECRET' }, token: 12345, token_url: 'https://host/t', connection_string: 'SECRET' },
    },
    extensions: { basicauth: { client_auth: { username: 'me', password: 'SECRET' }, htpasswd: { inline: 'SECRET' } } },
    receivers: { otlp: { cors: { allowed_headers: ['traceparent'] } } },
    processors: {
      redaction: { hmac_key: 'SECRET', allowed_keys: ['id'] },
      attributes: {
        actions: [{ key: 'db.password', value: 'SECRET' }, { key: 'env', value: 'prod' }, { key: 'gone' }],
      },
    },
  };
  const expected = JSON.stringify(config)
    .replace(/SECRET|me:p@ss/g, '[REDACTED]')
    .replace('12345', '"[REDACTED]"');
  expect(maskSecrets(config)).toEqual(JSON.parse(expected));
});

test.each(readdirSync('resources/examples'))(
  'the example %s is valid, with no warning but that of a template',
  async (name) => {
    const { warnings } = await loadConfig({ config: [`resources/examples/${name}`] });
    expect(warnings.filter(({ message }) => !message.endsWith('it has no templates'))).toEqual([]);
  },
);
