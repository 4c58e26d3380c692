import { setTimeout as delay } from 'node:timers/promises';
import { test } from 'vitest';
import { encodeJson } from '../../electron/otlp/json/codec';
import { runCli, spawnCli, startProduct } from '../support/product';
import { log, logs } from '../support/telemetry';

// Each of the two spends most of its time waiting, so they wait together.
test.concurrent.skipIf(process.platform === 'win32')(
  'commands give up on a suspended app, and say so',
  async ({ expect, onTestFinished }) => {
    const app = await startProduct();
    onTestFinished(async () => void (await app.stop('SIGKILL')));
    await app.send(logs([log({ body: 'first' })]));
    const on = ['--data-dir', app.dataDir];
    const following = spawnCli([...on, 'logs', '--follow']);
    await expect.poll(() => following.output.stdout, { timeout: 30_000 }).toContain('first');

    app.child.kill('SIGSTOP');
    const commands = [['traces'], ['export'], ['demo'], ['exec', '--', process.execPath, '-p', '"ran"']];
    const ends = await Promise.all([following.exited, ...commands.map((command) => runCli([...on, ...command]))]);
    for (const { code, stdout, stderr } of ends) {
      expect([code, stderr]).toEqual([1, expect.stringMatching(`not answering: timed out .* process ${app.pid}`)]);
      expect(stdout).not.toContain('ran');
    }

    app.child.kill('SIGCONT');
    expect((await runCli([...on, 'logs'])).stdout).toContain('first');
  },
  120_000,
);

test.concurrent(
  'a request may take longer than that while the app is well',
  async ({ expect, onTestFinished }) => {
    const app = await startProduct();
    onTestFinished(async () => void (await app.stop()));
    const { child, exited } = spawnCli(['--data-dir', app.dataDir, 'import', '-']);
    const line = `${encodeJson(logs([log()]))}\n`;
    child.stdin.write(line);
    await delay(20_000);
    child.stdin.end(line);
    expect(await exited).toMatchObject({ code: 0, stdout: expect.stringContaining('2 logs') });
  },
  120_000,
);
