import { Menu, Tray } from 'electron';
import { appPath } from '../shared/paths';

/** Held here, since a tray that is garbage collected loses its icon. */
let tray: Tray;

export function showTray(showWindow: () => void): void {
  const isMac = process.platform === 'darwin';
  // macOS tints an image whose name ends in "Template" to suit the menu bar.
  tray = new Tray(appPath(`resources/icons/${isMac ? 'trayTemplate' : 'tray'}.png`));
  tray.setToolTip('Spanlight');
  tray.setContextMenu(
    Menu.buildFromTemplate([
      { label: 'Open Spanlight', click: showWindow },
      { type: 'separator' },
      { label: 'Stop Capturing and Quit', role: 'quit' },
    ]),
  );
  if (!isMac) tray.on('click', showWindow);
}
