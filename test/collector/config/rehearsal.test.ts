import { once } from 'node:events';
import { readdir } from 'node:fs/promises';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder, testEngine } from '../../support/engine';
import { span, traces } from '../../support/telemetry';
import { errorsOf, load } from './support';

const rehearse = { rehearse: true };
const listed = ({ substitutions }) => substitutions.map(({ kind, component }) => `${kind} ${component}`);

test('nothing is sent, fetched or written, and every stand-in counts and is marked', async () => {
  let connections = 0;
  const outside = createServer((socket) => (connections++, socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void outside.close());
  await once(outside, 'listening');
  const url = `http://127.0.0.1:${(outside.address() as any).port}`;
  const folder = await tempFolder();
  const engine = await testEngine({
    rehearse: true,
    yaml: `
receivers:
  otlp::protocols::http: {tls: {cert_file: /missing.crt}, auth: {authenticator: oidc}}
  filelog: {include: [a.log]}
processors: {geoip: {token: '\${${url}/token}'}}
connectors: {failover: , exceptions: }
exporters:
  otlphttp: {endpoint: '${url}'}
  file: {path: '${folder}/out.json'}
  awsxray:
extensions: {oidc: , file_storage: {directory: '${folder}'}}
service:
  extensions: [oidc, file_storage]
  telemetry::logs::output_paths: ['${folder}/own.log']
  pipelines:
    traces/out: {receivers: [failover], exporters: [otlphttp, file, awsxray]}
    traces: {receivers: [otlp, filelog], processors: [geoip], exporters: [failover, exceptions]}
    metrics: {receivers: [exceptions], exporters: [awsxray]}`,
  });
  await engine.send(traces([span(), span()]));

  const { pipelines } = await engine.get('/api/pipelines');
  const nodes = pipelines.flatMap(({ receivers, processors, exporters }) => [
    ...receivers,
    ...processors,
    ...exporters,
  ]);
  expect(nodes.filter(({ substitution }) => !substitution).map(({ id }) => id)).toEqual(['viewer', 'viewer']);
  const sent = pipelines.find(({ id }) => id === 'traces/out').exporters.map(({ id, sent }) => `${id} ${sent}`);
  expect(sent).toEqual(['otlphttp 2', 'file 2', 'awsxray 2', 'viewer 2']);
  expect((await engine.status()).counts).toMatchObject({ spans: 2, metricPoints: 0 });
  await engine.stop();
  expect([connections, await readdir(folder)]).toEqual([0, []]);
});

test.each([
  ['0.0.0.0:9', {}, { host: 'localhost', port: 9 }],
  [':9', {}, { host: 'localhost', port: 9 }],
  ['127.0.0.1.example:9', {}, { host: 'localhost', port: 9 }],
  ['[::1]:9', {}, { host: '::1', port: 9 }],
  ['${NOT_SET}:9', {}, { host: 'localhost', port: 9 }],
  ['${NOT_SET}:${NOT_SET}', {}, { host: 'localhost', port: 4317 }],
  ['${NOT_SET}', { grpcPort: 8 }, { host: 'localhost', port: 8 }],
  ['localhost:9', { host: '0.0.0.0' }, { host: 'localhost', port: 9 }],
  ['0.0.0.0:9', { host: '127.0.0.2' }, { host: '127.0.0.2', port: 9 }],
])('the endpoint %s with %o stays on loopback', async (endpoint, flags, expected) => {
  const { pipelines } = await load(`receivers::otlp::protocols::grpc::endpoint: "${endpoint}"`, {
    ...rehearse,
    ...flags,
  });
  expect(pipelines[0].receivers[0].config.protocols.grpc.endpoint).toEqual(expected);
});

test('receivers that shared a port on different hosts get one each', async () => {
  const yaml =
    'receivers::otlp/2::protocols::grpc::endpoint: 192.0.2.1:4317\nservice::pipelines::traces::receivers: [otlp, otlp/2]';
  const { pipelines } = await load(yaml, rehearse);
  expect(pipelines[0].receivers.map(({ config }) => config.protocols.grpc.endpoint.port)).toEqual([4317, 0]);
});

test('an unresolved reference stays as text, yields to a default, or has its component bypassed', async () => {
  const config = await load(
    `
processors:
  batch: {send_batch_size: "\${N}", timeout: "\${file:/missing/timeout}"}
  resource: {attributes: [{action: upsert, key: k, value: "\${vault:v}"}]}
  memory_limiter: {check_interval: 1s, limit_mib: "\${N}"}
  filter: \${file:/missing/filter}
service::pipelines::traces: {processors: [batch, resource, memory_limiter, filter], exporters: ["\${N}"]}`,
    rehearse,
  );
  const [batch, resource, limiter, filter] = config.pipelines[0].processors;
  expect(batch.config).toMatchObject({ send_batch_size: 8192, timeout: 200, metadata_keys: ['a'] });
  expect(batch.substitution).toContain('Runs without send_batch_size');
  expect([resource.substitution, config.effective.processors.resource.attributes[0].value]).toEqual([
    undefined,
    '${vault:v}',
  ]);
  for (const { substitution } of [limiter, filter]) expect(substitution).toMatch(/^Bypassed/);
  expect(listed(config)).toEqual(expect.arrayContaining(['config ${N}', 'config ${vault:v}', 'exporter ${N}']));
  expect(config.files).toContain('/missing/timeout');
});

test('a profiles pipeline is left out, and a connector that it fed stays valid', async () => {
  const yaml = `connectors::count:
service::pipelines: {profiles: {receivers: [otlp], exporters: [count]}, metrics: {receivers: [count], exporters: [nop]}}`;
  expect(listed(await load(yaml, rehearse))).toEqual(['config service::pipelines::profiles']);
});

test('real mistakes are still errors, and those in a replaced component are warnings', async () => {
  expect(
    await errorsOf(load('processors::batch::timeot: ${N}\nservice::pipelines::traces::exporters: [gone]', rehearse)),
  ).toEqual([
    'processors::batch::timeot: unknown key (did you mean "timeout"?)',
    'service::pipelines::traces::exporters::0: "gone" is not declared under exporters',
  ]);
  const { warnings } = await load('exporters::file: {path: a, apend: true}', rehearse);
  expect(warnings).toMatchObject([
    { path: ['exporters', 'file', 'apend'], message: expect.stringContaining('outside a rehearsal') },
  ]);
});
