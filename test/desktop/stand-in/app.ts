/** Electron's `app`: its life from ready to quit, and the single-instance lock. */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, isAbsolute, join } from 'node:path';
import type * as E from 'electron';
import type { Action } from './messages';
import { Emitter, misuse, newEvent, observe, state, strict } from './strict';
import { needFile, openWindows } from './windows';

type AppEvents = {
  'second-instance': [E.Event, string[], string, unknown];
  'open-file': [E.Event, string];
  activate: [E.Event, boolean];
  'window-all-closed': [];
  'will-quit': [E.Event];
};

export const appEvents = new Emitter<E.App, AppEvents>({
  'second-instance': true,
  'open-file': true,
  activate: true,
  'window-all-closed': true,
  'will-quit': true,
});

const paths = new Map<string, string>([
  ['home', homedir()],
  ['downloads', join(homedir(), 'Downloads')],
]);
const pathOf = (name: string): string => paths.get(name) ?? misuse(`The path ${name} has not been set`);

/** Where actions arrive, once this process holds the lock. */
export let inbox: string | undefined;

export let becomeReady: () => void;
const ready = new Promise<void>((resolve) => {
  becomeReady = () => {
    state.isReady = true;
    resolve();
  };
});

function isHeld(lock: string): boolean {
  try {
    return process.kill(Number(readFileSync(lock, 'utf8')), 0);
  } catch {
    return false;
  }
}

function requestSingleInstanceLock(data?: unknown): boolean {
  const [lock, folder] = [join(pathOf('userData'), 'lock'), join(pathOf('userData'), 'inbox')];
  mkdirSync(folder, { recursive: true });
  if (!isHeld(lock)) {
    writeFileSync(lock, String(process.pid));
    inbox = folder;
    return true;
  }
  // Chromium reorders the arguments, so an app must not rely on them.
  const action: Action = { do: 'launch-again', argv: process.argv.toSorted(), folder: process.cwd(), data };
  const file = join(folder, `launch-${process.pid}`);
  writeFileSync(file, JSON.stringify(action));
  renameSync(file, `${file}.json`);
  return false;
}

export function quit(): void {
  for (const window of openWindows) window.close();
  const event = newEvent();
  appEvents.emit('will-quit', event);
  if (!event.defaultPrevented) process.exit(0);
}

export const isPackaged = (): boolean => basename(process.execPath) !== 'electron';

export const app = strict<E.App>('app', {
  ...appEvents.members(),
  get isPackaged() {
    return isPackaged();
  },
  dock: undefined,
  whenReady: () => ready,
  getPath: pathOf,
  setPath(name, path) {
    if (state.isReady || !isAbsolute(path)) misuse('setPath needs an absolute path, before the app is ready');
    needFile(path);
    paths.set(name, path);
  },
  setAppUserModelId: (id) =>
    process.platform === 'win32' ? observe('app id', id) : misuse('Only Windows has app.setAppUserModelId'),
  requestSingleInstanceLock,
  quit,
  exit: (code) => process.exit(code),
});
