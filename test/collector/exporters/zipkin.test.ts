import { expect, test } from 'vitest';
import { newSpanEvent } from '../../../electron/otlp/create';
import { httpBackend } from '../../support/backends';
import { startExporter } from '../../support/components';
import { openEngine, testEngine } from '../../support/engine';
import { id, ZipkinSpans } from '../../support/legacy-schemas';
import { eventually } from '../../support/scraping';
import { batch, span } from '../../support/telemetry';

async function exported(format: string, resource) {
  const backend = await httpBackend((_request, index) => ({ status: index === 0 ? 500 : 202 }));
  const config = { endpoint: `${backend.origin}/api/v2/spans`, format, retry_on_failure: { initial_interval: '5ms' } };
  const { exporter } = await startExporter('zipkin', config);
  const attributes = { 'peer.service': 'db', 'network.peer.address': '2001:db8::1', 'net.peer.port': 5432n, rows: 3n };
  const events = [{ ...newSpanEvent(), time: 6000n, name: 'retry', attributes: [{ key: 'n', value: 1n }] }];
  const fields = { name: 'query', kind: 3, startTime: 5000n, endTime: 5001n, statusCode: 2, attrs: attributes, events };
  await exporter.export(
    batch('traces', [span({ traceId: 'a'.repeat(32), spanId: 'b'.repeat(16), ...fields })], resource, { name: 'pg' }),
    'traces',
  );
  await eventually(() => expect(backend.requests).toHaveLength(2));
  return backend.requests[1];
}

const TAGS = { rows: '3', 'otel.library.name': 'pg', 'otel.status_code': 'ERROR', error: 'true' };

test('sends v2 JSON, again after a server error', async () => {
  const { url, body } = await exported('json', { 'service.name': 'cart', 'host.name': 'box' });
  expect(url).toBe('/api/v2/spans');
  expect(JSON.parse(body)).toEqual([
    {
      traceId: 'a'.repeat(32),
      id: 'b'.repeat(16),
      kind: 'CLIENT',
      name: 'query',
      timestamp: 5,
      duration: 1,
      localEndpoint: { serviceName: 'cart' },
      remoteEndpoint: { serviceName: 'db', ipv6: '2001:db8::1', port: 5432 },
      annotations: [{ timestamp: 6, value: 'retry|{"n":1}|0' }],
      tags: { ...TAGS, 'host.name': 'box' },
    },
  ]);
});

test('sends protobuf', async () => {
  const { headers, body } = await exported('proto', {});
  expect(headers['content-type']).toBe('application/x-protobuf');
  expect(ZipkinSpans.toObject(ZipkinSpans.decode(body), { longs: Number, enums: String }).spans).toMatchObject([
    {
      id: id('b'.repeat(16)),
      kind: 'CLIENT',
      timestamp: 5,
      duration: 1,
      localEndpoint: { serviceName: '<missing service name>' },
      remoteEndpoint: { ipv6: id(`20010db8${'0'.repeat(23)}1`), port: 5432 },
      annotations: [{ timestamp: 6 }],
      tags: TAGS,
    },
  ]);
});

test('a retired exporter is an error that shows its equivalent, and a stand-in in a rehearsal', async () => {
  const yaml = `
receivers: {nop: }
exporters: {jaeger_thrift: {endpoint: 'localhost:14250', tls: {insecure: true}}, opencensus/old: }
service: {pipelines: {traces: {receivers: [nop], exporters: [jaeger_thrift, opencensus/old]}}}`;
  const { message } = await openEngine({ yaml }).catch((error) => error);
  expect(message).toContain('otlp/jaeger_thrift: {endpoint: "localhost:4317", tls: {insecure: true}}');
  expect(message).toContain('the opencensus exporter is retired');
  const { pipelines } = await (await testEngine({ yaml, rehearse: true })).get('/api/pipelines');
  expect(JSON.stringify(pipelines)).toContain(
    'Only counts what it is given, since the jaeger_thrift exporter is retired',
  );
});
