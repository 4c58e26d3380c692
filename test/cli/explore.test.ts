import { expect, test } from 'vitest';
import { tempFolder, testEngine } from '../support/engine';
import { runCli } from '../support/product';
import { MS, span, START, traces } from '../support/telemetry';

test('aggregate and spans print tables and CSV, with the app running or not', async () => {
  const dataDir = await tempFolder();
  const run = (...args: string[]) => runCli(['--data-dir', dataDir, ...args]);
  const app = await testEngine({ dataDir });
  await app.send(traces([span(), span(), span({ endTime: START + 9n * MS, attrs: { user: '=ann\x1b[2J' } })]));

  const slowest = await run('aggregate', '--by', 'user', '--by', 'usr', '--sort', 'p95', '-n', '1');
  expect(slowest.stdout).toMatch(/^COUNT .* user +usr\n +1 .* 9.000ms {2}=ann\\u001b\[2J {2}\(not set\)\n$/);
  expect(slowest.stderr).toMatch(/has usr\.\nLeft out: 1 of 2 groups, with 2 spans/);

  await app.stop();
  expect((await run('aggregate', '--by', 'user', '--csv', 'has:user')).stdout).toMatch(
    /^user,count,.*\r\n'=ann,1,.*,9\r\n$/,
  );
  expect((await run('spans', '--column', 'user', '--sort', 'duration')).stdout).toMatch(
    /user\n.*9.000ms.*=ann.*\n.*\(not set\)\n/,
  );
});
