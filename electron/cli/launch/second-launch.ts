import type { Command } from 'commander';
import { engineOptions } from '../flags/engine-flags';

/** A second launch only shows the first one's UI. This says so, if it was given flags for the engine. */
export function unappliedFlags(program: Command): string | undefined {
  const ignored = engineOptions()
    .filter((option) => option.name() !== 'data-dir' && program.getOptionValueSource(option.attributeName()) === 'cli')
    .map((option) => option.long);
  if (ignored.length === 0) return undefined;
  return `Spanlight is already running on this data folder, so ${ignored.join(', ')} can't apply. Quit it first, or give another --data-dir.`;
}
