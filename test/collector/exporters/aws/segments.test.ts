/** Expected values follow the Collector's translator, and AWS's description of segment documents. */
import { expect, test } from 'vitest';
import { toAttributes } from '../../../../electron/otlp/attributes';
import { newSpanEvent, newSpanLink } from '../../../../electron/otlp/create';
import { span, traces } from '../../../support/telemetry';
import { previewOf } from './support';

const [INTERNAL, SERVER, CLIENT, CONSUMER] = [1, 2, 3, 5];
const TRACE = '5759e988bd862e3fe1be46a994272793';
const PARENT = '53995c3f42cd8ad8';
const event = (name, attrs = {}) => ({ ...newSpanEvent(), name, attributes: toAttributes(attrs) });
const mapped = (fields, resource = {}, config = {}) =>
  previewOf('awsxray', config, traces([span({ traceId: TRACE, spanId: '70de5b6f19ff9a0a', ...fields })], resource));

test('a server span is a segment named for its service', async () => {
  const attrs = {
    'http.request.method': 'GET',
    'url.scheme': 'https',
    'server.address': 'shop.example',
    'server.port': 8443n,
    'url.path': '/cart',
    'url.query': 'id=7',
    'client.address': '10.0.0.7',
    'http.response.status_code': 429n,
    'enduser.id': 'u1',
    'cart-size': 3n,
    order: 9007199254740993n,
    ['__proto__']: 'kept',
  };
  const resource = {
    'service.name': 'shop',
    'service.version': '1.2',
    'cloud.platform': 'aws_ecs',
    'aws.ecs.launchtype': 'fargate',
    'telemetry.sdk.name': 'opentelemetry',
    'telemetry.sdk.language': 'go',
  };
  const links = [{ ...newSpanLink(), traceId: TRACE, spanId: PARENT }];
  const { documents, texts, notes, lost } = await mapped(
    { name: 'GET /cart', kind: SERVER, attrs, links, traceState: 'a=b', events: [event('cache miss')] },
    resource,
    { indexed_attributes: ['cart-size', 'otel.resource.service.name'], aws_log_groups: ['app'] },
  );
  const { metadata, ...rest } = documents[0];
  expect(rest).toEqual({
    name: 'shop',
    id: '70de5b6f19ff9a0a',
    trace_id: '1-5759e988-bd862e3fe1be46a994272793',
    start_time: 1700000000,
    end_time: expect.closeTo(1700000000.001, 6),
    fault: false,
    error: true,
    throttle: true,
    http: {
      request: {
        method: 'GET',
        url: 'https://shop.example:8443/cart?id=7',
        client_ip: '10.0.0.7',
        x_forwarded_for: true,
      },
      response: { status: 429, content_length: 0 },
    },
    user: 'u1',
    origin: 'AWS::ECS::Fargate',
    service: { version: '1.2' },
    aws: {
      ecs: { launch_type: 'fargate' },
      cloudwatch_logs: [{ log_group: 'app' }],
      xray: { sdk: 'opentelemetry for go', auto_instrumentation: false },
    },
    links: [{ trace_id: '1-5759e988-bd862e3fe1be46a994272793', id: PARENT }],
    annotations: { cart_size: 3, 'otel.resource.service.name': 'shop' },
  });
  expect(metadata.default['otel.resource.service.version']).toBe('1.2');
  expect(texts[0]).toContain('"order":9007199254740993,"__proto__":"kept"');
  expect(lost.sort()).toEqual(['events[0] (cache miss)', 'name', 'traceState']);
  expect(notes['renamed attributes["cart-size"]']).toBe('annotations.cart_size');
});

test('a query is a subsegment, which loses its resource', async () => {
  const attrs = {
    'db.system': 'mysql',
    'db.name': 'shop',
    'db.connection_string': 'jdbc:mysql://db.example:3306',
    'db.statement': 'SELECT 1',
    'server.port': 3306n,
  };
  const { documents, lost } = await mapped(
    { name: 'SELECT', kind: CLIENT, parentSpanId: PARENT, attrs },
    { team: 'a' },
  );
  expect(documents[0]).toMatchObject({
    name: 'shop@db.example',
    type: 'subsegment',
    namespace: 'remote',
    parent_id: PARENT,
  });
  expect(documents[0].sql).toEqual({
    connection_string: 'jdbc:mysql://db.example:3306/shop',
    url: 'SELECT',
    sanitized_query: 'SELECT 1',
    database_type: 'mysql',
  });
  expect(documents[0].metadata).toBeUndefined();
  expect(lost).toEqual(['resource.attributes["team"]', 'attributes["server.port"]']);
});

