import type { Command } from 'commander';
import type { EngineFlags } from '../flags/engine-flags';

export function addMcpCommand(program: Command): void {
  program
    .command('mcp')
    .description('let a coding agent read the telemetry: a Model Context Protocol server on standard input and output')
    .action(async (_options, command: Command) =>
      (await import('./server')).serveMcp(command.optsWithGlobals<EngineFlags>().dataDir),
    );
}
