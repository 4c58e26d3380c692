import { expect, test } from 'vitest';
import { readZipkinSpan } from '../../electron/formats/zipkin/read';
import { pairSharedSpans } from '../../electron/formats/zipkin/shared-spans';
import { toZipkinSpans } from '../../electron/formats/zipkin/write';
import { toAttributes } from '../../electron/otlp/attributes';
import { span, spanId, traceId, traces } from '../support/telemetry';

const read = (fields: object) => readZipkinSpan({ traceId: 'A', id: '1', ...fields });
const on = (serviceName: string, fields: object) => read({ localEndpoint: { serviceName }, ...fields });

test('fields, endpoints and tags find their places', () => {
  const { span, resource, scope } = read({
    parentId: '2',
    kind: 'CLIENT',
    timestamp: 1700000000000001,
    duration: 5,
    localEndpoint: { serviceName: 'cart', ipv4: '10.0.0.1' },
    remoteEndpoint: { serviceName: 'db', port: 5432 },
    tags: { code: '007', 'host.name': 'box', 'otel.scope.name': 'pg', 'otel.dropped_events_count': '3' },
    annotations: ['ws', 'retry|{"n":2}|1', '"miss":{"key":"a"}', 'a|{b}|1'].map((value) => ({ timestamp: 7, value })),
  });
  expect(span).toMatchObject({
    traceId: traceId(10),
    parentSpanId: spanId(2),
    kind: 3,
    startTime: 1700000000000001000n,
    endTime: 1700000000000006000n,
    droppedEventsCount: 3,
    attributes: toAttributes({
      code: '007',
      'service.peer.name': 'db',
      'peer.service': 'db',
      'network.local.address': '10.0.0.1',
      'net.host.ip': '10.0.0.1',
      'net.peer.port': 5432n,
    }),
    events: [
      { name: 'ws', time: 7000n },
      { name: 'retry', attributes: toAttributes({ n: 2n }), droppedAttributesCount: 1 },
      { name: 'miss', attributes: toAttributes({ key: 'a' }) },
      { name: 'a|{b}|1' },
    ],
  });
  expect(resource).toEqual(toAttributes({ 'host.name': 'box', 'service.name': 'cart' }));
  expect(scope.name).toBe('pg');
});

test.each([
  [{ error: '' }, 2, ''],
  [{ error: 'true' }, 2, ''],
  [{ error: 'timed out' }, 2, 'timed out'],
  [{ error: 'false' }, 0, ''],
  [{ 'otel.status_code': 'OK' }, 1, ''],
  [{ 'otel.status_code': 'STATUS_CODE_ERROR', 'otel.status_description': 'no' }, 2, 'no'],
])('the status of %j', (tags, statusCode, statusMessage) => {
  expect(read({ tags }).span).toMatchObject({ statusCode, statusMessage });
});

test.each([
  [{ id: 'xyz' }, /id: expected up to 16 hex digits/],
  [{ timestamp: '1700000000000000000' }, /not a time in microseconds/],
  [{ binaryAnnotations: [] }, /Zipkin v1/],
])('%j is refused', (fields, message) => expect(() => read(fields)).toThrow(message));

test('a shared span becomes a client and a server, each with its own children', () => {
  const spans = [
    on('back', { id: '3', parentId: '2' }),
    on('back', { id: '2', parentId: '1', kind: 'SERVER', shared: true }),
    on('front', { id: '2', parentId: '1', kind: 'CLIENT' }),
    on('front', { id: '4', parentId: '2' }),
    on('edge', { id: '5', kind: 'SERVER', shared: true }),
  ];
  pairSharedSpans(spans);
  const [work, server, client, lookup, alone] = spans.map(({ span }) => span);
  expect(new Set(spans.map(({ span }) => span.spanId)).size).toBe(5);
  expect(client).toMatchObject({ spanId: spanId(2), parentSpanId: spanId(1) });
  expect(server!.parentSpanId).toBe(spanId(2));
  expect(work!.parentSpanId).toBe(server!.spanId);
  expect(lookup!.parentSpanId).toBe(spanId(2));
  expect(alone).toMatchObject({ spanId: spanId(5), parentSpanId: '' });
});

test('links are read from the tags that a Collector writes, in their order', () => {
  const link = (id: number, rest: string) => `${traceId(7)}|${spanId(id)}|${rest}`;
  const broken = link(3, '|{no}|0');
  const tags = {
    'otlp.link.10': link(2, '|{}|0'),
    'otlp.link.2': link(1, 'a=b|{"why":"x|y"}|4'),
    'otlp.link.3': broken,
  };
  const { links, attributes } = read({ tags }).span;
  expect(links).toMatchObject([
    {
      traceId: traceId(7),
      spanId: spanId(1),
      traceState: 'a=b',
      attributes: toAttributes({ why: 'x|y' }),
      droppedAttributesCount: 4,
    },
    { spanId: spanId(2), attributes: [] },
  ]);
  expect(attributes).toEqual(toAttributes({ 'otlp.link.3': broken }));
});

test('an attribute that stood in for the service name gets its own key back', () => {
  const { resources } = traces([span()]) as any;
  resources[0].resource.attributes = toAttributes({ 'faas.name': 'resize' });
  const [written] = JSON.parse(JSON.stringify(toZipkinSpans(resources, '')));
  expect(written).toMatchObject({
    localEndpoint: { serviceName: 'resize' },
    tags: { 'otlp.service.name.source': 'faas.name' },
  });
  expect(readZipkinSpan(written)).toMatchObject({
    resource: toAttributes({ 'faas.name': 'resize' }),
    span: { attributes: [] },
  });
  expect(on('OTLPResourceNoServiceName', {}).resource).toEqual([]);
});
