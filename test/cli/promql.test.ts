import { expect, test } from 'vitest';
import { openEngine, tempFolder } from '../support/engine';
import { counter, EPOCH_MILLIS, numberPoint } from '../support/metric-points';
import { runCli } from '../support/product';
import { metrics } from '../support/telemetry';

test('promql answers alike with the engine running and from its folder', async () => {
  const dataDir = await tempFolder();
  const engine = await openEngine({ dataDir });
  const promql = (...args: string[]) => runCli(['promql', '--data-dir', dataDir, ...args]);
  const orders = counter(
    'orders',
    [0, 60, 120].map((end) => numberPoint(0, end, end * 2)),
  );
  const seconds = EPOCH_MILLIS / 1000;
  const answers = () => Promise.all([promql('orders_total'), promql('sum(')]);
  await engine.send(metrics([orders], { 'service.name': 'shop\x1b[2J' }));
  const running = await answers().finally(() => engine.stop());

  for (const [instant, faulty] of [running, await answers()]) {
    expect(instant.stdout).toMatch(/^TIME +VALUE +SERIES\n\S+ \S+ +240 +orders_total\{job="shop\\u001b\[2J".*\}\n$/);
    expect(faulty).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/1:\d: parse error/) });
  }
  const range = JSON.parse((await promql('sum(orders_total)', '--step', '1m', '--json')).stdout);
  expect(range.data.result).toEqual([
    {
      metric: {},
      values: [
        [seconds, '0'],
        [seconds + 60, '120'],
        [seconds + 120, '240'],
      ],
    },
  ]);
  expect((await promql('sum(orders_total)', '--time', String(seconds + 70))).stdout).toMatch(/ 120 +\{\}\n$/);
  expect((await promql('orders_total', '--time', 'now')).stderr).toContain('No series at');
  expect((await promql('1', '--start', 'soon')).stderr).toContain('a time ago such as 15m');

  const refused = await runCli(['alerts', '--data-dir', dataDir, 'add', 'Orders', '--promql', 'rate(orders_total)']);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('range vector') });
});
