import { expect, test } from 'vitest';
import { startConnector } from '../../support/components';
import { gauge, point } from '../../support/metric-points';
import { attributesOf, batch, itemsOf, log, span } from '../../support/telemetry';

async function counted(config, input) {
  const { connector, emitted } = await startConnector('count', config);
  await connector.consume(input);
  return itemsOf(...emitted);
}

const totals = (metrics) => metrics.map(({ name, data }) => [name, data.points[0].value]);

test('with no config, every kind of item is counted under its standard name', async () => {
  const event = { time: 7n, name: 'e', attributes: [] };
  const spans = await counted(
    {},
    batch('traces', [span({ startTime: 5n, endTime: 9n, events: [event] }), span({ startTime: 0n, endTime: 0n })]),
  );
  expect(totals(spans)).toEqual([
    ['trace.span.count', 2n],
    ['trace.span.event.count', 1n],
  ]);
  expect(spans[0].data).toMatchObject({ temporality: 1, isMonotonic: true, points: [{ startTime: 5n, time: 9n }] });
  expect(totals(await counted({}, batch('metrics', [gauge('m', [point(), point()])])))).toEqual([
    ['metric.count', 1n],
    ['metric.datapoint.count', 2n],
  ]);
  expect(totals(await counted({}, batch('logs', [log()])))).toEqual([['log.record.count', 1n]]);
});

test('conditions are ORed, and attributes come from the item, its resource or a default', async () => {
  const config = `
    logs:
      loud:
        conditions: ['severity_number >= SEVERITY_NUMBER_ERROR', 'log.body == "!"']
        attributes: [{key: env}, {key: shard, default_value: 0}]
      unmet:
        attributes: [{key: absent}]`;
  const records = [log({ severityNumber: 17 }), log({ body: '!' }), log({ body: '!', attrs: { env: 'own' } })];
  const [loud, ...others] = await counted(config, batch('logs', [...records, log()], { env: 'prod' }));
  expect(loud.data.points.map((each) => [attributesOf(each), each.value])).toEqual([
    [{ env: 'prod', shard: 0n }, 2n],
    [{ env: 'own', shard: 0n }, 1n],
  ]);
  expect(others).toEqual([]);
});

test('metrics can not be counted by attribute', async () => {
  await expect(startConnector('count', 'metrics: {m: {attributes: [{key: a}]}}')).rejects.toThrow('count datapoints');
});
