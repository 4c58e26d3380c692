import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { grpcBackend } from '../../../support/backends';
import { configWith } from '../../../support/collector';
import { id, PostSpans } from '../../../support/legacy-schemas';
import { batch, span, spanId, START, traceId } from '../../../support/telemetry';
import { event, ids, link, together } from './inputs';
import { deliver, QUICK_RETRY } from './support';

test('posts a batch for each resource, and repeats only the one that failed', async () => {
  const { endpoint, requests } = await grpcBackend(
    (index) => (index === 1 ? { code: status.UNAVAILABLE } : Buffer.alloc(0)),
    '127.0.0.1',
    ['/jaeger.api_v2.CollectorService/PostSpans'],
  );
  const paid = span({
    ...ids(2),
    parentSpanId: spanId(1),
    name: 'pay',
    kind: 3,
    startTime: START + 7n,
    endTime: START + 1_000_000_009n,
    statusCode: 2,
    attrs: { rows: 3n, share: 0.5, raw: new Uint8Array([1]), list: ['a'] },
    events: [event('retry')],
    links: [link(9)],
  });
  const input = together(
    batch('traces', [paid], { 'service.name': 'cart', 'host.name': 'box' }),
    batch('traces', [span()], { 'service.name': 'mail' }),
  );
  await deliver('jaeger', { endpoint, tls: { insecure: true }, ...QUICK_RETRY }, [input]);

  const batches = requests.map(({ body }) => PostSpans.toObject(PostSpans.decode(body), { longs: Number }).batch);
  expect(batches.map(({ process }) => process.serviceName)).toEqual(['cart', 'mail', 'mail']);
  expect(batches[0].process.tags).toEqual([{ key: 'host.name', text: 'box' }]);
  expect(batches[0].spans).toMatchObject([
    {
      traceId: id(traceId(2)),
      spanId: id(spanId(2)),
      name: 'pay',
      references: [{ spanId: id(spanId(1)) }, { traceId: id(traceId(9)), type: 1 }],
      start: { seconds: 1_700_000_000, nanos: 7 },
      duration: { seconds: 1, nanos: 2 },
      tags: expect.arrayContaining([
        { key: 'rows', type: 2, int: 3 },
        { key: 'share', type: 3, float: 0.5 },
        { key: 'raw', type: 4, raw: id('01') },
        { key: 'list', text: '["a"]' },
        { key: 'span.kind', text: 'client' },
        { key: 'error', type: 1, flag: true },
      ]),
      logs: [{ timestamp: { nanos: 500_000 }, fields: [{ key: 'event', text: 'retry' }] }],
    },
  ]);
});

test('a warning names its successor', async () => {
  const { warnings } = await configWith(`
exporters: {jaeger: {endpoint: 'localhost:14250', tls: {insecure: true}}}
service: {pipelines: {traces: {exporters: [jaeger]}}}`);
  expect(JSON.stringify(warnings)).toContain(
    String.raw`retired; send OTLP to the same backend with otlp/jaeger: {endpoint: \"localhost:4317\", tls: {insecure: true}}`,
  );
});
