/** How to run this install's command line, however it came: from npm, from a clone or in an installer. */
import { posix } from 'node:path';
import { defaultDataDir } from '../../engine/options';
import { unpackedPath } from '../../shared/paths';

export interface Install {
  platform: NodeJS.Platform;
  /** Node's executable, or Electron's. */
  executable: string;
  isElectron: boolean;
  /** The command line's script. */
  script: string;
  env: NodeJS.ProcessEnv;
}

export interface Invocation {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

export function thisInstall(): Install {
  const { platform, execPath, versions, env } = process;
  const script = unpackedPath('dist/electron/cli.js');
  return { platform, executable: execPath, isElectron: 'electron' in versions, script, env };
}

export const isPackaged = ({ script }: Install): boolean => /[\\/]app\.asar\.unpacked[\\/]/.test(script);

export function invocationOf(install: Install): Invocation {
  const { platform, executable, isElectron, script, env } = install;
  if (!isElectron) return { command: executable, args: [script] };
  if (platform !== 'linux' || !isPackaged(install)) {
    return { command: executable, args: [script], env: { ELECTRON_RUN_AS_NODE: '1' } };
  }
  // An AppImage is mounted somewhere new each time. The variables may also be those of an editor that is one.
  const image = env.APPDIR && executable.startsWith(`${env.APPDIR}/`) ? env.APPIMAGE : undefined;
  return { command: image ?? posix.join(posix.dirname(executable), 'spanlight'), args: [] };
}

/** With full paths, since an agent that is started from the desktop does not have the shell's PATH. */
export function mcpConfig(install: Install, dataDir: string): string {
  const invocation = invocationOf(install);
  const args = [...invocation.args, 'mcp', ...(dataDir === defaultDataDir() ? [] : ['--data-dir', dataDir])];
  return JSON.stringify({ mcpServers: { spanlight: { ...invocation, args } } }, null, 2);
}
