import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { app } from 'electron';
import { thisInstall } from '../cli/launch/this-install';

/** Runs a command in Electron's own Node, with no window. Resolves to its exit code. */
export async function runCommandLine(words: string[]): Promise<number> {
  app.dock?.hide();
  const { executable, script, env } = thisInstall();
  const child = spawn(executable, [script, ...words], { env: { ...env, ELECTRON_RUN_AS_NODE: '1' }, stdio: 'inherit' });
  // Once ready, so that these replace Electron's handlers. The terminal sends Ctrl-C to the command itself.
  void app.whenReady().then(() => {
    process.on('SIGINT', () => undefined);
    for (const signal of ['SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  });
  const [code] = (await once(child, 'exit')) as [number | null];
  return code ?? 1;
}
