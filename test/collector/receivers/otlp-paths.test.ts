import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { otlpReceiverConfig } from '../../../electron/collector/receivers/otlp/config';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { testEngine } from '../../support/engine';
import { log, logs, span, traces } from '../../support/telemetry';
import { errorsOf, load } from '../config/support';

// What Go's url.Parse makes of each.
test.each([
  ['spans', '/spans'],
  ['', '/'],
  ['/a:b', '/a:b'],
  ['/spans?key=%#top', '/spans'],
  ['/my%20spans', '/my spans'],
  ['https://ann@[::1]:4318/spans', '/spans'],
  ['//host/spans', '/spans'],
  ['///spans', '///spans'],
  ['localhost:4318/spans', '/'],
])('%j is the path %s', (traces_url_path, path) => {
  expect(otlpReceiverConfig.parse({ protocols: { http: { traces_url_path } } }).protocols.http).toMatchObject({
    traces_url_path: path,
  });
});

test.each([
  ['traces', ':invalid', 'colon'],
  ['metrics', '127.0.0.1:4318/v1/metrics', 'colon'],
  ['logs', '/100%', 'two hex digits'],
  ['logs', '/logs#%zz', 'two hex digits'],
  ['logs', '/logs\n', 'control character'],
  ['traces', 'http://host:port/spans', 'host and port'],
  ['traces', 'http://my host/spans', 'host and port'],
  ['logs', 'v1/traces', 'must differ'],
])('%s_url_path %j is refused', async (signal, path, cause) => {
  const errors = await errorsOf(load(`receivers::otlp::protocols::http::${signal}_url_path: ${JSON.stringify(path)}`));
  expect(errors).toEqual([expect.stringMatching(`${signal}_url_path.*${cause}`)]);
});

test('a path is matched decoded, and one that ends in a slash serves what no longer one does', async () => {
  const pipeline = () => ({ receivers: ['otlp'], exporters: ['viewer'] });
  const engine = await testEngine({
    yaml: stringify({
      receivers: { otlp: { protocols: { http: { traces_url_path: '/in/', logs_url_path: '/in/café?a=1' } } } },
      exporters: { viewer: null },
      service: { pipelines: { traces: pipeline(), logs: pipeline() } },
    }),
  });
  const { port } = (await engine.status()).endpoints.find(({ protocol }: any) => protocol === 'http')!;
  const post = async (path: string, body: Uint8Array) => {
    const headers = { 'content-type': 'application/x-protobuf' };
    return (await fetch(`http://127.0.0.1:${port}${path}`, { method: 'POST', headers, body: Buffer.from(body) }))
      .status;
  };
  expect(await post('/in/caf%C3%A9', encodeProtobuf(logs([log(), log()])))).toBe(200);
  expect(await post('/in/anything', encodeProtobuf(traces([span()])))).toBe(200);
  expect(await post('/v1/traces', encodeProtobuf(traces([span()])))).toBe(404);
  await expect.poll(async () => (await engine.status()).counts).toMatchObject({ spans: 1, logs: 2 });
});
