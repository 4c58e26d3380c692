import { totalmem } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { RetryableError } from '../../../electron/otlp/errors';
import { startProcessor } from '../../support/components';
import { batch, log } from '../../support/telemetry';

vi.mock('node:os', async (original) => {
  const os = await original<{ totalmem: typeof totalmem }>();
  return { ...os, totalmem: vi.fn(os.totalmem) };
});

const MIB = 2 ** 20;
const input = batch('logs', [log()]);

test('refuses above the soft limit, and accepts again once the memory is let go', async () => {
  const { heapUsed, external } = process.memoryUsage();
  const limit_mib = Math.ceil((heapUsed + external) / 2 ** 20) + 200;
  const config = { check_interval: '1ns', limit_mib, spike_limit_mib: 150, min_gc_interval_when_soft_limited: 0 };
  const { processor } = await startProcessor('memory_limiter', 'logs', config);
  expect(processor.process(input)).toBe(input);
  const ballast = [new ArrayBuffer(150 * 2 ** 20)];
  expect(() => processor.process(input)).toThrow(RetryableError);
  ballast.pop();
  await expect.poll(() => processor.process(input), { timeout: 30_000 }).toBe(input);
});

test.each([
  ['the machine', { machine: 1000, container: 0 }],
  ['a container', { machine: 64_000, container: 1000 }],
])('a percentage is a share of the memory of %s', async (_name, { machine, container }) => {
  onTestFinished(() => void vi.restoreAllMocks());
  vi.mocked(totalmem).mockReturnValueOnce(machine * MIB);
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(container * MIB);
  const config = { check_interval: '1ns', limit_percentage: 40, spike_limit_percentage: 10 };
  const { processor } = await startProcessor('memory_limiter', 'logs', config);
  const usage = { ...process.memoryUsage(), heapUsed: 299 * MIB, external: 0 };
  vi.spyOn(process, 'memoryUsage').mockReturnValue(usage);
  expect(processor.process(input)).toBe(input);
  usage.heapUsed = 301 * MIB;
  expect(() => processor.process(input)).toThrow('301 MiB in use, soft limit 300 MiB');
});

test.each([
  [{ limit_mib: 10 }, 'check_interval'],
  [{ check_interval: '1s' }, 'needs limit_mib or limit_percentage'],
  [{ check_interval: '1s', limit_mib: 10, spike_limit_mib: 10 }, 'must be below limit_mib'],
  [{ check_interval: '1s', limit_percentage: 101 }, 'limit_percentage'],
])('refuses %j', async (config, message) => {
  await expect(startProcessor('memory_limiter', 'logs', config)).rejects.toThrow(message);
});
