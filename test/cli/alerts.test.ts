import { expect, onTestFinished, test } from 'vitest';
import { hostEngine } from '../../electron/engine/host';
import type { FiringAlert } from '../../electron/features/alerts/contract';
import { Client } from '../support/client';
import { tempFolder } from '../support/engine';
import { runCli } from '../support/product';
import { log, logs, MS } from '../support/telemetry';

test('a rule added while the app is closed is watched once it runs, and its host is told', async () => {
  const dataDir = await tempFolder();
  const alerts = (...args: string[]) => runCli(['alerts', '--data-dir', dataDir, ...args]);
  const added = await alerts('add', 'Errors', 'severity>=error', '--logs', '--above', '1', '--window', '10m');
  expect(added).toMatchObject({ code: 0, stderr: '' });

  const heard: FiringAlert[] = [];
  const options = { dataDir, uiPort: 0, grpcPort: 0, httpPort: 0, config: [], whenPortTaken: 'fail' as const };
  const engine = await hostEngine(options, (alert) => heard.push(alert));
  onTestFinished(() => engine.stop());
  const error = log({ time: BigInt(Date.now()) * MS, severityNumber: 17 });
  await (await Client.connect(engine.info.origin, engine.info.token)).send(logs([error, error]));
  await expect
    .poll(() => heard, { timeout: 40_000 })
    .toMatchObject([{ id: added.stdout.trim(), title: 'Firing: Errors' }]);

  expect((await alerts()).stdout).toMatch(/firing .* 2 +Errors +logs \{severity>=error\} in 10m > 1\n/);
  expect((await alerts('remove', 'Errors')).code).toBe(0);
  expect(JSON.parse((await alerts('--json')).stdout).alerts).toEqual([]);
});
