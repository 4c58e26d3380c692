import { Command } from 'commander';
import { addEngineFlags } from '../cli/flags/engine-flags';
import type { EngineFlags } from '../cli/flags/engine-flags';

function parse(argv: string[]): Command {
  // The launcher puts `--` ahead of the flags to keep them from Chromium.
  const words = argv.slice(1).filter((word) => word !== '--');
  return addEngineFlags(new Command())
    .helpOption(false)
    .allowUnknownOption()
    .allowExcessArguments()
    .configureOutput({ outputError: () => {} })
    .exitOverride()
    .parse(words, { from: 'user' });
}

/** Picks Spanlight's flags out of a command line that also holds the app's path and Chromium's switches. */
export const parseLaunchFlags = (argv: string[]): EngineFlags => parse(argv).opts<EngineFlags>();

/** A second launch only brings up the first one's window. This says so, if it was given flags for the engine. */
export function secondLaunchProblem(argv: string[]): string | undefined {
  const command = parse(argv);
  const ignored = command.options
    .filter((option) => option.name() !== 'data-dir' && command.getOptionValueSource(option.attributeName()) === 'cli')
    .map((option) => option.long);
  if (ignored.length === 0) return undefined;
  return `Spanlight is already running on this data folder, so ${ignored.join(', ')} can't apply. Quit it first, or give another --data-dir.`;
}
