import { basename } from 'node:path';
import { printable } from '../output/terminal';
import { captureInto } from './capture';
import { runChild } from './child';
import { composeSplitter } from './compose';
import { commandEnvironment, endpointsElsewhere, resourceAttributes } from './environment';
import { findOrStartInstance } from './instance';
import type { InstanceFlags } from './instance-flags';
import { instrumented } from './instrument/instrument';
import { LogSender } from './log-sender';
import { programsOf } from './programs';
import type { CommandLine } from './programs';
import { recordSourceFolder } from './source-folder';

export interface ExecFlags extends InstanceFlags {
  service?: string;
  capture: boolean;
  instrument?: boolean;
}

const say = (message: string): void => console.error(`spanlight: ${printable(message)}`);

/** An installed app runs this command line as Node by that variable, which would do the same to the user's Electron. */
function usersEnvironment(): NodeJS.ProcessEnv {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  return env;
}

/** Resolves to the exit code, once all that the command printed has been delivered. */
export async function exec(name: string, args: string[], options: ExecFlags): Promise<number> {
  const { service, capture, instrument, ...flags } = options;
  const typed: CommandLine = { name, args, cwd: process.cwd(), env: usersEnvironment() };
  const command = instrument ? await instrumented(typed, flags.dataDir, say) : typed;
  const instance = await findOrStartInstance(flags, say);
  // A closing terminal and its shell each send one. The command is told, and the drain after it must not be cut short.
  process.on('SIGHUP', () => undefined);
  try {
    await recordSourceFolder(flags.dataDir);
    const given = service === undefined ? command.env : { ...command.env, OTEL_SERVICE_NAME: service };
    const env = commandEnvironment(given, instance.otlpOrigin, basename(process.cwd()) || basename(name));
    for (const variable of endpointsElsewhere(given, instance.otlpOrigin)) {
      const caveat = flags.rehearse ? ' What the command sends there is not rehearsed.' : '';
      say(`${variable} is already set, and is kept. Spanlight listens at ${instance.otlpOrigin}.${caveat}`);
    }
    const sender = new LogSender(instance.otlpOrigin, resourceAttributes(env));
    const split = await composeSplitter(programsOf(typed));
    const taps = capture
      ? { stdout: captureInto(sender, 'stdout', split), stderr: captureInto(sender, 'stderr', split) }
      : undefined;
    const exitCode = await runChild({ name, args: command.args, env, taps }, say);
    const lost = await sender.flush();
    if (lost) say(`${lost.count} captured log record(s) were not delivered: ${lost.cause}`);
    return exitCode;
  } finally {
    await instance.release();
  }
}
