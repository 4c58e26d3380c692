/** `validate`, `print-config` and `components`: they read a config or the registries, and start nothing. */
import { Option } from 'commander';
import type { Command } from 'commander';
import type { CollectorConfig } from '../../collector/config/model';
import { describeProblem, describeSubstitution } from '../../collector/config/problems';
import { VERSION } from '../../shared/version';
import type { EngineFlags } from '../flags/engine-flags';

type Format = 'yaml' | 'json';

/** The components load only for the commands that need them. */
async function load(command: Command): Promise<CollectorConfig> {
  const { loadRequestedConfig } = await import('../../engine/running-config');
  const config = await loadRequestedConfig({ ...command.optsWithGlobals<EngineFlags>(), whenPortTaken: 'fail' });
  for (const warning of config.warnings) console.error(`warning: ${describeProblem(warning)}`);
  return config;
}

async function print(value: unknown, format: Format): Promise<void> {
  const { stringify } = await import('yaml');
  const options = { aliasDuplicateObjects: false, lineWidth: 0, compat: 'yaml-1.1' };
  console.log(format === 'json' ? JSON.stringify(value, null, 2) : stringify(value, options).trimEnd());
}

function formatOption(): Option {
  return new Option('--format <format>', 'how to print it').choices(['yaml', 'json']).default('yaml');
}

export function addConfigCommands(program: Command): void {
  program
    .command('validate')
    .description('check the config without running it; exits with 1 if it is not valid')
    .action(async (_options, command: Command) => {
      const { substitutions } = await load(command);
      console.log([...substitutions.map(describeSubstitution), 'The config is valid.'].join('\n'));
    });
  program
    .command('print-config')
    .description('print the config with its sources merged, references and templates expanded, and secrets masked')
    .addOption(formatOption())
    .action(async ({ format }: { format: Format }, command: Command) => {
      const { effective, substitutions } = await load(command);
      for (const substitution of substitutions) console.error(describeSubstitution(substitution));
      await print(effective, format);
    });
  program
    .command('components')
    .description('list the receivers, processors, exporters, connectors and extensions that a config can use')
    .addOption(formatOption())
    .action(async ({ format }: { format: Format }) => {
      const { catalogue } = await import('../../collector/config/catalogue');
      await print({ buildinfo: { command: 'spanlight', version: VERSION }, ...(await catalogue()) }, format);
    });
}
