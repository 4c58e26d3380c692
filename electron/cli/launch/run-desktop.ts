import { spawn } from 'node:child_process';
import { finished } from 'node:stream/promises';
import { appPath } from '../../shared/paths';
import { holdLifeline } from './lifeline';
import { sandboxRemedy } from './sandbox-remedy';
import { isPackaged, thisInstall } from './this-install';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
const START_UP_MS = 15_000;
const LAST_OUTPUT_MS = 500;
const KEPT_STDERR_CHARS = 64 * 1024;

export type DesktopEnd = { exitCode: number } | { whyNot: string; remedy?: string };

/** Chromium reads the switches ahead of `--`, and leaves the rest to Spanlight. */
function appArguments(words: string[]): string[] {
  const switches = words.includes('--no-sandbox') ? ['--no-sandbox'] : [];
  return [...(isPackaged(thisInstall()) ? [] : [appPath('.')]), ...switches, '--', ...words];
}

/** Runs the desktop app to its end. `whyNot` says that Electron itself could not start on this machine. */
export async function runDesktop(executable: string, words: string[]): Promise<DesktopEnd> {
  // Editors built on Electron set this in their terminals, and it would turn the runtime into plain Node.
  const { ELECTRON_RUN_AS_NODE, ...inherited } = process.env;
  const lifeline = process.platform === 'win32' ? holdLifeline() : undefined;
  // Away from the terminal's process group, or its console on Windows, the app hears of Ctrl-C only from here.
  const env = { ...inherited, ...(lifeline && { ...lifeline.env, ELECTRON_NO_ATTACH_CONSOLE: '1' }) };
  const child = spawn(executable, appArguments(words), { env, stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  const startedAt = Date.now();

  let stderr = '';
  child.stdout.on('data', (chunk: Buffer) => process.stdout.write(chunk));
  child.stderr.on('data', (chunk: Buffer) => {
    if (stderr.length < KEPT_STDERR_CHARS) stderr += chunk.toString();
    process.stderr.write(chunk);
  });

  let isStopping = false;
  function stop(): void {
    if (isStopping) return;
    isStopping = true;
    if (lifeline) lifeline.cut();
    else child.kill('SIGTERM');
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop);

  const end = await new Promise<Error | { code: number | null; signal: NodeJS.Signals | null }>((resolve) => {
    child.once('error', resolve).once('exit', (code, signal) => resolve({ code, signal }));
  });
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
  lifeline?.cut();
  if (end instanceof Error) return { whyNot: `Electron could not be started (${end.message})` };

  // A browser or an editor that the app opened can hold the pipes for good.
  const pipes = [child.stdout, child.stderr];
  await Promise.allSettled(pipes.map((pipe) => finished(pipe, { signal: AbortSignal.timeout(LAST_OUTPUT_MS) })));
  for (const pipe of pipes) pipe.destroy();

  // The app exits with 0, or with 1 after it has explained itself.
  const remedy = sandboxRemedy(stderr, executable);
  const hasCrashed = end.code !== 0 && (end.code !== 1 || remedy !== undefined) && !isStopping;
  if (!hasCrashed || Date.now() - startedAt > START_UP_MS) return { exitCode: end.code ?? 1 };
  return { whyNot: `Electron stopped as it started (${end.signal ?? `exit code ${end.code}`})`, remedy };
}
