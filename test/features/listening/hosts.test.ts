import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { composeLines, enginesFor } from '../../../electron/features/listening/analysis/compose';
import { testEngine } from '../../support/engine';
import { traces } from '../../support/otlp-json';
import { startProduct } from '../../support/product';

const post = (host: string, port: number, trace: number) =>
  fetch(`http://${host}:${port}/v1/traces`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(traces([{ name: host, trace }])),
  });

// macOS has no 127.0.0.2.
test.skipIf(process.platform === 'darwin')('--host repeats, and may name an address twice', async () => {
  const hosts = ['127.0.0.1', '127.0.0.2', 'localhost'];
  const product = await startProduct({ args: hosts.flatMap((host) => ['--host', host]) });
  onTestFinished(async () => void (await product.stop()));
  const { httpPort } = product;
  expect(product.output.stdout).toContain(hosts.map((host) => `${host}:${httpPort}`).join(', '));
  for (const [index, host] of hosts.entries()) expect((await post(host, httpPort, index + 1)).status).toBe(200);

  const { port } = await product.call('PUT', '/api/endpoints/otlp/http', { port: 0 });
  expect((await post('127.0.0.2', port, 9)).status).toBe(200);
  expect((await product.status()).counts.spans).toBe(4);
});

test('a later --host that is no host is named, and a rehearsal keeps every one on loopback', async () => {
  await expect(testEngine({ host: ['localhost', 'a/b'] })).rejects.toThrow('not "a/b"');
  const engine = await testEngine({ host: ['127.0.0.1', '0.0.0.0'], rehearse: true });
  expect((await engine.status()).endpoints[0]).toMatchObject({ host: '127.0.0.1', otherHosts: ['localhost'] });
});

test.each([
  ['linux', ['docker0', 'podman0'], 'host.docker.internal', ['host.docker.internal:host-gateway']],
  ['linux', ['podman1'], 'host.containers.internal', undefined],
  ['darwin', [], 'host.docker.internal', undefined],
  ['win32', [], 'host.docker.internal', undefined],
])('on %s with the bridges %j, Compose sends to %s', (platform, names, host, extraHosts) => {
  const [likeliest] = enginesFor(
    platform,
    names.map((name) => ({ name })),
  );
  const { services } = parse(composeLines(likeliest, { protocol: 'grpc', port: 14317, tls: false }));
  expect(services['my-service']).toEqual({
    environment: {
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://${host}:14317`,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc',
      OTEL_SERVICE_NAME: 'my-service',
    },
    extra_hosts: extraHosts,
  });
});
