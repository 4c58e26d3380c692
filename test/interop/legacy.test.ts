import { afterAll, beforeAll, expect, test } from 'vitest';
import { toAttributes } from '../../electron/otlp/attributes';
import { forEachItem, groupsOf } from '../../electron/otlp/batch';
import { startProduct } from '../support/product';
import { attributesOf } from '../support/telemetry';
import { cleanEnv, pythonIn, run } from './programs';

const CONFIG = `
receivers:
  jaeger: { protocols: { grpc: { endpoint: '127.0.0.1:0' } } }
  carbon/tcp: { endpoint: '127.0.0.1:0' }
  carbon/udp: { endpoint: '127.0.0.1:0', transport: udp }
exporters: { viewer: {} }
service:
  pipelines:
    traces: { receivers: [jaeger], exporters: [viewer] }
    metrics: { receivers: [carbon/tcp, carbon/udp], exporters: [viewer] }`;

const START = 1_700_000_000_001_953_125n;
const SECOND = 1_000_000_000n;

let commandFor, product;
beforeAll(async () => {
  commandFor = await pythonIn('legacy');
  product = await startProduct({ args: ['--config', `yaml:${CONFIG}`] });
});
afterAll(() => product?.stop());

const portOf = async (receiver) =>
  (await product.status()).endpoints.find(({ component }) => component === receiver).port;
const send = (script, ...args) => run([...commandFor(script), ...args], { env: cleanEnv, timeout: 120_000 });

async function storedByName() {
  const stored = {};
  for (const batch of await product.exported()) {
    forEachItem(groupsOf(batch), (item: any, resource, scope) => (stored[item.name] = { ...item, resource, scope }));
  }
  return stored as Record<string, any>;
}

test("the Python SDK's Jaeger exporter has its spans stored, with every value exact", async () => {
  const { stdout, stderr } = await send('jaeger_grpc.py', `127.0.0.1:${await portOf('jaeger')}`);
  expect(stderr).not.toContain('Failed to export');
  const traceId = stdout.trim();
  const { checkout: root, 'charge card': child } = await storedByName();
  expect(root).toMatchObject({
    traceId,
    parentSpanId: '',
    kind: 2,
    statusCode: 0,
    startTime: START,
    endTime: START + 2n * SECOND,
    resource: { attributes: toAttributes({ 'service.name': 'legacy-shop' }) },
    scope: { name: 'interop', version: '1.2' },
  });
  // This exporter copies the resource onto each span, and gives an event's name as the field `message`.
  expect(attributesOf(root)).toEqual({
    'order.note': 'größe ✓',
    'order.id': 9007199254740993n,
    'order.total': 42,
    'order.gift': true,
    'service.name': 'legacy-shop',
  });
  expect(child).toMatchObject({
    traceId,
    parentSpanId: root.spanId,
    kind: 3,
    statusCode: 2,
    statusMessage: 'card declined',
    links: [{ traceId, spanId: root.spanId }],
    events: [{ time: START + SECOND, attributes: toAttributes({ attempt: 2n, message: 'retry' }) }],
  });
});

test.each(['tcp', 'udp'])('graphyte has its readings stored, over %s', async (protocol) => {
  await send('graphite.py', String(await portOf(`carbon/${protocol}`)), protocol);
  const gauge = (value, seconds: bigint, tags = {}) => ({
    data: { type: 'gauge', points: [{ value, time: seconds * SECOND, attributes: toAttributes(tags) }] },
  });
  await expect.poll(storedByName, { timeout: 45_000 }).toMatchObject({
    [`${protocol}.orders`]: gauge(9007199254740993n, 1_700_000_000n, { dc: 'eu', shop: 'größe' }),
    [`${protocol}.queue.fill`]: gauge(0.25, 1_700_000_001n),
    [`${protocol}.drift`]: gauge(-1e-7, 1_700_000_002n),
  });
});
