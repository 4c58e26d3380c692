/** Every way of ending the app drains the pipelines and closes the session first. */
import { app, BaseWindow } from 'electron';
import { watchLifeline } from '../cli/launch/lifeline';
import type { HostedEngine } from '../engine/host';

const LOG_OFF_DRAIN_MS = 20_000;

/** Held here, since a window that is garbage collected closes. */
let logOffListener: BaseWindow;

/** Windows tells only windows of a log-off, and the app may have none. The process ends when the listener returns. */
function drainAtLogOff(engine: HostedEngine): void {
  logOffListener = new BaseWindow({ show: false, skipTaskbar: true });
  logOffListener.on('session-end', () => engine.stopAndBlock(LOG_OFF_DRAIN_MS));
}

export function drainBeforeQuitting(starting: Promise<HostedEngine>, fail: (error: unknown) => void): void {
  // Having a listener keeps the app, and so the capture, running with no window.
  app.on('window-all-closed', () => {});
  app.on('will-quit', (event) => {
    event.preventDefault();
    starting.then((engine) => engine.stop()).then(() => app.exit(0), fail);
  });
  app
    .whenReady()
    .then(async () => {
      // Once ready, so that these replace Electron's own handlers, which let a second signal cut the drain short.
      for (const signal of ['SIGHUP', 'SIGTERM'] as const) process.on(signal, () => app.quit());
      watchLifeline(process.env, () => app.quit());
      if (process.platform === 'win32') drainAtLogOff(await starting);
    })
    // A failed start is reported by whoever started the engine.
    .catch(() => undefined);
}
