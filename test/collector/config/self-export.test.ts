import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { ownAddresses } from '../../../electron/collector/component/endpoints/addresses';
import { loadConfig } from '../../../electron/collector/config/load';
import { testEngine } from '../../support/engine';
import { errorsOf, fileWith, problemsOf } from './support';

const otlpOn = (endpoint?: string) => ({ otlp: { protocols: { grpc: { endpoint } } } });

const configOf = (receivers: object, exporters: object, signal = 'traces') =>
  stringify({
    receivers,
    exporters,
    service: { pipelines: { [signal]: { receivers: Object.keys(receivers), exporters: Object.keys(exporters) } } },
  });

/** Only checks the config: nothing listens, and nothing is sent. */
const check = (yaml: string, request = {}) => errorsOf(loadConfig({ config: [`yaml:${yaml}`], ...request }));
const refused = (path: string) => [expect.stringMatching(new RegExp(`${path}: .* is Spanlight's own receiver`))];

const outward = ownAddresses().find((ip) => ip.includes('.') && !ip.startsWith('127.')) ?? '127.0.0.1';

test.each([
  [undefined, 'localhost:4317'],
  [undefined, 'LocalHost.:4317'],
  [undefined, 'jaeger.localhost:4317'],
  [undefined, '127.0.0.1:4317'],
  [undefined, '127.1:4317'],
  [undefined, '[::1]:4317'],
  [undefined, '[0:0:0:0:0:0:0:1]:4317'],
  [undefined, '[::ffff:127.0.0.1]:4317'],
  [undefined, '0.0.0.0:4317'],
  [undefined, '[::]:4317'],
  [undefined, 'dns:///localhost:4317'],
  [undefined, 'https://localhost:4317/'],
  ['127.0.0.1:9', 'localhost:9'],
  ['0.0.0.0:9', '127.0.0.2:9'],
  ['0.0.0.0:9', `${outward}:9`],
  [':9', '[::1]:9'],
  ['[::]:9', `${hostname()}:9`],
  ['172.17.0.1:9', '172.17.0.1:9'],
])('with a receiver on %s, an exporter to %s is refused', async (listened, endpoint) => {
  expect(await check(configOf(otlpOn(listened), { otlp: { endpoint } }))).toEqual(refused('otlp::endpoint'));
});

test.each([
  [undefined, 'localhost:14317'],
  [undefined, 'jaeger.example:4317'],
  [undefined, '127.0.0.2:4317'],
  ['127.0.0.1:9', '[::1]:9'],
  ['0.0.0.0:9', '[::1]:9'],
  ['0.0.0.0:9', '203.0.113.7:9'],
  ['0.0.0.0:9', 'unix:///localhost:9'],
])('with a receiver on %s, an exporter to %s is not', async (listened, endpoint) => {
  expect(await check(configOf(otlpOn(listened), { otlp: { endpoint } }))).toEqual([]);
});

test('default ports, each kind of exporter and the flags count', async () => {
  const toHttp = (section: object, listened?: string) => configOf(otlpOn(listened), { otlphttp: section });
  expect(await check(toHttp({ endpoint: 'http://localhost' }, 'localhost:80'))).toEqual(refused('endpoint'));
  expect(await check(toHttp({ endpoint: 'https://u:p@[::1]/otlp' }, ':443'))).toEqual(refused('endpoint'));
  expect(await check(toHttp({ traces_endpoint: 'http://localhost:4317/t' }))).toEqual(refused('traces_endpoint'));
  expect(await check(toHttp({ endpoint: 'http://localhost:4317', traces_endpoint: 'http://localhost:9' }))).toEqual([]);

  const zipkin = { zipkin: { endpoint: 'http://localhost:9411/api/v2/spans' } };
  expect(await check(configOf({ zipkin: null }, zipkin))).toEqual(refused('zipkin::endpoint'));
  const write = { prometheusremotewrite: { endpoint: 'http://localhost:8125' } };
  expect(await check(configOf({ statsd: { transport: 'tcp' } }, write, 'metrics'))).toEqual(refused('endpoint'));
  expect(await check(configOf({ statsd: null }, write, 'metrics'))).toEqual([]);

  const second = toHttp({ endpoint: 'http://127.0.0.2:9' });
  expect(await check(second, { grpcPort: 9, host: ['localhost', '127.0.0.2'] })).toEqual(refused('endpoint'));
  expect(await check(toHttp({ endpoint: 'http://localhost:4317' }), { grpcPort: 9 })).toEqual([]);
});

test('the error is at the line of the endpoint, and a rehearsal has none', async () => {
  const yaml = configOf(otlpOn(), { otlp: { timeout: '1s', endpoint: 'localhost:4317' } });
  const config = [await fileWith(yaml)];
  const line = yaml.split('\n').findIndex((each) => each.includes('endpoint')) + 1;
  expect(await problemsOf(loadConfig({ config }))).toMatchObject([{ line }]);
  expect(await problemsOf(loadConfig({ config, rehearse: true }))).toEqual([]);
});

test('a chain through a second receiver is a warning, until it closes into a loop', async () => {
  const chain = (last: string) =>
    `yaml:${stringify({
      receivers: { ...otlpOn(), 'otlp/second': otlpOn('localhost:9').otlp },
      exporters: { nop: null, 'otlp/on': { endpoint: 'localhost:9' }, 'otlp/back': { endpoint: 'localhost:4317' } },
      service: {
        pipelines: {
          traces: { receivers: ['otlp'], exporters: ['otlp/on'] },
          'traces/second': { receivers: ['otlp/second'], exporters: [last] },
        },
      },
    })}`;
  expect((await loadConfig({ config: [chain('nop')] })).warnings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining('own receiver "otlp/second"') }),
  );
  expect(await errorsOf(loadConfig({ config: [chain('otlp/back')] }))).toHaveLength(2);
});

test('a running receiver counts with the port that it has, and is not moved under an exporter', async () => {
  const engine = await testEngine({ yaml: configOf(otlpOn(), { nop: null }) });
  const first = engine.grpcPort;
  const toFirst = {
    text: configOf(otlpOn(), { otlphttp: { endpoint: `http://localhost:${first}` } }),
    rehearse: false,
  };
  expect((await engine.call('POST', '/api/config/check', toFirst)).errors).toMatchObject([
    { message: expect.stringContaining('own receiver "otlp"') },
  ]);

  await engine.call('PUT', '/api/endpoints/otlp/grpc', { port: 0 });
  await engine.call('PUT', '/api/config', toFirst);
  const back = await engine.request('PUT', '/api/endpoints/otlp/grpc', { port: first });
  expect([back.status, await back.text()]).toEqual([409, expect.stringContaining('would come back in')]);
});
