import type { Command } from 'commander';
import type { ExecFlags } from './exec';

export function addExecCommand(program: Command): void {
  program
    .command('exec')
    .description('run a command with its telemetry sent here, and its output captured as logs')
    .usage('[options] -- <command> [args...]')
    .argument('<command>', 'the program to run, with no shell')
    .argument('[args...]', 'its arguments')
    .option('--service <name>', "its service name (default: OTEL_SERVICE_NAME, or else the current folder's name)")
    .option('--instrument', 'add OpenTelemetry to a Node, Python or Java app that has none (downloads it once)')
    .option('--no-capture', 'leave its output alone, so that it keeps the terminal')
    .action(async (name: string, args: string[], _options, command: Command) => {
      const { exec } = await import('./exec');
      const flags = command.optsWithGlobals<ExecFlags>();
      const uiPort = command.getOptionValueSourceWithGlobals('uiPort') === 'default' ? undefined : flags.uiPort;
      process.exitCode = await exec(name, args, { ...flags, uiPort });
    });
}
