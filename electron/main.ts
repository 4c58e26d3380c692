import { EventEmitter } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog, Menu } from 'electron';
import { commandLineWords, parseLaunchFlags, requestOf } from './desktop/launch-flags';
import type { LaunchRequest } from './desktop/launch-flags';
import { answerLaunch, onLaunch } from './desktop/launches';
import { menuTemplate } from './desktop/menu';
import { drainBeforeQuitting } from './desktop/quitting';
import { runCommandLine } from './desktop/run-command-line';
import { guardSession } from './desktop/session';
import { createTools } from './desktop/tools';
import { showTray } from './desktop/tray';
import { MainWindow } from './desktop/window';
import { hostEngine } from './engine/host';
import type { EngineInfo } from './engine/host';
import type { FiringAlert } from './features/alerts/contract';
import { messageOf } from './shared/errors';

/** The `appId` of electron-builder.yml. Windows shows notifications only under the id of the app's shortcut. */
const APP_ID = 'app.spanlight.desktop';

function fail(error: unknown): void {
  const message = messageOf(error);
  console.error(message);
  dialog.showErrorBox('Spanlight has to close', message);
  app.exit(1);
}

function createShell(engine: EngineInfo, dataDir: string): MainWindow {
  const window = new MainWindow(engine, dataDir);
  guardSession(engine.origin, (path) => window.tell({ type: 'saved', path }));
  const menu = menuTemplate(process.platform, (command) => window.send(command), createTools(dataDir));
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu));
  showTray(() => window.show());
  return window;
}

async function run(): Promise<void> {
  const words = app.isPackaged ? commandLineWords(process.argv) : undefined;
  if (words) return app.exit(await runCommandLine(words));

  const flags = parseLaunchFlags(process.argv);
  const request = requestOf(process.argv, app.isPackaged);
  // The single-instance lock goes by this path, so there is one instance per data folder.
  const profile = join(flags.dataDir, 'browser-profile');
  mkdirSync(profile, { recursive: true, mode: 0o700 });
  app.setPath('userData', profile);
  if (!app.requestSingleInstanceLock(request)) {
    if (request.problem) console.error(request.problem);
    return app.exit(request.problem ? 1 : 0);
  }
  if (process.platform === 'win32') app.setAppUserModelId(app.isPackaged ? APP_ID : process.execPath);

  const alerts = new EventEmitter<{ firing: [FiringAlert] }>();
  const starting = hostEngine({ ...flags, whenPortTaken: 'open' }, (alert) => alerts.emit('firing', alert));
  drainBeforeQuitting(starting, fail);
  const ready = Promise.all([starting, app.whenReady()]).then(([engine]) => ({
    engine,
    window: createShell(engine.info, flags.dataDir),
  }));
  // A launch that comes while the engine starts waits for it. A failed start is reported below.
  const answer = (launch: LaunchRequest): void =>
    void ready
      .then(
        ({ engine, window }) => answerLaunch(launch, window, engine.info),
        () => undefined,
      )
      .catch(fail);
  onLaunch(answer);
  answer({ files: request.files });

  const { engine, window } = await ready;
  alerts.on('firing', (alert) => window.notifyIfClosed(alert));
  await engine.ended;
}

// Not awaited: Electron is ready only after this module has been evaluated.
run().catch(fail);
