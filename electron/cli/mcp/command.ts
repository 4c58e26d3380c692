import type { Command } from 'commander';
import type { EngineFlags } from '../flags/engine-flags';
import { mcpConfig, thisInstall } from '../launch/this-install';
import { print } from '../output/terminal';

export function addMcpCommand(program: Command): void {
  program
    .command('mcp')
    .description('let a coding agent read the telemetry: a Model Context Protocol server on standard input and output')
    .option('--print-config', "print the entry for an agent's list of MCP servers that fits this install, and exit")
    .action(async ({ printConfig }: { printConfig?: boolean }, command: Command) => {
      const { dataDir } = command.optsWithGlobals<EngineFlags>();
      if (printConfig) return print(`${mcpConfig(thisInstall(), dataDir)}\n`);
      return (await import('./server')).serveMcp(dataDir);
    });
}
