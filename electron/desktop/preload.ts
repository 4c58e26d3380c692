import { contextBridge, ipcRenderer } from 'electron';
import { MENU_CHANNEL, REVEAL_CHANNEL } from './channels';
import type { DesktopBridge, MenuCommand } from './contract';

const listeners = new Set<(command: MenuCommand) => void>();
/** Commands that opened the window can arrive before the page listens. */
const waiting: MenuCommand[] = [];

function deliver(): void {
  if (listeners.size === 0) return;
  for (const command of waiting.splice(0)) for (const listener of [...listeners]) listener(command);
}

ipcRenderer.on(MENU_CHANNEL, (_event, command: MenuCommand) => {
  waiting.push(command);
  deliver();
});

const bridge: DesktopBridge = {
  onMenuCommand(listener) {
    listeners.add(listener);
    // Not at once: the page adds its other listeners in the same turn.
    setTimeout(deliver);
    return () => void listeners.delete(listener);
  },
  revealInFolder: (absolutePath) => ipcRenderer.send(REVEAL_CHANNEL, absolutePath),
};

contextBridge.exposeInMainWorld('spanlight', bridge);
