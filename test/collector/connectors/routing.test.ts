import { expect, test } from 'vitest';
import { startConnector } from '../../support/components';
import { gauge, point } from '../../support/metric-points';
import { attributesOf, batch, itemsOf, log, span } from '../../support/telemetry';

async function routed(config, input, label = (item) => item.name) {
  const { connector, emitted } = await startConnector('routing', config, ['a', 'b', 'rest']);
  const before = structuredClone(input);
  await connector.consume(input);
  expect(input).toEqual(before);
  const shares = emitted.map((each) => [each.pipelines.join(), itemsOf(each).flatMap(label)]);
  return { emitted, shares: Object.fromEntries(shares) };
}

const spans = (resource = {}) => batch('traces', [span({ name: 'x' }), span({ name: 'y' })], resource);

test('a statement runs on the resource, and its edit goes with the data', async () => {
  const config = `
    default_pipelines: [rest]
    table: [{statement: 'delete_key(attributes, "tenant") where attributes["tenant"] == "acme"', pipelines: [a, b]}]`;
  const { shares, emitted } = await routed(config, spans({ tenant: 'acme' }));
  expect(shares).toEqual({ 'a,b': ['x', 'y'] });
  expect(attributesOf(emitted[0].resources[0].resource)).toEqual({});
  expect((await routed(config, spans({ tenant: 'other' }))).shares).toEqual({ rest: ['x', 'y'] });
});

test.each([
  ['move', { a: ['x'], b: ['y'] }],
  ['copy', { a: ['x'], b: ['x', 'y'] }],
])('action: %s', async (action, expected) => {
  const table = [
    { condition: 'span.name == "x"', action, pipelines: ['a'] },
    { condition: true, pipelines: ['b'] },
  ];
  expect((await routed({ table }, spans())).shares).toEqual(expected);
});

test('logs, metrics and single points are routed in their own contexts', async () => {
  const by = (context, condition) => ({
    default_pipelines: ['rest'],
    table: [{ context, condition, pipelines: ['a'] }],
  });
  const logs = batch('logs', [log({ body: 'p' }), log({ body: 'q' })]);
  expect((await routed(by('log', 'body == "q"'), logs, ({ body }) => body)).shares).toEqual({ a: ['q'], rest: ['p'] });
  const metrics = batch('metrics', [gauge('m', [point({ value: 1n }), point({ value: 2n })]), gauge('n', [point()])]);
  expect((await routed(by('metric', 'name == "n"'), metrics)).shares).toEqual({ a: ['n'], rest: ['m'] });
  const values = ({ data }) => data.points.map(({ value }) => value);
  expect((await routed(by('datapoint', 'value_int == 2'), metrics, values)).shares).toEqual({
    a: [2n],
    rest: [1n, null],
  });
});

test.each([
  ['request', 'request["X-Tenant"] == "acme"', 'a'],
  ['request', 'request["X-Tenant"] != "acme"', 'rest'],
  ['request', 'request["absent"] != "acme"', 'rest'],
  [undefined, 'otelcol.client.metadata["X-Tenant"][0] == "acme"', 'a'],
])('a header in the context %s: %s', async (context, condition, expected) => {
  const input = { ...spans(), client: { address: '', metadata: new Map([['x-tenant', ['acme']]]) } };
  const config = { default_pipelines: ['rest'], table: [{ context, condition, pipelines: ['a'] }] };
  expect(Object.keys((await routed(config, input)).shares)).toEqual([expected]);
});

test('a condition that fails sends to the default pipelines, unless errors propagate', async () => {
  const config = { default_pipelines: ['rest'], table: [{ condition: 'Len(attributes["n"]) > 0', pipelines: ['a'] }] };
  expect((await routed(config, spans({ n: 1n }))).shares).toEqual({ rest: ['x', 'y'] });
  await expect(routed({ ...config, error_mode: 'propagate' }, spans({ n: 1n }))).rejects.toThrow('Len');
});

test.each([
  [{ pipelines: ['a'] }, 'needs a statement or a condition'],
  [{ context: 'request', condition: 'tenant', pipelines: ['a'] }, 'request["X-Tenant"]'],
  [{ condition: true, pipelines: ['typo'] }, '"typo" is not a traces pipeline'],
])('the route %j is refused', async (route, message) => {
  await expect(routed({ table: [route] }, spans())).rejects.toThrow(message);
});
