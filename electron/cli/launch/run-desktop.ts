import { spawn } from 'node:child_process';
import { appPath } from '../../shared/paths';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const START_UP_MS = 15_000;

export type DesktopEnd = { exitCode: number } | { whyNot: string };

/** Runs the desktop app to its end. `whyNot` says that Electron itself could not start on this machine. */
export function runDesktop(executable: string, flags: string[]): Promise<DesktopEnd> {
  // Editors built on Electron set this in their terminals, and it would turn the runtime into plain Node.
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  // In a process group of its own, the app hears of Ctrl-C once, from here: a second signal would cut its drain short.
  const detached = process.platform !== 'win32';
  const child = spawn(executable, [appPath('.'), '--', ...flags], { env, stdio: 'inherit', detached });
  const startedAt = Date.now();
  const stop = (): void => void (child.killed || child.kill('SIGTERM'));
  for (const signal of STOP_SIGNALS) process.on(signal, stop);

  return new Promise<DesktopEnd>((resolve) => {
    child.once('error', ({ message }) => resolve({ whyNot: `Electron could not be started (${message})` }));
    child.once('exit', (code, signal) => {
      // The app exits with 0, or with 1 after it has explained itself.
      const hasCrashed = code !== 0 && code !== 1 && !child.killed;
      if (!hasCrashed || Date.now() - startedAt > START_UP_MS) resolve({ exitCode: code ?? 1 });
      else resolve({ whyNot: `Electron stopped as it started (${signal ?? `exit code ${code}`})` });
    });
  }).finally(() => STOP_SIGNALS.forEach((signal) => process.off(signal, stop)));
}
