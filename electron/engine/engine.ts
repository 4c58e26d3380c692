/** The composition root: the one place that wires the collector, the store and the API together. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Logger } from 'pino';
import { createApp } from '../api/app';
import { serveApp } from '../api/server';
import { Collector } from '../collector/service/collector';
import { AlertMonitor } from '../features/alerts/monitor';
import { Activity } from '../features/common/activity';
import { Notices } from '../features/common/notices';
import { createDemoSwitch } from '../features/demo/switch';
import { BridgeWatcher } from '../features/listening/bridge-watcher';
import type { EngineContext } from '../features/status/context';
import { endpointView } from '../features/status/responses';
import { VERSION } from '../shared/version';
import { Sessions } from '../store/sessions/sessions';
import { ProcessorSwitches } from '../store/settings/processor-switches';
import { openSettings } from '../store/settings/settings';
import type { Settings } from '../store/settings/settings';
import { Capture } from './capture';
import { FolderLock, FolderUnwritableError } from './folder-lock';
import { FolderWrites } from './folder-writes';
import type { EngineInfo } from './host';
import { announceInstance, signInUrl, withdrawInstance } from './instance-file';
import type { EngineOptions } from './options';
import { appPath } from '../shared/paths';
import { loadRequestedConfig, RunningConfig } from './running-config';
import { apiToken } from './token';

export interface Engine {
  info: EngineInfo;
  notices: Notices;
  alerts: AlertMonitor;
  /** Drains the pipelines, then closes the store. */
  stop(): Promise<void>;
}

type Defer = (step: () => unknown) => void;

interface Store {
  folderLock: FolderLock;
  writes: FolderWrites;
  settings: Settings;
  sessions: Sessions;
}

type Parts = EngineContext & Store;

/** Rejects with a message for the user, and then leaves nothing open. */
export async function startEngine(options: EngineOptions, logger: Logger): Promise<Engine> {
  const stopSteps: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    for (const step of stopSteps.splice(0).reverse()) await step();
  };
  const defer: Defer = (step) => stopSteps.push(step);
  try {
    const context = await startParts(options, logger, defer);
    return { info: await startApi(context, options, defer), notices: context.notices, alerts: context.alerts, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** How the settings name a `--config` value. A URI may hold a login or a whole config, so only its digest is kept. */
function configIdentity(source: string): string {
  return /^\w{2,}:/.test(source) ? createHash('sha256').update(source).digest('hex') : resolve(source);
}

async function openStore(dataDir: string, notices: Notices, defer: Defer): Promise<Store> {
  const folderLock = new FolderLock(dataDir);
  defer(() => folderLock.release());
  await folderLock.take().catch((error: unknown) => {
    if (!(error instanceof FolderUnwritableError)) throw error;
  });
  const settings = await openSettings(dataDir, (message) =>
    notices.show({ id: 'settings', level: 'warning', message }),
  );
  const sessions = new Sessions(join(dataDir, 'sessions'), settings);
  defer(() => sessions.close());

  const writes = new FolderWrites(notices);
  defer(() => writes.stop());
  if (!folderLock.isHeld) {
    await writes.add(async () => {
      await folderLock.take();
      // Another Spanlight may have used the folder in the meantime.
      await settings.read();
    });
  }
  await writes.add(async () => sessions.isCapturing || sessions.startLive());
  await sessions.standBy();
  return { folderLock, writes, settings, sessions };
}

async function startParts(options: EngineOptions, logger: Logger, defer: Defer): Promise<Parts> {
  // A faulty config is reported before anything is written.
  const requested = await loadRequestedConfig(options);
  const activity = new Activity();
  const notices = new Notices(logger, activity.changed);
  const store = await openStore(options.dataDir, notices, defer);
  const { settings, sessions } = store;
  const switches = new ProcessorSwitches(settings, options.config.map(configIdentity).join('\n'));
  const capture = new Capture(sessions, settings, notices, activity);
  defer(() => capture.stop());

  const collector = new Collector({
    logger,
    dataDir: options.dataDir,
    onActivity: activity.changed,
    savedSwitch: (pipeline, processor) => switches.get(pipeline, processor),
    viewerSink: capture.store,
  });
  const config = new RunningConfig(options, collector, settings, notices);
  defer(() => config.stop());
  await config.start(requested);
  const bridges = new BridgeWatcher({ collector, settings, notices, activity });
  defer(() => bridges.stop());
  await bridges.start();
  // A run that stops takes this file away, and the lock shows that its writer is gone.
  if (store.folderLock.isHeld && existsSync(join(options.dataDir, 'instance.json'))) {
    logger.warn({ event: 'collector.crash_found' }, 'The previous run crashed or was killed before it could stop');
  }
  const demo = createDemoSwitch(() => collector.endpoints.map(endpointView), notices);
  defer(() => demo.stop());
  const alerts = new AlertMonitor({ settings, sessions, activity, config });
  alerts.start();
  defer(() => alerts.stop());
  return { ...store, version: VERSION, logger, collector, config, switches, notices, activity, demo, alerts, bridges };
}

async function startApi(context: Parts, options: EngineOptions, defer: Defer): Promise<EngineInfo> {
  const { token, save } = await apiToken(options.dataDir);
  const api = await serveApp(createApp(context, token, appPath('dist/renderer')), options.uiPort);
  defer(() => api.close());

  const { endpoints } = context.collector;
  const failures = [...endpoints, api.endpoint].flatMap(({ failure }) => failure?.message ?? []);
  if (failures.length > 0 && options.whenPortTaken === 'fail') throw new Error(failures.join('\n'));
  if (api.endpoint.failure) {
    const { message, suggestedPort } = api.endpoint.failure;
    await api.endpoint.moveTo(suggestedPort ?? 0);
    context.notices.show({
      id: 'ui-port',
      level: 'info',
      message: `${message} The UI is on ${api.endpoint.port} for now.`,
    });
  }

  const origin = `http://127.0.0.1:${api.endpoint.port}`;
  if (save) await context.writes.add(save);
  await context.writes.add(() => announceInstance(options.dataDir, origin, token));
  defer(async () => {
    await context.writes.stop();
    if (context.folderLock.isHeld) await withdrawInstance(options.dataDir);
  });
  return {
    origin,
    token,
    uiUrl: signInUrl({ origin, token }),
    endpoints: endpoints.map(endpointView),
    substitutions: context.collector.config.substitutions,
  };
}
