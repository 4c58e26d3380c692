/** Runs a command so that, from outside, it seems to run by itself. */
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { isatty } from 'node:tty';
import spawn from 'cross-spawn';
import { codeOf, messageOf } from '../../shared/errors';

interface ChildSpec {
  name: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  /** Each gets a copy of an output. Without them, the command writes straight to ours. */
  taps?: Record<'stdout' | 'stderr', Writable>;
}

const IS_WINDOWS = process.platform === 'win32';
const SIGNALS: NodeJS.Signals[] = IS_WINDOWS
  ? ['SIGINT', 'SIGBREAK']
  : ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];
const QUIET_AFTER_EXIT_MS = 2000;

/** A terminal sends its keys' signals to the command as well, and many programs take a second one as "quit now". */
const hasReachedChild = (signal: NodeJS.Signals): boolean =>
  IS_WINDOWS || (['SIGINT', 'SIGQUIT'].includes(signal) && (isatty(0) || isatty(2)));

const hasExited = (child: ChildProcess): boolean => child.exitCode !== null || child.signalCode !== null;

async function tee(source: Readable, output: NodeJS.WriteStream, tap: Writable): Promise<void> {
  // When our reader leaves, as `head` does, the command finds its own pipe broken. A terminal that is closed breaks no
  // pipe, and what the command prints as it shuts down is still captured.
  output.on('error', () => (output.isTTY ? source.resume() : source.destroy()));
  source.pipe(output, { end: false });
  source.pipe(tap, { end: false });
  await finished(source).catch(() => undefined);
  await finished(tap.end());
}

/** A process that the command left behind can hold the pipe open for good. */
function closeWhenQuiet(source: Readable): void {
  const timer = setInterval(() => source.isPaused() || source.destroy(), QUIET_AFTER_EXIT_MS).unref();
  const refresh = (): void => void timer.refresh();
  // Not `on('data')` alone: time spent waiting for a slow reader is no silence.
  source.on('data', refresh).on('resume', refresh);
}

async function exitCodeOf(child: ChildProcess, name: string, say: (message: string) => void): Promise<number> {
  try {
    const [code, signal] = (await once(child, 'exit')) as [number, null] | [null, NodeJS.Signals];
    return signal === null ? code : 128 + constants.signals[signal];
  } catch (error) {
    const isMissing = codeOf(error) === 'ENOENT';
    say(isMissing ? `There is no command "${name}".` : `"${name}" could not be run: ${messageOf(error)}`);
    return isMissing ? 127 : 126;
  }
}

/** Resolves to the exit code that a shell would give, once the taps have finished. */
export async function runChild({ name, args, env, taps }: ChildSpec, say: (message: string) => void): Promise<number> {
  const pipes: Readable[] = [];
  const onSignal = (signal: NodeJS.Signals): void => {
    if (hasExited(child)) for (const pipe of pipes) pipe.destroy();
    else if (!hasReachedChild(signal)) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  const child = spawn(name, args, { env, stdio: taps ? ['inherit', 'pipe', 'pipe'] : 'inherit' });
  const copies = (['stdout', 'stderr'] as const).map(async (stream) => {
    const pipe = child[stream];
    if (!pipe || !taps) return;
    pipes.push(pipe);
    await tee(pipe, process[stream], taps[stream]);
  });
  const exitCode = await exitCodeOf(child, name, say);
  pipes.forEach(closeWhenQuiet);
  await Promise.all(copies);
  for (const signal of SIGNALS) process.off(signal, onSignal);
  return exitCode;
}
