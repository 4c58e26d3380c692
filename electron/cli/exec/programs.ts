/** Finds the programs that a command runs, by reading through package scripts, Makefiles and shell scripts. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

export interface CommandLine {
  name: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

const MOST_READ = 256 * 1024;
const DEEPEST = 4;
/** Of one script. Each is looked up on the path before the command starts. */
const MOST_COMMANDS = 300;
const SHELL = /^(?:(?:ba|z|da|k)?sh|cmd|pwsh|powershell)$/;
export const PACKAGE_MANAGER = /^(?:npm|pnpm|yarn)$/;
/** Each runs a command that comes later among its arguments. */
const PREFIX = /^(?:env|exec|time|timeout|nice|nohup|sudo|stdbuf|cross-env|dotenv|concurrently|then|do|else|if|call)$/;

/** `C:\tools\mvn.cmd` is `mvn`. */
export const programName = (word: string): string => word.replace(/^.*[\\/]/, '').replace(/\.(?:exe|cmd|bat)$/i, '');

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** The start of a file, or nothing if it can't be read. */
export function startOf(path: string): string {
  if (!isFile(path)) return '';
  try {
    const [file, buffer] = [openSync(path, 'r'), Buffer.alloc(MOST_READ)];
    const size = readSync(file, buffer);
    closeSync(file);
    return buffer.toString('utf8', 0, size);
  } catch {
    return '';
  }
}

/** Where a shell would find it. */
export function findProgram({ name, cwd, env }: Omit<CommandLine, 'args'>): string | undefined {
  const folders = /[\\/]/.test(name) ? [cwd] : (env.PATH ?? env.Path ?? '').split(delimiter);
  const endings = process.platform === 'win32' ? ['.exe', '.cmd', '.bat', ''] : [''];
  return folders.flatMap((folder) => endings.map((ending) => resolve(cwd, folder, name + ending))).find(isFile);
}

/** The program in a script's `#!` line. */
export function interpreterOf(script: string): string | undefined {
  // pip writes this when the path has a space in it, or is long.
  const relaunched = /^#!\/bin\/sh\n'''exec' (?:"([^"]+)"|'([^']+)'|(\S+))/.exec(script);
  if (relaunched) return relaunched[1] ?? relaunched[2] ?? relaunched[3];
  return /^#! *(?:\S*\/env +(?:-\S+ +)*)?(\S+)/.exec(script)?.[1];
}

/** Near enough to a shell's reading to find the programs' names. */
function commandsIn(text: string): string[][] {
  return text
    .replace(/\\\r?\n/g, ' ')
    .replace(/(^|\s)#.*/g, '$1')
    .split(/[\n;&|]+/, MOST_COMMANDS)
    .map((line) => [...line.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map((found) => found[1] ?? found[2] ?? found[0]));
}

function packageScripts({ args, cwd }: CommandLine): string {
  try {
    const { scripts = {} } = JSON.parse(startOf(resolve(cwd, 'package.json'))) as { scripts?: Record<string, string> };
    return args.flatMap((arg) => (Object.hasOwn(scripts, arg) ? [scripts[arg]] : [])).join('\n');
  } catch {
    return '';
  }
}

/** Those of the goals and of what they need, with plain variables filled in. */
function makeRecipes({ args, cwd }: CommandLine): string {
  const text = ['GNUmakefile', 'makefile', 'Makefile'].map((name) => startOf(resolve(cwd, name))).find(Boolean) ?? '';
  const variables = new Map([...text.matchAll(/^(\w+) *[:?]?= *(.*)/gm)].map(([, name, value]) => [name, value]));
  const rules = [...text.matchAll(/^(\w[\w./-]*) *:(?!=)(.*)((?:\r?\n\t.*)*)/gm)];
  const named = args.filter((arg) => !/^-|=/.test(arg));
  const goals = new Set(named.length > 0 ? named : [rules[0]?.[1]]);
  const recipes: string[] = [];
  for (const goal of goals) {
    const [, , needs = '', recipe = ''] = rules.find(([, target]) => target === goal) ?? [];
    for (const need of needs.split(/\s+/)) goals.add(need);
    recipes.push(recipe.replace(/^\t[@+-]*/gm, ''));
  }
  return recipes.join('\n').replace(/\$[({](\w+)[)}]/g, (whole, name: string) => variables.get(name) ?? whole);
}

function commandsRunBy(command: CommandLine): string[][] {
  const { args, cwd } = command;
  const name = programName(command.name);
  if (PACKAGE_MANAGER.test(name)) return commandsIn(packageScripts(command));
  if (name === 'make') return commandsIn(makeRecipes(command));
  if (name === 'concurrently') return args.flatMap(commandsIn);
  if (PREFIX.test(name)) return [args.slice(args.findIndex((arg) => !/^(?:-|\d|\w+=)/.test(arg)))];
  if (SHELL.test(name)) {
    const script = args.find((arg) => !/^(?:-|\/[a-z]$)/i.test(arg)) ?? '';
    return commandsIn(startOf(resolve(cwd, script)) || script);
  }
  const script = startOf(findProgram(command) ?? '');
  const interpreter = interpreterOf(script);
  if (interpreter !== undefined && !SHELL.test(programName(interpreter))) return [[interpreter]];
  // An installed tool's launcher, such as a version manager's shim, tells nothing about the app.
  const isOwnScript = /[\\/]/.test(command.name) && !/^(?:mvnw?|gradlew?)$/.test(name);
  return isOwnScript && (interpreter !== undefined || /\.(?:sh|cmd|bat)$/i.test(command.name))
    ? commandsIn(script)
    : [];
}

/** The command itself, and then what it runs, as far as that can be read. */
export function programsOf(command: CommandLine, depth = 0): CommandLine[] {
  if (depth === DEEPEST) return [command];
  const inner = commandsRunBy(command).flatMap((words) => {
    const start = words.findIndex((word) => !/^\w+=/.test(word));
    const [name, ...args] = start < 0 ? [] : words.slice(start);
    return name ? programsOf({ ...command, name, args }, depth + 1) : [];
  });
  return [command, ...inner];
}
