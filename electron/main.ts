import { EventEmitter } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog, Menu } from 'electron';
import { parseLaunchFlags, secondLaunchProblem } from './desktop/launch-flags';
import { menuTemplate } from './desktop/menu';
import { guardSession } from './desktop/session';
import { showTray } from './desktop/tray';
import { MainWindow } from './desktop/window';
import { hostEngine } from './engine/host';
import type { FiringAlert } from './features/alerts/contract';
import { messageOf } from './shared/errors';

function fail(error: unknown): void {
  const message = messageOf(error);
  console.error(message);
  dialog.showErrorBox('Spanlight has to close', message);
  app.exit(1);
}

async function run(): Promise<void> {
  const flags = parseLaunchFlags(process.argv);
  // The single-instance lock goes by this path, so there is one instance per data folder.
  const profile = join(flags.dataDir, 'browser-profile');
  mkdirSync(profile, { recursive: true, mode: 0o700 });
  app.setPath('userData', profile);
  if (!app.requestSingleInstanceLock()) {
    const problem = secondLaunchProblem(process.argv);
    if (problem) console.error(problem);
    return app.exit(problem ? 1 : 0);
  }

  const alerts = new EventEmitter<{ firing: [FiringAlert] }>();
  const starting = hostEngine({ ...flags, whenPortTaken: 'open' }, (alert) => alerts.emit('firing', alert));
  // Having a listener keeps the app, and so the capture, running with no window.
  app.on('window-all-closed', () => {});
  app.on('will-quit', (event) => {
    event.preventDefault();
    starting.then((engine) => engine.stop()).then(() => app.exit(0), fail);
  });

  const [engine] = await Promise.all([starting, app.whenReady()]);
  engine.ended.catch(fail);
  // Once ready, so that it replaces Electron's own handler, which lets a second SIGHUP cut the drain short.
  process.on('SIGHUP', () => app.quit());
  const window = new MainWindow(engine.info, flags.dataDir);
  guardSession(engine.info.origin);
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(process.platform, (command) => window.send(command))));
  showTray(() => window.show());
  alerts.on('firing', (alert) => window.notifyIfClosed(alert));
  app.on('second-instance', () => window.show());
  app.on('activate', () => window.show());
  window.show();
}

// Not awaited: Electron is ready only after this module has been evaluated.
run().catch(fail);
