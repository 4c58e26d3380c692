import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { COLLECTOR_VERSION } from '../../collector/component/schema/reading';
import { DEFAULT_UI_PORT, defaultDataDir } from '../../engine/options';
import type { EngineOptions } from '../../engine/options';

export type EngineFlags = Omit<EngineOptions, 'whenPortTaken'>;

function parsePort(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('A port is 0 to 65535.');
  return Number(text);
}

function parseVersion(text: string): string {
  if (!COLLECTOR_VERSION.test(text)) throw new InvalidArgumentError('A version looks like 0.158.0.');
  return text;
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function engineOptions(): Option[] {
  return [
    new Option('--data-dir <folder>', 'where sessions and settings are kept')
      .argParser((folder) => resolve(folder))
      .default(defaultDataDir()),
    new Option('--ui-port <port>', 'port of the UI and the API; 0 picks a free one')
      .argParser(parsePort)
      .default(DEFAULT_UI_PORT),
    new Option('--grpc-port <port>', 'port of the OTLP gRPC receiver (default: 4317)').argParser(parsePort),
    new Option('--http-port <port>', 'port of the OTLP HTTP receiver (default: 4318)').argParser(parsePort),
    new Option(
      '--host <host>',
      'address that the OTLP receiver listens on; repeats (default: both loopbacks)',
    ).argParser(repeated),
    new Option(
      '--config <file>',
      'Collector YAML, a Kubernetes manifest or Helm values: a path, or a file:, env:, yaml:, http: or https: URI; #NAME picks one of several configs; repeats',
    )
      .argParser(repeated)
      .default([], 'built in'),
    new Option('--set <key=value>', 'set one config value, such as processors.batch.timeout=2s; repeats').argParser(
      repeated,
    ),
    new Option('--feature-gates <gates>', "the Collector's gates, with commas between; -name turns one off").argParser(
      repeated,
    ),
    new Option('--collector-version <version>', 'follow this Collector release where releases differ').argParser(
      parseVersion,
    ),
    new Option('--rehearse', 'run the config so that nothing leaves this machine, and bypass what Spanlight lacks'),
  ];
}

/**
 * The flags that every command accepts, before or after its name. Read them with `optsWithGlobals<EngineFlags>()`, and
 * list those that the command reads in ignored-flags.ts.
 */
export function addEngineFlags(program: Command): Command {
  for (const option of engineOptions()) program.addOption(option);
  return program;
}
