/** Finds or fetches Electron's runtime. Importing the `electron` package would do both, but could not fail softly. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const DOWNLOAD_LIMIT_MS = 10 * 60_000;

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  /** The folder of the `electron` package, where it is installed. */
  packageDir: string | undefined;
}

export type Runtime = { executable: string } | { whyNot: string };

export function thisMachine(): Machine {
  const { platform, env } = process;
  try {
    return { platform, env, packageDir: dirname(createRequire(import.meta.url).resolve('electron/package.json')) };
  } catch {
    return { platform, env, packageDir: undefined };
  }
}

function hasDisplay({ platform, env }: Machine): boolean {
  if (platform === 'darwin' || platform === 'win32') return !env.SSH_CONNECTION;
  return Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}

function installedExecutable(packageDir: string, env: NodeJS.ProcessEnv): string | undefined {
  const pathFile = join(packageDir, 'path.txt');
  const name = existsSync(pathFile) ? readFileSync(pathFile, 'utf8') : 'electron';
  const executable = join(env.ELECTRON_OVERRIDE_DIST_PATH || join(packageDir, 'dist'), name);
  return existsSync(executable) ? executable : undefined;
}

/** The runtime that can open a window now. Downloads nothing. */
export function findRuntime(machine: Machine): Runtime {
  if (!hasDisplay(machine)) return { whyNot: 'There is no display' };
  const executable = machine.packageDir && installedExecutable(machine.packageDir, machine.env);
  return executable ? { executable } : { whyNot: "Electron's runtime is not installed" };
}

/** As `findRuntime`, after running the package's own installer if the runtime is all that is missing. */
export function obtainRuntime(machine: Machine, say: (line: string) => void): Runtime {
  const { packageDir, env } = machine;
  const found = findRuntime(machine);
  if ('executable' in found || !hasDisplay(machine) || !packageDir || env.ELECTRON_SKIP_BINARY_DOWNLOAD) return found;
  say("Downloading Electron's runtime, which is needed once. `spanlight serve` works without it.");
  const { status, stderr } = spawnSync(process.execPath, [join(packageDir, 'install.js')], {
    env,
    encoding: 'utf8',
    timeout: DOWNLOAD_LIMIT_MS,
  });
  if (status === 0) return findRuntime(machine);
  const cause = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? 'the installer did not finish';
  return { whyNot: `Electron's runtime could not be downloaded (${cause})` };
}
