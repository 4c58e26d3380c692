/** The store's routes over a data folder that no engine is running on. No port is opened, and nothing is captured. */
import { join } from 'node:path';
import { Hono } from 'hono';
import { Activity } from '../features/common/activity';
import type { StoreContext } from '../features/common/context';
import { Notices } from '../features/common/notices';
import { notFound } from '../features/common/requests';
import { storeRoutes } from '../features/routes';
import { Sessions } from '../store/sessions/sessions';
import { openSettings } from '../store/settings/settings';
import { FolderLock } from './folder-lock';
import { keepRecordsYoung } from './gc-tuning';
import { createLogger } from './logger';

export interface FolderApi {
  /** Rejects with a route's own error. */
  fetch(request: Request): Promise<Response>;
  /** The id of the session that a request without `session` reads. */
  defaultSession(): Promise<string>;
  close(): Promise<void>;
}

async function openStore(dataDir: string): Promise<StoreContext> {
  const logger = createLogger();
  const activity = new Activity();
  const notices = new Notices(logger, activity.changed);
  const settings = await openSettings(dataDir, (message) => logger.warn(message));
  return { logger, activity, notices, settings, sessions: new Sessions(join(dataDir, 'sessions'), settings) };
}

/** Only a writer locks the folder, so readers can run side by side, and never keep the app from starting. */
export async function openFolderApi(dataDir: string, access: 'read' | 'write'): Promise<FolderApi> {
  const lock = new FolderLock(dataDir);
  if (access === 'write') await lock.take();
  const context = await openStore(dataDir);
  await context.sessions.adoptUnlisted();
  keepRecordsYoung();
  const app = new Hono();
  for (const group of storeRoutes) app.route('/', group(context));
  app.notFound((c) => Promise.reject(notFound(`There is no route ${c.req.method} ${c.req.path}.`)));
  app.onError((error) => {
    throw error;
  });
  return {
    fetch: async (request) => app.fetch(request),
    defaultSession: async () => (await context.sessions.get()).id,
    close: () => context.sessions.close().finally(() => lock.release()),
  };
}
