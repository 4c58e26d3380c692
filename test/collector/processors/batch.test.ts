import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { countItems } from '../../../electron/otlp/batch';
import { RetryableError } from '../../../electron/otlp/errors';
import { startProcessor } from '../../support/components';
import { gauge, point } from '../../support/metric-points';
import { attributesOf, batch, itemsOf, log } from '../../support/telemetry';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const logs = (count: number) =>
  batch(
    'logs',
    Array.from({ length: count }, (_, index) => log({ body: `${index}` })),
  );

test('sends when the size is reached, and the rest after the timeout', async () => {
  const { processor, emitted } = await startProcessor('batch', 'logs', { send_batch_size: 4, send_batch_max_size: 5 });
  await processor.process(logs(3));
  await processor.process(logs(9));
  await vi.advanceTimersByTimeAsync(199);
  expect(emitted.map(countItems)).toEqual([5, 5]);
  await vi.advanceTimersByTimeAsync(1);
  expect(emitted.map(countItems)).toEqual([5, 5, 2]);
});

test.each([{ timeout: 0 }, { send_batch_size: 0 }])('holds nothing with %j', async (config) => {
  const { processor, emitted } = await startProcessor('batch', 'logs', config);
  await processor.process(logs(1));
  await vi.advanceTimersByTimeAsync(0);
  expect(emitted.map(countItems)).toEqual([1]);
});

test('splitting keeps every point once, in order, with its metric and resource', async () => {
  const described = (batches) =>
    batches
      .flatMap(({ resources }) => resources)
      .flatMap((group) =>
        itemsOf({ resources: [group] }).flatMap(({ name, data }) =>
          data.points.map(({ value }) => `${attributesOf(group.resource).r} ${name} ${value}`),
        ),
      );
  const property = fc.asyncProperty(
    fc.array(fc.array(fc.nat(9))),
    fc.integer({ min: 1, max: 7 }),
    async (shape, max) => {
      const { processor, emitted } = await startProcessor('batch', 'metrics', {
        send_batch_size: max,
        send_batch_max_size: max,
      });
      const points = (count) => Array.from({ length: count }, (_, value) => point({ value }));
      const inputs = shape.map((counts, r) =>
        batch(
          'metrics',
          counts.map((count, m) => gauge(`m${m}`, points(count))),
          { r },
        ),
      );
      const expected = described(inputs);
      for (const input of inputs) await processor.process(input);
      await processor.flush();
      expect(described(emitted)).toEqual(expected);
      expect(emitted).toHaveLength(Math.ceil(expected.length / max));
      expect(emitted.every((sent) => countItems(sent) <= max)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('metadata_keys keeps tenants apart, passes on only those keys, and is limited', async () => {
  const { processor, emitted } = await startProcessor('batch', 'logs', {
    metadata_keys: ['Tenant'],
    metadata_cardinality_limit: 2,
  });
  const from = (tenant) => ({
    ...logs(1),
    client: {
      address: '::1',
      metadata: new Map([
        ['tenant', [tenant]],
        ['other', ['x']],
      ]),
    },
  });
  for (const tenant of ['a', 'b', 'a']) await processor.process(from(tenant));
  await expect(processor.process(from('c'))).rejects.toThrow('metadata_cardinality_limit');
  await processor.flush();
  expect(emitted.map((sent) => [countItems(sent), ...sent.client.metadata])).toEqual([
    [2, ['tenant', ['a']]],
    [1, ['tenant', ['b']]],
  ]);
});

test('a refused batch outlasts a flush and is sent again as it was', async () => {
  let refusals = 2;
  const { processor, emitted } = await startProcessor('batch', 'logs', {}, async (sent) => {
    itemsOf(sent)[0].body += '!';
    if (refusals-- > 0) throw new RetryableError('busy');
  });
  await processor.process(logs(1));
  await processor.flush();
  expect(emitted).toEqual([]);
  await vi.advanceTimersByTimeAsync(5000);
  expect(itemsOf(...emitted).map(({ body }) => body)).toEqual(['0!']);
});

test('a full backlog holds the sender back, then refuses it, and loses nothing that it accepted', async () => {
  let refuse;
  let answer = new Promise<void>((_, reject) => (refuse = reject));
  const { processor, emitted } = await startProcessor('batch', 'logs', {}, () => answer);
  const accepted = vi.fn();
  processor.process(logs(40_000)).then(accepted);
  await vi.advanceTimersByTimeAsync(1000);
  expect(accepted).not.toHaveBeenCalled();
  refuse(new RetryableError('busy'));
  await vi.advanceTimersByTimeAsync(0);
  expect(accepted).toHaveBeenCalled();
  await expect(processor.process(logs(1))).rejects.toBeInstanceOf(RetryableError);
  answer = Promise.resolve();
  await processor.flush();
  expect(emitted.map(countItems)).toEqual([40_000]);
});

test.each([new Error('broken'), new RetryableError('broken')])(
  'what cannot be sent by shutdown is logged: %#',
  async (error) => {
    const { processor, logged } = await startProcessor('batch', 'logs', {}, () => Promise.reject(error));
    await processor.process(logs(3));
    await Promise.all([processor.shutdown(), vi.advanceTimersByTimeAsync(3000)]);
    expect(logged).toContain('Dropped 3 item(s): broken');
  },
);

test.each([
  [{ send_batch_max_size: 10 }, 'at least send_batch_size'],
  [{ metadata_keys: ['a', 'A'] }, 'listed twice'],
])('refuses %j', async (config, message) => {
  await expect(startProcessor('batch', 'logs', config)).rejects.toThrow(message);
});
