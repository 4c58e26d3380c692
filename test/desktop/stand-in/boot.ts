/** Starts an app as Electron's executable would. `STAND_IN_PLATFORM` is the system that the main process believes in. */
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { register } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { perform } from './actions';
import { becomeReady, inbox, isPackaged, quit } from './app';
import type { Action } from './messages';
import { observe } from './strict';

function takeActions(): void {
  if (!inbox) return;
  for (const name of readdirSync(inbox).filter((each) => each.endsWith('.json'))) {
    const action = JSON.parse(readFileSync(join(inbox, name), 'utf8')) as Action;
    rmSync(join(inbox, name));
    perform(action);
  }
}

const { STAND_IN_PLATFORM = 'linux', STAND_IN_FIRST_ACTION } = process.env;
Object.defineProperty(process, 'platform', { value: STAND_IN_PLATFORM });
process.argv = [process.execPath, ...process.argv.slice(2)];
observe('started', process.argv.slice(1));

const electron = JSON.stringify(new URL('electron.mjs', import.meta.url).href);
const hook = `export const resolve = (name, context, next) => next(name === 'electron' ? ${electron} : name, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);

// Node can't read the archive, and the app's code is all beside it too.
const root = isPackaged()
  ? join(dirname(process.execPath), 'resources/app.asar.unpacked')
  : process.argv.slice(1).find((word) => !word.startsWith('-'))!;
const { main } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { main: string };
await import(pathToFileURL(join(root, main)).href);

if (STAND_IN_FIRST_ACTION) perform(JSON.parse(STAND_IN_FIRST_ACTION) as Action);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  // On Windows, `kill` ends a process whatever it listens for.
  process.once(signal, STAND_IN_PLATFORM === 'win32' ? () => process.kill(process.pid, 'SIGKILL') : quit);
}
becomeReady();
setInterval(takeActions, 20);
