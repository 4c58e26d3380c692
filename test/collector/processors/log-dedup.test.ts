import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { toAttributes } from '../../../electron/otlp/attributes';
import { startProcessor } from '../../support/components';
import { attributesOf, itemsOf, log, logs, MS } from '../../support/telemetry';

const NOON = Date.UTC(2026, 0, 5, 12);
beforeEach(() => void vi.useFakeTimers({ now: NOON, toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] }));
afterEach(() => void vi.useRealTimers());

/** What is held once the batches are in. */
async function deduplicated(config, ...batches) {
  const { processor, emitted } = await startProcessor('logdedup', 'logs', config);
  for (const batch of batches) await processor.process(batch);
  await processor.flush();
  return itemsOf(...emitted);
}
const countsOf = (records) => records.map((record) => Number(attributesOf(record).log_count));
const map = (values) => ({ entries: toAttributes(values) });

test("one record leaves at the interval's end, with the count and the times in the zone", async () => {
  const config = { log_count_attribute: 'n', timezone: 'America/St_Johns' };
  const { processor, emitted, explained } = await startProcessor('log_dedup', 'logs', config);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await processor.process(logs([log({ body: 'a', attrs: { x: 1n, y: 2n } })]))).toBeUndefined();
  await vi.advanceTimersByTimeAsync(3000);
  await processor.process(logs([log({ body: 'a', attrs: { y: 2n, x: 1n } })]));
  expect([processor.heldItems(), emitted.length, explained[0][1]]).toEqual([1, 0, expect.stringMatching('duplicate')]);
  await vi.advanceTimersByTimeAsync(6000);
  const [record] = itemsOf(...emitted);
  expect(record).toMatchObject({ body: 'a', time: BigInt(NOON + 10_000) * MS, observedTime: BigInt(NOON + 1000) * MS });
  expect(attributesOf(record)).toEqual({
    x: 1n,
    y: 2n,
    n: 2n,
    first_observed_timestamp: '2026-01-05T08:30:01-03:30',
    last_observed_timestamp: '2026-01-05T08:30:04-03:30',
  });
});

test('the body, severity, attributes, their types, the scope and the resource keep records apart', async () => {
  const different = [
    { body: 'other' },
    { severityNumber: 17 },
    { severityText: 'x' },
    { attrs: { a: 1n } },
    { attrs: { a: 1 } },
  ];
  const first = logs([log(), log({ time: 5n }), ...different.map(log)]);
  const records = await deduplicated(
    {},
    first,
    logs([log()], undefined, { name: 'lib' }),
    logs([log()], { host: 'b' }),
  );
  expect(countsOf(records)).toEqual([2, 1, 1, 1, 1, 1, 1, 1]);
  expect(attributesOf(records[0]).first_observed_timestamp).toBe('2026-01-05T12:00:00Z');
});

test('exclude_fields are removed, at any depth', async () => {
  const record = (n: bigint) =>
    log({ body: map({ at: n, text: 'a' }), attrs: { 'host.name': n, src: map({ ip: n }) } });
  const exclude_fields = ['body.at', 'attributes.host\\.name', 'attributes.src.ip'];
  const [only] = await deduplicated({ exclude_fields }, logs([record(1n), record(2n)]));
  expect(only.body).toEqual(map({ text: 'a' }));
  expect(attributesOf(only)).toMatchObject({ src: map({}), log_count: 2n });
  expect(attributesOf(only)).not.toHaveProperty(['host.name']);
});

test('include_fields alone decide, for the records that have one', async () => {
  const records = [
    log({ body: 'a', attrs: { id: 1n } }),
    log({ body: 'b', attrs: { id: '1' } }),
    log({ body: 'c' }),
    log({ body: 'd' }),
  ];
  expect(countsOf(await deduplicated({ include_fields: ['attributes.id'] }, logs(records)))).toEqual([2, 1, 1]);
});

test('what meets no condition passes at once', async () => {
  const { processor } = await startProcessor('logdedup', 'logs', { conditions: ['log.body == "a"', 'body == "b"'] });
  const passed = await processor.process(logs(['a', 'b', 'c', 'c'].map((body) => log({ body }))));
  expect(itemsOf(passed).map(({ body }) => body)).toEqual(['c', 'c']);
});

test('metadata_keys keep tenants apart, up to the limit', async () => {
  const { processor, emitted } = await startProcessor('logdedup', 'logs', {
    metadata_keys: ['Tenant'],
    metadata_cardinality_limit: 2,
  });
  const from = (tenant: string) =>
    processor.process({ ...logs([log()]), client: { metadata: new Map([['tenant', [tenant]]]) } });
  for (const tenant of ['a', 'b', 'a']) await from(tenant);
  await expect(from('c')).rejects.toThrow('metadata_cardinality_limit');
  await processor.flush();
  expect(emitted.map((batch) => [batch.client.metadata.get('tenant'), countsOf(itemsOf(batch))])).toEqual([
    [['a'], [2]],
    [['b'], [1]],
  ]);
});

test.each([
  { interval: '0s' },
  { log_count_attribute: '' },
  { timezone: 'Nowhere/City' },
  { exclude_fields: ['body'] },
  { include_fields: ['severity'] },
  { include_fields: ['body.a', 'body.a'] },
  { include_fields: ['body.a'], exclude_fields: ['body.b'] },
])('%j is refused', async (config) => {
  await expect(startProcessor('logdedup', 'logs', config)).rejects.toThrow(Object.keys(config)[0]);
});
