import { contextBridge, ipcRenderer } from 'electron';
import { MENU_CHANNEL, REVEAL_CHANNEL } from './channels';
import type { DesktopBridge, MenuCommand } from './contract';

const listeners = new Set<(command: MenuCommand) => void>();
/** A command that reopened the window can arrive before the page listens. */
let waiting: MenuCommand | undefined;

function deliver(command: MenuCommand): void {
  waiting = listeners.size === 0 ? command : undefined;
  for (const listener of [...listeners]) listener(command);
}

ipcRenderer.on(MENU_CHANNEL, (_event, command: MenuCommand) => deliver(command));

const bridge: DesktopBridge = {
  onMenuCommand(listener) {
    listeners.add(listener);
    // Not at once: the page adds its other listeners in the same turn.
    setTimeout(() => waiting && deliver(waiting));
    return () => void listeners.delete(listener);
  },
  revealInFolder: (absolutePath) => ipcRenderer.send(REVEAL_CHANNEL, absolutePath),
};

contextBridge.exposeInMainWorld('spanlight', bridge);
