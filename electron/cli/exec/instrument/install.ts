/** Installs into the data folder, so that a folder under its final name is always whole. */
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { stripVTControlCharacters } from 'node:util';
import spawn from 'cross-spawn';
import { codeOf } from '../../../shared/errors';
import { appPath } from '../../../shared/paths';
import { PRIVATE_FOLDER } from '../../../shared/private-files';
import type { CommandLine } from '../programs';
import type { Launch } from './language';

const UNFINISHED = 'unfinished-';
const ABANDONED_AFTER_MS = 60 * 60_000;
const LINES_OF_FAILURE = 6;

interface Install {
  /** The start of the folder's name. */
  name: string;
  /** All that decides what is installed. When it changes, a new folder is made. */
  pins: string;
  /** As in "Installing …". */
  what: string;
  into(folder: string): Promise<unknown>;
}

export const shippedFile = (path: string): Promise<string> => readFile(appPath(`resources/instrument/${path}`), 'utf8');

/** Resolves to its standard output. A failure carries the start of what it printed. */
export async function runTool({ name, args, cwd, env }: CommandLine): Promise<string> {
  const child = spawn(name, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const printed = Promise.all([child.stdout, child.stderr].map(async (output) => (output ? text(output) : '')));
  // A signal for this process alone must not leave the tool running.
  const stop = (): void => {
    child.kill();
    process.kill(process.pid, 'SIGTERM');
  };
  process.once('SIGTERM', stop);
  try {
    const [[code], [stdout = '', stderr = '']] = await Promise.all([
      once(child, 'close') as Promise<unknown[]>,
      printed,
    ]);
    if (code === 0) return stdout;
    const lines = stripVTControlCharacters(`${stdout}\n${stderr}`).split(/\r?\n/).filter(Boolean);
    throw new Error([`${name} failed.`, ...lines.slice(0, LINES_OF_FAILURE).map((line) => `  ${line}`)].join('\n'));
  } catch (error) {
    throw codeOf(error) === 'ENOENT' ? new Error(`There is no command "${name}".`) : error;
  } finally {
    process.off('SIGTERM', stop);
  }
}

async function removeAbandoned(root: string): Promise<void> {
  for (const name of (await readdir(root)).filter((each) => each.startsWith(UNFINISHED))) {
    const changed = await stat(join(root, name)).catch(() => undefined);
    if (changed && Date.now() - changed.mtimeMs > ABANDONED_AFTER_MS) {
      await rm(join(root, name), { recursive: true, force: true });
    }
  }
}

/** Gives the folder. Of two runs that install at once, the first to finish is kept. */
export async function installOnce({ dataDir, say }: Launch, install: Install): Promise<string> {
  const root = join(dataDir, 'instrumentation');
  const folder = join(root, `${install.name}-${createHash('sha256').update(install.pins).digest('hex').slice(0, 8)}`);
  if (existsSync(folder)) return folder;
  say(`Installing ${install.what} into ${folder}. This happens once, and your project is not changed.`);
  await mkdir(root, { recursive: true, mode: PRIVATE_FOLDER });
  await removeAbandoned(root);
  const unfinished = await mkdtemp(join(root, UNFINISHED));
  try {
    await install.into(unfinished);
    await rename(unfinished, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(unfinished, { recursive: true, force: true });
  }
  return folder;
}

/** Puts the files that start the instrumentation beside it. They can change without a new download. */
export async function copyShipped(language: string, names: string[], folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of names) {
    const [path, content] = [join(folder, name), await shippedFile(`${language}/${name}`)];
    if ((await readFile(path, 'utf8').catch(() => '')) === content) continue;
    const draft = `${path}.${randomUUID()}`;
    await writeFile(draft, content);
    await rename(draft, path);
  }
}
