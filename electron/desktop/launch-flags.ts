/** Reads the app's command line, which also holds Chromium's switches and, unless it is packaged, the app's path. */
import { Command } from 'commander';
import { z } from 'zod';
import { addEngineFlags } from '../cli/flags/engine-flags';
import type { EngineFlags } from '../cli/flags/engine-flags';
import { openedPath } from '../cli/launch/opened-files';
import { unappliedFlags } from '../cli/launch/second-launch';

/** The switches of Chromium and its debuggers, and those that macOS, Windows and the installer add. */
const FOREIGN_SWITCH =
  /^(--(no-sandbox|lang|updated|js-flags|gtk-version|password-store|v|vmodule)(=|$)|--(inspect|remote-debugging|enable-|disable-|force-|ozone-|proxy-|log-|use-|trace-)|-psn_|-Embedding$)/;

function parse(argv: string[]): Command {
  // The launcher puts `--` ahead of the flags to keep them from Chromium.
  const words = argv.slice(1).filter((word) => word !== '--' && !FOREIGN_SWITCH.test(word));
  return addEngineFlags(new Command())
    .helpOption(false)
    .allowUnknownOption()
    .allowExcessArguments()
    .configureOutput({ outputError: () => {} })
    .exitOverride()
    .parse(words, { from: 'user' });
}

export const parseLaunchFlags = (argv: string[]): EngineFlags => parse(argv).opts<EngineFlags>();

export const secondLaunchProblem = (argv: string[]): string | undefined => unappliedFlags(parse(argv));

/** What a launch asks of the instance that runs. Its own `argv` reaches that one reordered. */
export const launchRequest = z.object({ files: z.array(z.string()), problem: z.string().optional() });
export type LaunchRequest = z.infer<typeof launchRequest>;

export function requestOf(argv: string[], isPackaged: boolean): LaunchRequest {
  const words = parse(argv).args.slice(isPackaged ? 0 : 1);
  const files = words.slice(words[0] === 'open' ? 1 : 0).map(openedPath);
  const problem = secondLaunchProblem(argv);
  return { files, ...(problem && { problem }) };
}

/**
 * The words for the command line, when a packaged app is run as `Spanlight mcp`, or with a flag that the window does
 * not know. Undefined when it is run to open the window.
 */
export function commandLineWords(argv: string[]): string[] | undefined {
  const all = argv.slice(1);
  const start = all.findIndex((word) => !FOREIGN_SWITCH.test(word));
  // The launcher, which is the command line, has read them already.
  if (start === -1 || all[start] === '--') return undefined;
  const words = all.slice(start);
  // What follows `--` is another program's command line.
  const { args } = parse(argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv);
  if (args.some((word) => word.startsWith('-'))) return words;
  const [first] = args;
  if (first === undefined || first === 'open') return undefined;
  // The system names a file by its full path, and the command line knows what else a bare word may be.
  return /^[a-z-]+$/i.test(first) ? words : undefined;
}
