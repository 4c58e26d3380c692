import { spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findInstance } from '../../electron/engine/instance-file';
import { Client } from '../support/client';
import { tempFolder } from '../support/engine';
import { CLI, runCli, spawnCli, startProduct } from '../support/product';
import { log, logs } from '../support/telemetry';

const WAIT = { timeout: 30_000 };
const NO_DISPLAY = {
  ELECTRON_SKIP_BINARY_DOWNLOAD: '1',
  DISPLAY: '',
  WAYLAND_DISPLAY: '',
  SSH_CONNECTION: '::1 1 ::1 22',
};
const config = (processors: string) => `yaml:
receivers: { otlp: { protocols: { http: } } }
processors: { batch: { timeout: 1h } }
exporters: { viewer: , debug: { verbosity: detailed }, debug/out: { use_internal_logger: false } }
service: { pipelines: { logs: { receivers: [otlp], processors: [${processors}], exporters: [viewer, debug, debug/out] } } }`;
const flagsFor = (dataDir: string) => ['--data-dir', dataDir, '--ui-port', '0', '--http-port', '0'];

async function storedBodies(dataDir: string) {
  const { stdout } = await runCli(['logs', '--json', '--data-dir', dataDir]);
  return JSON.parse(stdout).logs.map(({ body }: any) => body);
}

/** A shell or a terminal may repeat it at any moment of the drain. */
function keepHangingUp(child: ReturnType<typeof spawnCli>['child']) {
  const timer = setInterval(() => child.kill('SIGHUP'), 10);
  child.once('exit', () => clearInterval(timer));
}

describe.skipIf(process.platform === 'win32')('SIGHUP drains what batch holds', () => {
  test.each([[['serve']], [[]]])('in spanlight %j', async (command) => {
    const dataDir = await tempFolder();
    const app = await startProduct({ command, dataDir, env: NO_DISPLAY, args: ['--config', config('batch')] });
    await app.send(logs([log({ body: 'held' })]));
    expect((await app.status()).counts.logs).toBe(0);
    keepHangingUp(app.child);
    await app.stop('SIGHUP');
    expect(await storedBodies(dataDir)).toEqual(['held']);
  });

  test('in exec', async () => {
    const dataDir = await tempFolder();
    const command = [process.execPath, '-e', 'console.log("held"); setInterval(() => {}, 1000)'];
    const { child, output, exited } = spawnCli([
      'exec',
      ...flagsFor(dataDir),
      '--config',
      config('batch'),
      '--',
      ...command,
    ]);
    onTestFinished(() => void child.kill());
    await expect.poll(() => output.stdout, WAIT).toBe('held\n');
    keepHangingUp(child);
    await exited;
    expect(await storedBodies(dataDir)).toEqual(['held']);
  });
});

/** Runs a command on a terminal, which it closes when "ready" shows. Prints the exit code, or minus the signal. */
const ON_A_TERMINAL = `
import os, pty, sys
pid, terminal = pty.fork()
if pid == 0: os.execv(sys.argv[1], sys.argv[1:])
seen = b''
while b'ready' not in seen: seen += os.read(terminal, 4096)
os.close(terminal)
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
const hasTerminals = spawnSync('python3', ['-c', 'import pty']).status === 0;

test.runIf(hasTerminals)('when its terminal closes, exec captures the last words and keeps the exit code', async () => {
  const dataDir = await tempFolder();
  const program = join(await tempFolder(), 'program.sh');
  await writeFile(
    program,
    "trap 'for word in one two three; do echo $word; sleep 0.2; done; exit 7' HUP\necho ready\nwhile :; do sleep 0.1; done",
  );
  const args = ['exec', ...flagsFor(dataDir), '--config', config('batch'), '--', 'sh', program];
  const { stdout } = await spawnCli(args, {}, ['python3', '-c', ON_A_TERMINAL, process.execPath, CLI]).exited;
  expect(await storedBodies(dataDir)).toEqual(['three', 'two', 'one', 'ready']);
  expect(stdout).toBe('7\n');
});

test.each(['before it prints', 'while it runs'])('the app goes on when its outputs are closed %s', async (when) => {
  const dataDir = await tempFolder();
  const { child, exited } = spawnCli(['serve', ...flagsFor(dataDir), '--config', config('')], { SPANLIGHT_TOKEN: 't' });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closeOutputs = () => [child.stdout, child.stderr].forEach((output) => output.destroy());
  if (when === 'before it prints') closeOutputs();
  await expect.poll(() => findInstance(dataDir), WAIT).toBeDefined();
  const app = await Client.connect((await findInstance(dataDir))!.origin, 't');
  closeOutputs();
  for (let sent = 0; sent < 20; sent++) await app.send(logs([log({ body: 'x'.repeat(100_000) })]));
  expect((await app.status()).counts.logs).toBe(20);
  child.kill();
  expect((await exited).code).toBe(0);
});
