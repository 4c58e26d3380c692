import type { CommandLine } from '../programs';

export type Say = (message: string) => void;

export interface Launch {
  command: CommandLine;
  /** The command's programs that belong to this language. None, if only the project's files named it. */
  programs: CommandLine[];
  dataDir: string;
  say: Say;
}

/** How to tell that a command runs something. */
export interface Recognisable {
  name: string;
  /** Matches the name of a program that runs it. */
  programs: RegExp;
  /** Matches the name of a file in the root of its projects. */
  projectFiles: RegExp;
}

export interface Language extends Recognisable {
  /** What shows, before it runs, that the app brings its own OpenTelemetry. */
  ownInstrumentation(launch: Launch): Promise<string | undefined>;
  /** Installs what is missing, and gives the command with the instrumentation added. */
  instrument(launch: Launch): Promise<CommandLine>;
  /** For when that fails. */
  remedy: string;
}

/** The first of the programs' arguments, or of the variables' values, that matches. */
export function mentionOf(
  pattern: RegExp,
  { command, programs }: Launch,
  variables: string[] = [],
): string | undefined {
  const words = programs.flatMap(({ name, args }) => [name, ...args]);
  return [...words, ...variables.map((name) => command.env[name] ?? '')]
    .map((word) => pattern.exec(word)?.[0])
    .find(Boolean);
}

/** After the options that the user has set. */
export const withOption = (options: string | undefined, option: string): string =>
  options?.includes(option) ? options : [options, option].filter(Boolean).join(' ');
