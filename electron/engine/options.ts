import { homedir } from 'node:os';
import { join } from 'node:path';

export const DEFAULT_UI_PORT = 4319;

/** What the command line's flags say. Plain data, since it crosses to the worker thread. */
export interface EngineOptions {
  dataDir: string;
  uiPort: number;
  /** These three override the config's `otlp` receiver. */
  grpcPort?: number;
  httpPort?: number;
  host?: string | string[];
  /** Empty: the default config. */
  config: string[];
  set?: string[];
  featureGates?: string[];
  collectorVersion?: string;
  rehearse?: boolean;
  /** `fail` refuses to start. `open` starts anyway: the UI takes a free port, and offers one for a receiver. */
  whenPortTaken: 'fail' | 'open';
}

/** Where the platform keeps a user's application data. */
export function defaultDataDir(platform = process.platform, env = process.env, home = homedir()): string {
  if (platform === 'darwin') return join(home, 'Library', 'Application Support', 'Spanlight');
  if (platform === 'win32') return join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'Spanlight');
  return join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'spanlight');
}
