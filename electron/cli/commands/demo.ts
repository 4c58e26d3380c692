import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { demoOrigin, originOf } from '../../features/demo/target';
import { runningAppStatus } from '../connection/connection';
import type { EngineFlags } from '../flags/engine-flags';
import { interruption, warn } from '../output/terminal';

const LONGEST_SECONDS = 1_000_000;

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= LONGEST_SECONDS) return seconds;
  throw new InvalidArgumentError(`It is a number above 0, up to ${LONGEST_SECONDS}.`);
}

async function findOrigin({ httpPort, host = [], dataDir }: EngineFlags): Promise<string> {
  if (httpPort !== undefined) return originOf([host].flat()[0] ?? '', httpPort);
  const status = await runningAppStatus(dataDir);
  if (!status) {
    throw new Error(`Spanlight is not running on ${dataDir}. Start it first, or name a receiver with --http-port.`);
  }
  return demoOrigin(status.endpoints);
}

async function demo(flags: EngineFlags & { seconds?: number }): Promise<void> {
  const origin = await findOrigin(flags);
  const { sendDemoTraffic } = await import('../../features/demo/send');
  const interrupted = interruption();
  console.log(`Sending the demo shop's telemetry to ${origin}. Ctrl-C stops it.`);
  await sendDemoTraffic(() => findOrigin(flags), interrupted, flags.seconds);
}

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description("send a demo shop's traces, logs and metrics to the running Spanlight")
    .option('--seconds <n>', 'stop after this much live traffic', parseSeconds)
    .action((_options, command: Command) => {
      const flags = command.optsWithGlobals<EngineFlags>();
      const isGiven = (name: keyof EngineFlags): boolean => command.getOptionValueSourceWithGlobals(name) === 'cli';
      if (isGiven('host') && !isGiven('httpPort')) warn('--host is ignored without --http-port.');
      if (isGiven('dataDir') && isGiven('httpPort')) warn('--data-dir is ignored: --http-port names the receiver.');
      return demo(flags);
    });
}