test.each([
  [{ name: 'pay (€) now!' }, { name: 'pay  now' }],
  [{ name: '(((' }, { name: 'span' }],
  [{ name: 'é'.repeat(300) }, { name: 'é'.repeat(200) }],
  [
    { statusCode: 2, statusMessage: 'no' },
    { fault: true, cause: { exceptions: [{ message: 'no' }] } },
  ],
  [{ attrs: { 'http.status_code': 503n } }, { fault: true, error: false }],
  [
    { statusCode: 2, attrs: { 'http.status_code': 404n } },
    { fault: false, error: true },
  ],
  [
    { attrs: { 'aws.xray.annotations': ['a'], a: true, b: 1.5 } },
    { annotations: { a: true }, metadata: { default: { b: 1.5 } } },
  ],
  [{ attrs: { 'aws.xray.metadata.app': '{"a":[1]}' } }, { metadata: { app: { a: [1] } } }],
  [
    {
      kind: CLIENT,
      attrs: {
        'rpc.system': 'aws-api',
        'rpc.service': 'DynamoDB',
        'rpc.method': 'GetItem',
        'aws.dynamodb.table_names': ['t'],
      },
    },
    { name: 'DynamoDB', namespace: 'aws', aws: { operation: 'GetItem', table_name: 't' } },
  ],
  [
    {
      kind: CLIENT,
      attrs: { 'http.method': 'GET', 'net.peer.name': 'api', 'net.peer.port': 80n, 'http.target': '/a?b' },
    },
    { name: 'api', http: { request: { url: 'http://api/a?b' } } },
  ],
])('span %# has its fields', async (fields, expected) => {
  expect((await mapped({ kind: INTERNAL, ...fields })).documents).toMatchObject([expected]);
});

test('indexing everything loses what an annotation can not hold', async () => {
  const { documents, lost } = await mapped({ attrs: { a: 'x', list: ['y'] } }, {}, { index_all_attributes: true });
  expect([documents[0].annotations, documents[0].metadata, lost]).toEqual([
    { a: 'x' },
    undefined,
    ['attributes["list"]'],
  ]);
});

test('a consumer that is a local root becomes a subsegment inside a segment for its service', async () => {
  const attrs = { 'aws.span.kind': 'LOCAL_ROOT', 'aws.local.service': 'worker', 'aws.remote.service': 'queue' };
  const [call, service] = (await mapped({ kind: CONSUMER, parentSpanId: PARENT, attrs })).documents;
  expect(call).toMatchObject({ name: 'queue', type: 'subsegment', namespace: 'remote', parent_id: service.id });
  expect([service.name, service.type, service.parent_id]).toEqual(['worker', undefined, PARENT]);
});

const JAVA = `java.lang.IllegalStateException: bad
\tat java.base/app.Shop.pay(Shop.java:12)
Caused by: java.io.IOException: disk: full
\tat app.Disk.write(Native Method)
\t... 3 more`;
const PYTHON = `Traceback (most recent call last):
  File "disk.py", line 3, in write
    raise OSError("full")
OSError: full

During handling of the above exception, another exception occurred:

Traceback (most recent call last):
  File "main.py", line 9, in <module>
    pay()
  File "shop.py", line 12, in pay
    raise ValueError("bad")
ValueError: bad`;

async function thrown(language: string, stack: string) {
  const events = [
    event('exception', { 'exception.type': 'Top', 'exception.message': 'bad', 'exception.stacktrace': stack }),
  ];
  const { documents, lost } = await mapped({ events }, { 'telemetry.sdk.language': language });
  return { exceptions: documents[0].cause.exceptions, lost };
}

test('stack traces become frames, and causes a chain', async () => {
  const java = (await thrown('java', JAVA)).exceptions;
  expect(java).toMatchObject([
    { type: 'Top', cause: java[1].id, stack: [{ path: 'Shop.java', line: 12, label: 'app.Shop.pay' }] },
    { type: 'java.io.IOException', message: 'disk: full', stack: [{ path: 'Native Method', line: 0 }] },
  ]);
  expect((await thrown('python', PYTHON)).exceptions).toMatchObject([
    { message: 'bad', stack: [{ path: 'shop.py', line: 12, label: 'pay' }, { path: 'main.py' }] },
    { type: 'OSError', message: 'full', stack: [{ path: 'disk.py', line: 3, label: 'write' }] },
  ]);
  expect((await thrown('rust', JAVA)).lost).toEqual(['events[0].attributes["exception.stacktrace"]']);
});
