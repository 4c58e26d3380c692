/** The API's routes over a data folder that no engine is running on. No port is opened, and nothing is captured. */
import { join } from 'node:path';
import { Hono } from 'hono';
import { Collector } from '../collector/service/collector';
import { AlertMonitor } from '../features/alerts/monitor';
import { Activity } from '../features/common/activity';
import { Notices } from '../features/common/notices';
import { notFound } from '../features/common/requests';
import { createDemoSwitch } from '../features/demo/switch';
import { engineRoutes, storeRoutes, untypedRoutes } from '../features/routes';
import type { EngineContext } from '../features/status/context';
import { VERSION } from '../shared/version';
import { Sessions } from '../store/sessions/sessions';
import { ProcessorSwitches } from '../store/settings/processor-switches';
import { openSettings } from '../store/settings/settings';
import { FolderLock } from './folder-lock';
import { keepRecordsYoung } from './gc-tuning';
import { createLogger } from './logger';
import { RunningConfig } from './running-config';

export interface FolderApi {
  /** Rejects with a route's own error. */
  fetch(request: Request): Promise<Response>;
  close(): Promise<void>;
}

async function idleContext(dataDir: string, folderLock: FolderLock): Promise<EngineContext> {
  const logger = createLogger();
  const activity = new Activity();
  const notices = new Notices(logger, activity.changed);
  const settings = await openSettings(dataDir, (message) => logger.warn(message));
  const collector = new Collector({
    logger,
    dataDir,
    onActivity: activity.changed,
    savedSwitch: () => undefined,
    viewerSink: () => Promise.reject(new Error('Nothing is captured while Spanlight is not running.')),
  });
  const parts = {
    version: VERSION,
    logger,
    folderLock,
    collector,
    config: new RunningConfig({ dataDir, uiPort: 0, config: [], whenPortTaken: 'fail' }, collector, settings, notices),
    sessions: new Sessions(join(dataDir, 'sessions'), settings),
    settings,
    switches: new ProcessorSwitches(settings, ''),
    notices,
    activity,
    demo: createDemoSwitch(() => [], notices),
  };
  return { ...parts, alerts: new AlertMonitor(parts) };
}

/** Only a writer locks the folder, so readers can run side by side, and never keep the app from starting. */
export async function openFolderApi(dataDir: string, access: 'read' | 'write'): Promise<FolderApi> {
  const lock = new FolderLock(dataDir);
  if (access === 'write') await lock.take();
  const context = await idleContext(dataDir, lock);
  await context.sessions.adoptUnlisted();
  keepRecordsYoung();
  const app = new Hono();
  for (const group of [...storeRoutes, ...engineRoutes]) app.route('/', group(context));
  for (const group of untypedRoutes) app.route('/api', group(context));
  app.notFound((c) => Promise.reject(notFound(`There is no route ${c.req.method} ${c.req.path}.`)));
  app.onError((error) => {
    throw error;
  });
  return {
    fetch: async (request) => app.fetch(request),
    close: () => context.sessions.close().finally(() => lock.release()),
  };
}
