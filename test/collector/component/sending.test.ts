import { readdir, rm, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RetryableError } from '../../../electron/otlp/errors';
import { decodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { httpBackend } from '../../support/backends';
import { startExporter, startExtension } from '../../support/components';
import { tempFolder } from '../../support/engine';
import { itemsIn, span, traces } from '../../support/telemetry';

const named = (names: string) => traces([...names].map((name) => span({ name })));
const eventually = (read: () => unknown) => expect.poll(read, { timeout: 10_000 });

async function setUp(config, answer?: Parameters<typeof httpBackend>[0], extension?) {
  const { origin, requests } = await httpBackend(answer);
  const settings = { endpoint: origin, compression: 'none', retry_on_failure: { initial_interval: '5ms' }, ...config };
  const { exporter, logged } = await startExporter('otlp_http', settings, extension);
  const namesIn = ({ body }) => itemsIn([decodeProtobuf('traces', body)]).map(({ name }) => name);
  const received = () => requests.map((request) => namesIn(request).join(''));
  return { exporter, logged, requests, received, delivery: () => exporter.delivery('traces') };
}

function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, wait: () => opened };
}

test.each([
  ['requests', 2],
  ['items', 5],
])('a queue that is full of %s refuses with a retryable error until there is room', async (sizer, queue_size) => {
  const { open, wait } = gate();
  const { exporter, delivery, received } = await setUp(
    { sending_queue: { sizer, queue_size, num_consumers: 1 } },
    wait,
  );
  await exporter.export(named('ab'));
  await exporter.export(named('cd'));
  await expect(exporter.export(named('ef'))).rejects.toBeInstanceOf(RetryableError);
  expect(delivery()).toMatchObject({ queued: 4, queueSize: sizer === 'items' ? 4 : 2, queueCapacity: queue_size });
  await eventually(received).toEqual(['ab']);
  open();
  await eventually(delivery).toMatchObject({ queued: 0, sent: 4, failed: 0 });
  await exporter.export(named('ef'));
});

test('a batch that could never fit is refused for good', async () => {
  const { exporter } = await setUp({ sending_queue: { sizer: 'bytes', queue_size: 10 } });
  const error = await exporter.export(named('a')).catch((thrown) => thrown);
  expect(error.message).toContain('can never fit');
  expect(error).not.toBeInstanceOf(RetryableError);
});

test('block_on_overflow holds the sender until there is room', async () => {
  const { open, wait } = gate();
  const { exporter, delivery, received } = await setUp(
    { sending_queue: { queue_size: 1, block_on_overflow: true } },
    wait,
  );
  const all = Promise.all([...'abc'].map((name) => exporter.export(named(name))));
  await eventually(received).toEqual(['a']);
  expect(delivery().queued).toBe(1);
  open();
  await all;
  await eventually(received).toEqual(['a', 'b', 'c']);
});

test.each([{ wait_for_result: true }, { enabled: false }])(
  'with %j the sender learns the result',
  async (sending_queue) => {
    const { exporter, delivery } = await setUp({ sending_queue }, (_, index) => ({ status: [503, 200, 400][index] }));
    await exporter.export(named('a'));
    expect(delivery().sent).toBe(1);
    await expect(exporter.export(named('b'))).rejects.toThrow('400');
  },
);

test('an attempt that times out is retried', async () => {
  const { exporter, delivery, logged } = await setUp({ timeout: '300ms' }, (_, index) =>
    index ? undefined : gate().wait(),
  );
  await exporter.export(named('a'));
  await eventually(delivery).toMatchObject({ sent: 1 });
  expect(logged).toEqual(['Will retry: no answer came within 300 ms']);
});

test('pauses grow, and retries end at max_elapsed_time', async () => {
  const retry_on_failure = {
    initial_interval: '50ms',
    multiplier: 4,
    randomization_factor: 0,
    max_interval: '1s',
    max_elapsed_time: '1s',
  };
  const { exporter, delivery, requests } = await setUp({ retry_on_failure }, () => ({ status: 503 }));
  await exporter.export(named('a'));
  await eventually(delivery).toMatchObject({ failed: 1, queued: 0 });
  // Attempts are due at 0, 50, 250 and 1050 ms; a slow machine fits in fewer.
  expect(requests.length).toBeLessThanOrEqual(3);
});

test('batch merges up to min_size, cuts at max_size, and sends the rest after flush_timeout', async () => {
  const batch = { min_size: 3, max_size: 4, flush_timeout: '500ms' };
  const { exporter, received } = await setUp({ sending_queue: { num_consumers: 1, batch } });
  for (const names of ['a', 'bc', 'defgh']) await exporter.export(named(names));
  await eventually(received).toEqual(['abc', 'defg', 'h']);
});

test('batch cuts by bytes', async () => {
  const { exporter, delivery, requests } = await setUp({
    sending_queue: { batch: { sizer: 'bytes', min_size: 0, max_size: 200 } },
  });
  await exporter.export(named('abcdefghij'));
  await eventually(delivery).toMatchObject({ sent: 10 });
  expect(Math.max(...requests.map(({ body }) => body.length))).toBeLessThanOrEqual(200);
});

test('shutdown cuts a pause short, sends what is queued, and logs what is lost', async () => {
  const config = { sending_queue: { num_consumers: 1 }, retry_on_failure: { initial_interval: '1m' } };
  const { exporter, logged, delivery, received } = await setUp(config, (_, index) => ({
    status: index % 3 ? 200 : 503,
  }));
  for (const name of 'abc') await exporter.export(named(name));
  await eventually(() => logged).toHaveLength(1);
  await exporter.shutdown();
  expect(received()).toEqual(['a', 'a', 'b', 'c']);
  expect(delivery()).toMatchObject({ sent: 2, failed: 1, queued: 0 });
  expect(logged.at(-1)).toContain('Dropped 1 item(s)');
});

test('shutdown does not wait for ever on a server that never answers', async () => {
  const { exporter, delivery } = await setUp({ timeout: 0, sending_queue: { num_consumers: 1 } }, gate().wait);
  for (const name of 'ab') await exporter.export(named(name));
  await exporter.shutdown();
  expect(delivery()).toMatchObject({ failed: 2, queued: 0 });
});

test('a stored queue resumes in order, skips a damaged file, and refuses what it can not write', async () => {
  const directory = await tempFolder();
  const storage = await startExtension('file_storage', { directory });
  const config = { sending_queue: { storage: 'file_storage', num_consumers: 1 } };
  const before = await setUp(config, () => ({ status: 503 }), storage);
  for (const name of 'abc') await before.exporter.export(named(name));
  await before.exporter.shutdown();
  expect(before.delivery().failed).toBe(0);

  const folder = join(directory, 'otlp_http%2ftraces-queue');
  await truncate(join(folder, (await readdir(folder)).sort()[1]!), 5);
  const after = await setUp(config, undefined, storage);
  await eventually(after.delivery).toMatchObject({ sent: 2, failed: 1, queued: 0 });
  expect(after.received()).toEqual(['a', 'c']);
  expect(await readdir(folder)).toEqual([]);

  await rm(folder, { recursive: true });
  await expect(after.exporter.export(named('d'))).rejects.toBeInstanceOf(RetryableError);
  expect(after.delivery().queued).toBe(0);
});
