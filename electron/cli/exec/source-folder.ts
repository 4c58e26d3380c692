import { findInstance } from '../../engine/instance-file';
import { withHostedEngine } from '../connection/connection';

/**
 * Lets stack frames link to the files of the folder that the command runs in. The engine refuses the home folder and
 * those above it. The command runs all the same, and a frame says why it is no link.
 */
export async function recordSourceFolder(dataDir: string): Promise<void> {
  const app = await findInstance(dataDir);
  if (!app) return;
  const body = { path: process.cwd() };
  await withHostedEngine(app, (api) => api.call('POST /api/source/folders', { body })).catch(() => undefined);
}
