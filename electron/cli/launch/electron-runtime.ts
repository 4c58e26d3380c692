/** Finds or fetches Electron's runtime. Importing the `electron` package would do both, but could not fail softly. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { shellWord } from '../../shared/shell-word';

const DOWNLOAD_LIMIT_MS = 10 * 60_000;

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  /** The folder of the `electron` package, where it is installed. */
  packageDir: string | undefined;
  /** Electron's executable, where that is what runs this command, as in an installed app. */
  ownRuntime?: string;
}

export type Runtime = { executable: string } | { whyNot: string; remedy?: string };

export function thisMachine(): Machine {
  const { platform, env } = process;
  if ('electron' in process.versions) return { platform, env, packageDir: undefined, ownRuntime: process.execPath };
  try {
    return { platform, env, packageDir: dirname(createRequire(import.meta.url).resolve('electron/package.json')) };
  } catch {
    return { platform, env, packageDir: undefined };
  }
}

export function hasDisplay({ platform, env }: Machine): boolean {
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
  const executable = machine.ownRuntime ?? (machine.packageDir && installedExecutable(machine.packageDir, machine.env));
  return executable ? { executable } : { whyNot: "Electron's runtime is not installed" };
}

/** Electron's installer ignores the proxy variables unless it is told to read them, and does not know npm's. */
export function installerEnvironment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const given = (...names: string[]): string | undefined =>
    names.map((name) => env[name] || env[name.toUpperCase()]).find(Boolean);
  const http = given('http_proxy', 'npm_config_proxy', 'all_proxy');
  const https = given('https_proxy', 'npm_config_https_proxy') ?? http;
  if (!https) return env;
  const withScheme = (proxy: string): string => (proxy.includes('://') ? proxy : `http://${proxy}`);
  return {
    ...env,
    ELECTRON_GET_USE_PROXY: '1',
    // Windows has one variable for both spellings, and takes the upper-case one.
    ...Object.fromEntries(
      Object.entries({
        http_proxy: http && withScheme(http),
        https_proxy: withScheme(https),
        no_proxy: given('no_proxy', 'npm_config_noproxy'),
      }).flatMap(([name, value]) => [name, name.toUpperCase()].map((spelling) => [spelling, value] as const)),
    ),
  };
}

/** As `findRuntime`, after running the package's own installer if the runtime is all that is missing. */
export function obtainRuntime(machine: Machine, say: (line: string) => void): Runtime {
  const { packageDir, env } = machine;
  const found = findRuntime(machine);
  if ('executable' in found || !hasDisplay(machine) || !packageDir || env.ELECTRON_SKIP_BINARY_DOWNLOAD) return found;
  say("Downloading Electron's runtime, which is needed once. `spanlight serve` works without it.");
  const installer = join(packageDir, 'install.js');
  const { status, stderr } = spawnSync(process.execPath, [installer], {
    env: installerEnvironment(env),
    encoding: 'utf8',
    timeout: DOWNLOAD_LIMIT_MS,
  });
  if (status === 0) return findRuntime(machine);
  const cause = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? 'the installer did not finish';
  const whyNot = `Electron's runtime could not be downloaded (${cause})`;
  if (!/EACCES|permission denied/i.test(cause)) return { whyNot };
  return {
    whyNot,
    remedy: `This install belongs to another user. For a window, run once: sudo node ${shellWord(installer)}`,
  };
}
