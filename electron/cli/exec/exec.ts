import { basename } from 'node:path';
import { printable } from '../output/terminal';
import { captureInto } from './capture';
import { runChild } from './child';
import { commandEnvironment, endpointsElsewhere, resourceAttributes } from './environment';
import { findOrStartInstance } from './instance';
import type { InstanceFlags } from './instance-flags';
import { LogSender } from './log-sender';
import { recordSourceFolder } from './source-folder';

export interface ExecFlags extends InstanceFlags {
  service?: string;
  capture: boolean;
}

const say = (message: string): void => console.error(`spanlight: ${printable(message)}`);

/** Resolves to the exit code, once all that the command printed has been delivered. */
export async function exec(name: string, args: string[], { service, capture, ...flags }: ExecFlags): Promise<number> {
  const instance = await findOrStartInstance(flags, say);
  // A closing terminal and its shell each send one. The command is told, and the drain after it must not be cut short.
  process.on('SIGHUP', () => undefined);
  try {
    await recordSourceFolder(flags.dataDir);
    const given = service === undefined ? process.env : { ...process.env, OTEL_SERVICE_NAME: service };
    const env = commandEnvironment(given, instance.otlpOrigin, basename(process.cwd()) || basename(name));
    for (const variable of endpointsElsewhere(given, instance.otlpOrigin)) {
      const caveat = flags.rehearse ? ' What the command sends there is not rehearsed.' : '';
      say(`${variable} is already set, and is kept. Spanlight listens at ${instance.otlpOrigin}.${caveat}`);
    }
    const sender = new LogSender(instance.otlpOrigin, resourceAttributes(env));
    const taps = capture ? { stdout: captureInto(sender, 'stdout'), stderr: captureInto(sender, 'stderr') } : undefined;
    const exitCode = await runChild({ name, args, env, taps }, say);
    const lost = await sender.flush();
    if (lost) say(`${lost.count} captured log record(s) were not delivered: ${lost.cause}`);
    return exitCode;
  } finally {
    await instance.release();
  }
}
