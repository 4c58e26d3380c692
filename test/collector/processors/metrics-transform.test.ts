import { expect, test } from 'vitest';
import { newExponentialHistogramPoint, newHistogramPoint } from '../../../electron/otlp/create';
import { processed } from '../../support/components';
import { gauge, metric, point } from '../../support/metric-points';
import { attributesOf, batch, itemsOf } from '../../support/telemetry';

const transformed = (transform: string, metrics) =>
  processed('metricstransform', `transforms: [{${transform}}]`, batch('metrics', metrics, { host: 'h' }));
const at = (value, attributes = {}) => point({ value, attrs: attributes });
const lines = (output) =>
  itemsOf(output).flatMap(({ name, data }) =>
    data.points.map((one) => `${name}{${new URLSearchParams(attributesOf(one))}} ${one.value}`),
  );
const cpu = () => [
  gauge('cpu', [
    at(1n, { core: '0', state: 'user' }),
    at(8n, { core: '1', state: 'user' }),
    at(2n, { core: '0', state: 'idle' }),
  ]),
];
const UPDATE = 'include: cpu, action: update';

test.each([
  ['action: aggregate_labels, label_set: [state], aggregation_type: sum', ['cpu{state=user} 9', 'cpu{state=idle} 2']],
  ...Object.entries({ mean: 3, min: 1, max: 8, median: 2, count: 3 }).map(([type, value]) => [
    `action: aggregate_labels, label_set: [], aggregation_type: ${type}`,
    [`cpu{} ${value}`],
  ]),
  [
    'action: aggregate_label_values, label: state, aggregated_values: [user, idle], new_value: all, aggregation_type: sum',
    ['cpu{core=0&state=all} 3', 'cpu{core=1&state=all} 8'],
  ],
  ['action: delete_label_value, label: core, label_value: "0"', ['cpu{core=1&state=user} 8']],
  [
    'action: update_label, label: core, new_label: c, value_actions: [{value: "1", new_value: one}]',
    ['cpu{state=user&c=0} 1', 'cpu{state=user&c=one} 8', 'cpu{state=idle&c=0} 2'],
  ],
])('%s', async (operation, expected) => {
  expect(lines(await transformed(`${UPDATE}, operations: [{${operation}}]`, cpu()))).toEqual(expected);
});

test('operations run in order', async () => {
  const operations = `[{action: toggle_scalar_data_type}, {action: experimental_scale_value, experimental_scale: 0.5},
    {action: add_label, new_label: unit, new_value: s}]`;
  expect(
    lines(
      await transformed(`${UPDATE}, new_name: half, operations: ${operations}`, [
        gauge('cpu', [at(3n)]),
        gauge('cpus', [at(3n)]),
      ]),
    ),
  ).toEqual(['half{unit=s} 1.5', 'cpus{} 3']);
});

test('insert adds a copy of the matching points, named from the pattern', async () => {
  const transform = `include: ^c(.*), match_type: regexp, experimental_match_labels: {state: ^id}, action: insert, new_name: "g\${1}",
    operations: [{action: experimental_scale_value, experimental_scale: 10}]`;
  expect(lines(await transformed(transform, cpu()))).toEqual([
    ...lines(batch('metrics', cpu())),
    'gpu{core=0&state=idle} 20',
  ]);
});

test('combine turns parts of names into labels, unless the metrics differ in kind', async () => {
  const transform =
    'include: "^req_(?P<method>.*)", match_type: regexp, action: combine, new_name: req, aggregation_type: sum, submatch_case: upper';
  const get = () => gauge('req_get', [at(1n)]);
  expect(lines(await transformed(transform, [get(), gauge('req_put', [at(2n)])]))).toEqual([
    'req{method=GET} 1',
    'req{method=PUT} 2',
  ]);
  expect(lines(await transformed(transform, [get(), { ...gauge('req_ms', [at(2n)]), unit: 'ms' }]))).toEqual([
    'req_get{} 1',
    'req_ms{} 2',
  ]);
});

test('group moves metrics to a resource of their own', async () => {
  const { resources } = await transformed('include: cpu, action: group, group_resource_labels: {kind: cpu}', [
    ...cpu(),
    gauge('mem', [at(1n)]),
  ]);
  expect(
    resources.map(({ resource, scopes }) => [attributesOf(resource), scopes[0].items.map(({ name }) => name)]),
  ).toEqual([
    [{ host: 'h' }, ['mem']],
    [{ host: 'h', kind: 'cpu' }, ['cpu']],
  ]);
});

async function merged(type, points) {
  const output = await transformed(`${UPDATE}, operations: [{action: aggregate_labels}]`, [
    metric('cpu', { type, temporality: 2, points }),
  ]);
  return itemsOf(output)[0].data.points;
}

test('histograms with the same bounds are added up', async () => {
  const histogram = (bound, min, bucketCounts) =>
    point({ count: 3n, sum: 6, min, explicitBounds: [bound], bucketCounts }, newHistogramPoint());
  expect(
    await merged('histogram', [histogram(2, 2, [1n, 2n]), histogram(2, 1, [3n, 0n]), histogram(5, 1, [3n, 0n])]),
  ).toMatchObject([
    { count: 6n, sum: 12, min: 1, bucketCounts: [4n, 2n] },
    { count: 3n, explicitBounds: [5] },
  ]);
});

test('exponential buckets are added by index, at a coarser scale if they lie far apart', async () => {
  const from = (offset) =>
    point({ count: 3n, scale: 20, positive: { offset, bucketCounts: [1n, 2n] } }, newExponentialHistogramPoint());
  expect(await merged('exponentialHistogram', [from(4), from(3)])).toMatchObject([
    { positive: { offset: 3, bucketCounts: [1n, 3n, 2n] } },
  ]);
  const [{ scale, positive }] = await merged('exponentialHistogram', [from(0), from(2 ** 30)]);
  expect([scale, positive.bucketCounts.length, positive.bucketCounts[0], positive.bucketCounts.at(-1)]).toEqual([
    3,
    8193,
    3n,
    3n,
  ]);
});

test.each([
  ['include: cpu, action: insert', 'transforms.0.new_name'],
  ['include: "(", match_type: regexp, action: update', 'not an RE2'],
  [`${UPDATE}, operations: [{action: add_label, new_label: a, new_value: b, labels: c}]`, 'labels: unknown key'],
])('refuses %s', async (transform, message) => {
  await expect(transformed(transform, [])).rejects.toThrow(message);
});
