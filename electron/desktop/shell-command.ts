/** Puts a `spanlight` command on the PATH: a small script that runs this install's command line. */
import { execFile } from 'node:child_process';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, posix, win32 } from 'node:path';
import { promisify } from 'node:util';
import { invocationOf } from '../cli/launch/this-install';
import type { Install } from '../cli/launch/this-install';
import { codeOf } from '../shared/errors';
import { shellWord } from '../shared/shell-word';

/** Tells our script from another program's, such as the one that npm installs. */
const MARK = 'Written by Spanlight, from its menu.';

export interface ShellCommand {
  path: string;
  script: string;
}

function batchCommand(install: Install, home: string): ShellCommand {
  const { command, args, env = {} } = invocationOf(install);
  const local = install.env.LOCALAPPDATA || win32.join(home, 'AppData', 'Local');
  // cmd reads a script in the console's code page, so the user's name, which may not be ASCII, is left to a variable.
  const escaped = (text: string): string => text.replaceAll('%', '%%');
  const quoted = (path: string): string =>
    path.startsWith(`${local}\\`) ? `"%LOCALAPPDATA%${escaped(path.slice(local.length))}"` : `"${escaped(path)}"`;
  const lines = [
    '@echo off',
    `rem ${MARK}`,
    'setlocal',
    ...Object.entries(env).map(([name, value]) => `set ${name}=${value}`),
    `${[command, ...args].map(quoted).join(' ')} %*`,
    'exit /b %errorlevel%',
  ];
  // Windows puts this folder on each user's PATH.
  return { path: win32.join(local, 'Microsoft', 'WindowsApps', 'spanlight.cmd'), script: `${lines.join('\r\n')}\r\n` };
}

export function shellCommand(install: Install, home: string): ShellCommand {
  if (install.platform === 'win32') return batchCommand(install, home);
  const { command, args, env = {} } = invocationOf(install);
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value} `);
  const script = `#!/bin/sh\n# ${MARK}\n${variables.join('')}exec ${[command, ...args].map(shellWord).join(' ')} "$@"\n`;
  const folder = install.platform === 'darwin' ? '/usr/local/bin' : posix.join(home, '.local', 'bin');
  return { path: posix.join(folder, 'spanlight'), script };
}

/** Why a path to this install would soon lead nowhere. macOS runs a downloaded app from a random folder until it is moved. */
export function whyNotLinkable({ platform, executable }: Install): string | undefined {
  const isPassing = platform === 'darwin' && /\/AppTranslocation\/|^\/Volumes\/Spanlight[^/]*\//.test(executable);
  return isPassing ? 'Move Spanlight to the Applications folder and open it from there first.' : undefined;
}

/** macOS asks for the password. The values go in as arguments, so nothing in them is read as code. */
async function writeAsAdministrator({ path, script }: ShellCommand): Promise<void> {
  const shell = `mkdir -p ${shellWord(dirname(path))} && printf %s ${shellWord(script)} > ${shellWord(path)} && chmod 755 ${shellWord(path)}`;
  const program = ['on run argv', 'do shell script (item 1 of argv) with administrator privileges', 'end run'];
  await promisify(execFile)('/usr/bin/osascript', [...program.flatMap((line) => ['-e', line]), shell]).catch(
    (cause: unknown) => {
      throw new Error(`Writing ${path} needs an administrator's permission.`, { cause });
    },
  );
}

/** Resolves to what the user should know. Another program's command of that name is left as it is. */
export async function installShellCommand(install: Install, home: string): Promise<string> {
  const command = shellCommand(install, home);
  const { path, script } = command;
  const present = await readFile(path, 'utf8').catch(() => MARK);
  if (!present.includes(MARK)) throw new Error(`${path} is there already, from another install. Remove it first.`);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, script, { mode: 0o755 });
  } catch (error) {
    if (install.platform !== 'darwin' || codeOf(error) !== 'EACCES') throw error;
    await writeAsAdministrator(command);
  }
  // On the other systems the folder is on the PATH from the start.
  const isOnPath = install.platform !== 'linux' || (install.env.PATH ?? '').split(':').includes(dirname(path));
  return `It is ${path}. ${isOnPath ? 'Try' : `Add ${dirname(path)} to your PATH, and try`} "spanlight --help" in a new terminal.`;
}
